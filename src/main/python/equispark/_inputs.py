"""From Python's values to those of a job."""

import datetime
import decimal
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._errors import BadInput
from ._wire import Plain, Tagged

# A dict with one of these keys is an entry of a job's data, and any other holds values by their labels.
DATUM_KEYS = {"over", "file", "values", "indices"}
MOST_LEVELS = 32
# The keys whose numbers may be over sets.
OVER_SETS = re.compile(r"problem\.(data\.\w+\.(values|file)|variables\[\d+]\.(lb|ub|start))")


def label(value: Any) -> str:
    """The text of a label. A date is written as pandas writes it to CSV."""
    if isinstance(value, datetime.datetime | np.datetime64):
        return str(pd.Timestamp(value)).removesuffix(" 00:00:00")
    return f"({', '.join(map(label, value))})" if isinstance(value, tuple) else str(value)


def as_pandas(value: Any) -> Any:
    """A frame or a Series of polars, or an array of xarray, as pandas' own."""
    package = type(value).__module__.partition(".")[0]
    if package == "polars" and hasattr(value, "columns"):
        return pd.DataFrame((value.collect() if hasattr(value, "collect") else value).to_dict(as_series=False))
    if package == "polars":
        return np.asarray(value.to_list())
    if package == "xarray" and hasattr(value, "to_series"):
        return value.to_series() if value.indexes else value.to_numpy()
    return value


def is_spark_frame(value: Any) -> bool:
    return type(value).__module__.startswith("pyspark.sql") and type(value).__name__ == "DataFrame"


def is_default(index: "pd.Index[Any]") -> bool:
    """Whether it only counts the rows from 0."""
    return index.nlevels == 1 and index.name is None and index.dtype.kind in "iu" and index.equals(pd.RangeIndex(len(index)))


def flat(index: "pd.Index[Any]") -> "pd.Index[Any]":
    """With a tuple for each label of several levels."""
    return pd.Index(list(index), tupleize_cols=False) if index.nlevels > 1 else index


def texts(values: "pd.Index[Any] | pd.Series[Any]") -> Plain:
    items = list(values.to_numpy()) if values.dtype == np.float32 else values.tolist()
    if not values.hasnans and pd.api.types.infer_dtype(values) == "string":
        return Plain(items)
    return Plain([None if missing else label(each) for each, missing in zip(items, pd.isna(values), strict=True)])


