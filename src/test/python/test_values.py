import re
import shutil

import equispark
import numpy as np
import pandas as pd
import pytest
from equispark import BadInput, Model
from pytest import approx
from scipy import sparse

ODD = ['a "b" c', " two\nlines ", "${HOME}", "=1+1, #x", "Ø\\", "7.0", "007"]

# Each entry of x goes to its target.
TARGETS = """problem {
  data.target { over = [a, b], file = none.csv }
  variables = [{ name = x, over = [a, b] }]
  equilibria = [{ minimise = "sum((x - target)^2, a, b)" }]
}"""


def test_names_and_prices(farms):
    answer = farms.solve(data={"well": 80})
    assert (answer.status, answer.basis) == ("converged", "proved")
    assert [answer["north"], answer["south"], answer.price("water")] == approx([28, 26, 8])
    assert answer.x == approx([28, 26])
    assert repr(answer).startswith("converged\n  north      28")
    assert "&lt;h1" in answer._repr_html_()
    assert farms.solve()["south"] == approx(16)


def test_a_dict_holds_arrays():
    half = np.array([[1.0, -1], [-1, 2]]) / 2
    rows = sparse.csr_matrix([[1.0, 1], [-1, 2], [2, 1]])
    limits = {"A": rows, "b": [2, 2, np.inf], "lb": 0}
    answer = Model({"problem": {"feasible-set": limits, "equilibria": [{"P": half, "Q": half, "q": np.array([-2, -6])}]}}).solve()
    assert answer.x == approx([2 / 3, 4 / 3])
    assert answer.price("A") == approx([28 / 9, 4 / 9, 0])


@pytest.mark.parametrize("form", [np.array, np.asfortranarray, sparse.csc_matrix, pd.DataFrame, list])
def test_a_matrix_keeps_its_rows(form):
    model = Model('problem { variables = [{ name = x, size = 2 }], equilibria = [{ operator = "x - M * v" }] }')
    assert model.solve(data={"M": form([[1, 2, 3], [4, 5, 6]]), "v": pd.Series([1, 0, 2])})["x"] == approx([7, 16])


WIDE = pd.DataFrame([[1.0, 2], [3, 4]], ["p", "q"], ["q", "p"])
LONG = pd.DataFrame({"b": ["p", "q", "q", "p"], "a": ["q", "p", "q", "p"], "size": [4, 1, 3, 2]})


@pytest.mark.parametrize(
    "target",
    [
        WIDE,
        WIDE.T.rename_axis("b"),
        WIDE.T.rename_axis(columns="a"),
        LONG,
        LONG.iloc[::-1],
        LONG.set_index(["b", "a"])["size"],
        WIDE.stack(),
        WIDE.stack().to_dict(),
        np.array([[2, 1], [4, 3]]),
    ],
)
def test_data_is_matched_by_label(target):
    x = Model(TARGETS).solve(sets={"a": ["p", "q"], "b": ["p", "q"]}, data={"target": target})["x"]
    assert x.index.names == ["a", "b"]
    assert x.to_dict() == approx({("p", "p"): 2, ("p", "q"): 1, ("q", "p"): 4, ("q", "q"): 3})


def test_labels_come_back_as_they_were():
    days = pd.date_range("2030-01-01", periods=3, freq="12h")
    target = pd.Series(np.arange(21.0), pd.MultiIndex.from_product([ODD, days], names=["a", "b"]))
    answer = Model(TARGETS).solve(sets={"a": ODD, "b": days}, data={"target": target.sample(frac=1, random_state=1)})
    pd.testing.assert_series_equal(answer["x"], target, check_names=False)
    assert list(answer.table("x").columns) == ["a", "b", "value"]


def test_paths_and_texts_are_not_job_text(jobs, tmp_path):
    folder = tmp_path / 'a "b" ${c} é\nproblem = d'
    shutil.copytree(jobs / "shipping", folder)
    answer = Model(str(folder / "firms.conf")).solve(sets={"firm": folder / "firms.csv"}, options={"label": '${x} "y", z = 1'})
    assert answer.price("plant")["Alder"] == approx(8)
    assert "${x} &quot;y&quot;, z = 1" in answer.report


