"""A number reaches its own label. In each model x repeats the data."""

import equispark
import numpy as np
import pandas as pd
import pytest
from pytest import approx


def solve(sets, need, **options):
    over = list(sets)
    problem = {
        "sets": dict.fromkeys(over, 1),
        "data": {"need": {"over": over, "values": [0]}},
        "variables": [{"name": "x", "over": over}],
        "equilibria": [{"minimise": f"sum((x - need)^2, {', '.join(over)})"}],
    }
    data = {} if need is None else {"need": need}
    return equispark.Model({"problem": problem}).solve(sets=sets, data=data, options=options)["x"]


RANDOM = np.random.default_rng(7)
INDEXES = {
    "texts": pd.Index(["1.1", "1.10", "007", "Plant 7"]),
    "from-zero": pd.Index(RANDOM.permutation(4)),
    "unsigned": pd.Index(2**63 + RANDOM.permutation(4).astype("uint64")),
    "single": pd.Index(RANDOM.random(4), dtype="float32"),
    "midnight": pd.date_range("2025-03-01 22:00", periods=4, freq="h"),
    "clock-change": pd.date_range("2025-10-26 01:00", periods=4, freq="h", tz="Europe/Paris"),
}


@pytest.mark.parametrize("kind", INDEXES)
@pytest.mark.parametrize("source", ["series", "dict", "csv", "values"])
@pytest.mark.parametrize("holder", ["index", "frame"])
def test_shuffled_data_finds_its_labels(kind, source, holder, tmp_path):
    need = pd.Series([1.0, 2, 3, 4], INDEXES[kind], name="need")
    shuffled = need.iloc[[2, 0, 3, 1]]
    sets = {"s": need.index if holder == "index" else need.to_frame()}
    shuffled.rename_axis("s").to_csv(tmp_path / "need.csv")
    by_label = dict(zip(shuffled.index.to_numpy(), shuffled, strict=True))
    if source == "values":
        x = solve(sets, None, **{"problem.data.need.values": shuffled})
    else:
        x = solve(sets, {"series": shuffled, "dict": by_label, "csv": tmp_path / "need.csv"}[source])
    assert x.index.equals(need.index)
    assert list(x) == approx(list(need))


def test_a_sorted_column_of_a_frame_with_the_default_index():
    sites = pd.DataFrame({"need": [30.0, 10, 20]})
    assert list(solve({"s": sites}, sites["need"].sort_values())) == approx([30, 10, 20])


def test_the_default_index_goes_by_position_unless_it_is_the_labels():
    assert list(solve({"s": ["b", "a"]}, pd.Series([5.0, 6]))) == approx([5, 6])
    assert list(solve({"s": [1, 0]}, pd.Series([5.0, 6]))) == approx([6, 5])


@pytest.mark.parametrize("rows", [pd.Index([1, 2], name="when"), pd.RangeIndex(2)])
def test_the_name_of_a_wide_frames_columns_is_their_set(rows):
    need = pd.DataFrame([[1.0, 2], [3, 4]], rows, pd.Index([1, 2], name="bus"))
    assert solve({"bus": 2, "hour": 2}, need)[2, 1] == approx(2)


def test_a_pair_is_one_label():
    need = pd.Series([1.0, 2, 3, 4], pd.MultiIndex.from_product([["a", "b"], [1, 2]]))
    assert list(solve({"s": need.index}, need.iloc[::-1])) == approx([1, 2, 3, 4])
