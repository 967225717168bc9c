"""The result of a solve, by the job's own names."""

import html
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import checked

WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")


class Answer:
    """Look at `status` before you use a value. In a notebook it shows as its report.

    status: "converged", "solved", "completed", "infeasible", "iteration-limit", "time-limit" or "failed"
    message: the reason, if the status does not say it all
    basis: for "converged" and "infeasible", what they rest on: "proved", "declared" or "sampled"
    cause: for "infeasible", why: "constraints", "members" or "unbounded"
    x: all variables in one vector, but for those over a split set
    fields: all that result.json holds
    report: the page report.html
    """

    def __init__(
        self,
        end: Mapping[str, Any],
        labels: Mapping[str, "pd.Index[Any]"],
        columns: Callable[[str], Mapping[str, Any]],
        frame: Callable[[str], Any] | None,
    ) -> None:
        self.fields: dict[str, Any] = end["fields"]
        self.status: str = self.fields["status"]
        self.message: str = self.fields["message"]
        self.basis: str | None = self.fields.get("basis")
        self.cause: str | None = self.fields.get("cause")
        self.x: NDArray[np.float64] = self.fields["x"]
        self.iterations: int = self.fields["iterations"]
        self.rounds: int = self.fields["rounds"]
        self.warnings: list[str] = self.fields["warnings"]
        self.report: str = end["report"]
        self._summary: list[str] = end["summary"]
        self._names: list[str] = end["names"]
        self._labels, self._columns, self._frame = labels, columns, frame

    @property
    def converged(self) -> bool:
        return self.status == "converged"

    def __getitem__(self, name: str) -> Any:
        """A variable or a reported definition: a number, a vector, or a Series that is indexed by its sets."""
        return self._values(name, "value")

    def __iter__(self) -> Iterator[str]:
        """The names that have a table."""
        return iter(self._names)

    def price(self, name: str) -> Any:
        """The prices of a named constraint, or of "A", "Aeq", "lb" or "ub", in the same forms."""
        prices = self.fields.get("multipliers", {})
        if name in self._names and self.status in ("converged", "solved") and "price" in self._read(name):
            return self._values(name, "price")
        if name not in prices:
            raise self._missing(f"the price of {name}", list(prices))
        return prices[name]

    def table(self, name: str) -> Any:
        """With a column for each set, and then value, or price and slack. It is PySpark's if the solve ran on a session."""
        if self._frame is not None and name in self._names:
            return self._frame(name)
        levels, numbers = self._ordered(name)
        return pd.DataFrame({**{key: labels.take(places) for key, (places, labels) in levels.items()}, **numbers})

    def _missing(self, what: str, known: list[str]) -> KeyError:
        return KeyError(
            f"{what} is not in this answer, which is {self.status}" + (f"; it has {', '.join(known)}" if known else "")
        )

    def _read(self, name: str) -> Mapping[str, Any]:
        if name not in self._names:
            raise self._missing(name, self._names)
        columns: Mapping[str, Any] = checked(self._columns(name))["columns"]
        return columns

    def _values(self, name: str, column: str) -> Any:
        levels, numbers = self._ordered(name)
        if column not in numbers:
            raise KeyError(f"{name} has no {column}; use price or table")
        if levels.keys() <= {"index"}:
            return numbers[column].copy() if levels else float(numbers[column][0])
        keys = [labels.take(places).rename(key) for key, (places, labels) in levels.items()]
        return pd.Series(numbers[column], keys[0] if len(keys) == 1 else pd.MultiIndex.from_arrays(keys), name=name, copy=True)

    def _ordered(self, name: str) -> tuple[dict[str, tuple[NDArray[Any], "pd.Index[Any]"]], dict[str, NDArray[np.float64]]]:
        """Each set's labels with the place of every row among them, and the numbers. The last set runs fastest."""
        levels, numbers = {}, {}
        for key, column in self._read(name).items():
            if isinstance(column, list):
                levels[key] = column[0], self._own_labels(key, column[1])
            elif key == "index":
                levels[key] = column.astype(int) - 1, pd.RangeIndex(1, int(column.max()) + 1)
            else:
                numbers[key] = column
        if len(levels) < 2 or "residual" in numbers:
            return levels, numbers
        order = np.lexsort([places for places, _ in reversed(levels.values())])
        return {key: (places[order], labels) for key, (places, labels) in levels.items()}, {
            k: v[order] for k, v in numbers.items()
        }

    def _own_labels(self, name: str, texts: list[str]) -> "pd.Index[Any]":
        """Those that the user gave, in the same order. Others are texts, or whole numbers if all are such."""
        if name in self._labels:
            return self._labels[name]
        return pd.Index([int(text) for text in texts] if all(map(WHOLE.fullmatch, texts)) else texts)

    def __repr__(self) -> str:
        return "\n".join(self._summary)

    def _repr_html_(self) -> str:
        # In a frame, the page's style leaves the notebook's alone.
        return f'<iframe sandbox="" style="width:100%;height:36em;border:0" srcdoc="{html.escape(self.report)}"></iframe>'