@pytest.mark.parametrize("index", [None, [7, 3, 5], pd.Index(ODD[:3]), pd.Index([2.5, 1, 9], name="day")])
@pytest.mark.parametrize("split", ["day", None])
def test_a_frames_rows_keep_its_index(stall, index, split):
    days = pd.DataFrame({"demand": [30, 10, 20], "weight": [5, 1, 4]}, index)
    answer = stall.solve(sets={"day": days}, options={"problem.split": split})
    assert answer["stock"] == approx(30)
    assert days.assign(sold=answer["sold"])["sold"].tolist() == approx([30, 10, 20])
    assert answer.price("held").tolist() == approx([2, 0, 0])


@pytest.mark.parametrize("ids", [[30, 10, 20], ["poor", "fair", 'ri"ch']])
def test_each_scenarios_residual_joins_back(farms, ids):
    seasons = pd.DataFrame({"id": ids, "demand": [70, 100, 160]})
    options = {"problem.equilibria[0].scenarios": seasons, "problem.combine.equilibria": "mean"}
    answer = farms.solve(options=options, residuals=True)
    joined = seasons.merge(answer.table("residuals"), on="id")
    assert len(joined) == 3
    assert joined["residual"][2] == approx(answer.fields["worst-served"]["equilibria"][0]["distance"])
    assert np.sqrt(np.mean(joined["residual"] ** 2)) == approx(answer.fields["misfit"])


def test_a_table_of_members_has_arrays_in_its_cells():
    members = pd.DataFrame({"id": [1, 0], "P": [np.eye(2), [[2, 1], [-1, 2]]], "q": [[-1, -1], np.array([-3, -1])]})
    assert Model({"problem": {"equilibria": {"table": members}}}).solve().x == approx([1, 1])


def test_a_start_saves_rounds(jobs):
    model = Model(jobs / "oligopoly.conf")
    first = model.solve()
    again = model.solve(start=first)
    assert again.x == approx(first.x)
    assert again.rounds < first.rounds


def test_infeasible_is_a_status(farms):
    answer = farms.solve(data={"well": -1})
    assert answer.status == "infeasible"
    with pytest.raises(KeyError, match="infeasible"):
        answer["north"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"data": {"wel": 1}}, "did you mean well"),
        ({"data": {"well": np.nan}}, "problem.data.well"),
        ({"data": {"well": np.ones((2, 2, 2))}}, "problem.data.well"),
        ({"data": {"well": np.array([1j])}}, "real"),
        ({"data": {"well": object()}}, "problem.data.well"),
        ({"sets": {"farm": [1]}}, "problem.sets"),
        ({"options": {"stop.tim": 1}}, "did you mean time"),
        ({"start": [1, 2, 3]}, "method.start"),
    ],
)
def test_bad_input_names_its_key(farms, change, words):
    with pytest.raises(BadInput, match=words):
        farms.solve(**change)
    assert farms.solve().converged


def test_a_missing_file_is_not_read_as_text():
    with pytest.raises(ValueError, match="no such file"):
        Model("problem.conf").solve()


def test_warnings_are_pythons(farms):
    with pytest.warns(equispark.ModelWarning, match="ignores stop.step") as caught:
        farms.solve(options={"stop.step": 1e-3})
    assert caught[0].filename == __file__


@pytest.mark.parametrize("page", ["README.md", "docs/python-matlab.md"])
def test_the_examples_print_what_they_say(jobs, page, capsys, monkeypatch):
    monkeypatch.chdir(jobs.parent)
    blocks = [each for each in re.findall(r"(?s)```python\n(.*?)```", (jobs.parent / page).read_text()) if "pyspark" not in each]
    exec("\n".join(blocks), {})
    assert blocks and capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", "\n".join(blocks))