class Inputs:
    """Converts the values of one solve, and keeps what its answer needs of them."""

    def __init__(self) -> None:
        self.frames: list[Any] = []
        self.labels: dict[str, pd.Index[Any]] = {}

    def value(self, value: Any, key: str, depth: int = 0) -> Any:
        """Of any key of a job, whose full name is for messages."""
        if depth > MOST_LEVELS:
            raise BadInput(f"{key}: nests deeper than the limit of {MOST_LEVELS} levels")
        value = as_pandas(value)
        if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
            value = value.item()
        if value is None or isinstance(value, str | bool | float):
            return value
        if isinstance(value, int):
            return value if abs(value) < 2**63 else float(value)
        if isinstance(value, decimal.Decimal):
            return float(value)
        if isinstance(value, datetime.timedelta):
            return value.total_seconds()
        if isinstance(value, os.PathLike):
            return os.path.abspath(os.fsdecode(value))
        if is_spark_frame(value):
            self.frames.append(value)
            return Tagged("object", len(self.frames) - 1)
        if isinstance(value, Mapping):
            return {str(name): self.entry(each, f"{key}.{name}", depth + 1) for name, each in value.items()}
        if isinstance(value, pd.Series | pd.DataFrame) and OVER_SETS.fullmatch(key):
            return self.labelled(value, key, counted=not key.endswith(".file"))
        if isinstance(value, pd.DataFrame):
            plain = is_default(value.index) and is_default(value.columns)
            return self.array(value.to_numpy(), key) if plain else self.table(self.named_index(value, key), value, key)
        if isinstance(value, np.ndarray | pd.Series | pd.Index):
            return self.array(value, key)
        if hasattr(value, "tocoo"):
            entries = (value if value.ndim == 2 else value.reshape(-1, 1)).tocoo()
            return Tagged("sparse", [*map(int, entries.shape), entries.row, entries.col, self.array(entries.data, key).content])
        if isinstance(value, list | tuple | range):
            items = (np.asarray(each).tolist() if isinstance(each, np.ndarray) else each for each in value)
            return [self.value(each, f"{key}[{at}]", depth + 1) for at, each in enumerate(items)]
        raise BadInput(f"{key}: is a {type(value).__name__}, but must be a number, a text, a list, a dict, an array or a table")

    def entry(self, value: Any, key: str, depth: int = 0) -> Any:
        """The same, where the key may be that of a set."""
        parent, _, name = key.rpartition(".")
        return self.members(name, value) if parent == "problem.sets" and value is not None else self.value(value, key, depth)

    def array(self, values: Any, key: str) -> Tagged:
        if np.ndim(values) > 2 or np.iscomplexobj(values):
            raise BadInput(f"{key}: must be real, and have one or two dimensions; give more as a Series with an index for each")
        try:
            numbers = np.asarray(np.ma.filled(values.astype(float), np.nan))
        except (TypeError, ValueError) as cause:
            raise BadInput(f"{key}: must hold numbers, but {cause}") from None
        return Tagged("doubles", numbers) if numbers.ndim == 1 else Tagged("matrix", [*numbers.shape, numbers])

    def column(self, cells: "pd.Index[Any] | pd.Series[Any]", key: str) -> Any:
        if cells.dtype.kind == "u" and (cells >= 2**63).any():
            return texts(cells)
        if cells.dtype.kind in "iu" and not cells.hasnans:
            return Tagged("longs", cells.to_numpy("int64"))
        if cells.dtype.kind in "iufb":
            return Tagged("doubles", cells.to_numpy(float, na_value=np.nan))
        if cells.dtype.kind != "O" or pd.api.types.infer_dtype(cells) == "string":
            return texts(cells)
        return [self.cell(each, key) for each in cells]

    def cell(self, value: Any, key: str) -> Any:
        if isinstance(value, Mapping):
            return {str(name): self.cell(each, key) for name, each in value.items()}
        if isinstance(value, list | tuple | np.ndarray):
            try:
                return self.array(np.asarray(value), key)
            except ValueError:
                return [self.cell(each, key) for each in value]
        if pd.isna(value):
            return None
        return self.value(value, key) if isinstance(value, int | float | np.number | np.bool_ | decimal.Decimal) else label(value)

    def named_index(self, frame: pd.DataFrame, key: str) -> list[tuple[str, Any]]:
        names = [(at, name) for at, name in enumerate(frame.index.names) if name is not None and name not in frame.columns]
        return [(str(name), self.column(frame.index.get_level_values(at), key)) for at, name in names]

    def table(self, first: list[tuple[str, Any]], frame: pd.DataFrame, key: str) -> Tagged:
        if frame.columns.nlevels > 1:
            raise BadInput(f"{key}: has several levels of columns; stack them into its index")
        columns = first + [(label(name), self.column(cells, f"{key}: {name}")) for name, cells in frame.items()]
        return Tagged("table", [part for column in columns for part in column])

    def members(self, name: str, value: Any) -> Any:
        """A set. The answer is indexed by the very labels that were given."""
        key, value = f"problem.sets.{name}", as_pandas(value)
        if isinstance(value, pd.DataFrame):
            return self.set_table(name, value, key)
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable) or is_spark_frame(value):
            return self.value(path_or_text(value), key)
        if isinstance(value, set | frozenset):
            value = sorted(value, key=label)
        self.labels[name] = pd.Index(value if isinstance(value, pd.Index | pd.Series) else list(value), tupleize_cols=False)
        return texts(flat(self.labels[name]))

    def set_table(self, name: str, frame: pd.DataFrame, key: str) -> Tagged:
        first = self.named_index(frame, key)
        found = [each for each in (*frame.columns, *frame.index.names) if str(each).lower() == name.lower()]
        if found:
            own = name if name in found else found[0]
            self.labels[name] = pd.Index(frame[own] if own in frame.columns else frame.index.get_level_values(own))
        else:
            self.labels[name] = flat(frame.index)
            # Under pandas' default index the rows count from 1, as those of a file do.
            first.append(("", self.column(frame.index, key)) if is_default(frame.index) else (name, texts(self.labels[name])))
        return self.table(first, frame, key)

    def datum(self, name: str, value: Any) -> Any:
        """An entry of data. The labels of a pandas object go with it, for the solver to match."""
        key = f"problem.data.{name}"
        if value is None:
            raise BadInput(f"{key}: is None")
        value = as_pandas(value)
        if isinstance(value, Mapping) and not DATUM_KEYS & value.keys():
            series = pd.Series(value)
            value = series.rename_axis("level_0") if series.index.nlevels == 1 else series
        if isinstance(value, pd.Series | pd.DataFrame):
            return self.labelled(value, key)
        return self.value(path_or_text(value), key)

    def labelled(self, value: "pd.Series[Any] | pd.DataFrame", key: str, counted: bool = False) -> Tagged:
        """A table whose first columns are the index. The solver tells whether one without a name only counts the rows.

        counted: whether the default index is to be texts too, as the labels of a matrix are
        """
        frame, index = (value.to_frame("value") if isinstance(value, pd.Series) else value), value.index
        if is_default(index) and is_default(frame.columns):
            return self.array(frame.to_numpy(), key)
        if index.nlevels == 1 and len(index) and index.dtype == object and all(isinstance(each, tuple) for each in index):
            index = pd.MultiIndex.from_tuples(list(index))
        unnamed = "" if index.nlevels == 1 else "level_{}"
        names = [unnamed.format(at) if each is None else str(each) for at, each in enumerate(index.names)]
        if index.nlevels == 1 and frame.columns.name is not None and names[0] not in frame.columns:
            names[0] += f"\\{frame.columns.name}"
        if is_default(index) and not counted:
            return self.table([(names[0], self.column(index, key))], frame, key)
        first = [(each, texts(index.get_level_values(at))) for at, each in enumerate(names) if each not in frame.columns]
        return self.table(first, frame, key)


def path_or_text(value: Any) -> Any:
    """A file's name is looked for in the working folder, and else beside the job."""
    return os.path.abspath(value) if isinstance(value, str) and os.path.exists(value) else value
