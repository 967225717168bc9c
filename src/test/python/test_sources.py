"""The set and its data come from every pair of sources, shuffled. In each model x repeats the data."""

import itertools
import os

import equispark
import numpy as np
import pandas as pd
import pytest
from pyspark.sql import SparkSession
from pytest import approx

RANDOM = np.random.default_rng(11)
DRAWN = RANDOM.choice(900, 5, replace=False)
LABELS = {
    "texts": [f"Plant {n}" for n in DRAWN],
    "codes": [f"00{n}" for n in DRAWN],
    "whole": DRAWN - 400,
    "real": DRAWN / 8,
    "times": pd.Timestamp("2031-03-01") + pd.to_timedelta(DRAWN, "h"),
}
SOURCES = ["pandas", "csv", "json", "parquet", "excel", "spark"]
PROBLEM = {
    "sets": {"s": 1},
    "data": {"d": {"over": ["s"], "values": [0]}},
    "variables": [{"name": "x", "over": ["s"]}],
    "equilibria": [{"minimise": "sum((x - d - s.d)^2, s)"}],
}


@pytest.fixture(scope="module")
def spark():
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1")
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    session = builder.config("spark.sql.timestampType", "TIMESTAMP_NTZ").getOrCreate()
    yield session
    session.stop()


def given(frame, source, stem, spark):
    frame = frame.iloc[RANDOM.permutation(len(frame))].reset_index(drop=True)
    if source == "pandas":
        return frame
    if source == "spark":
        return spark.createDataFrame(frame)
    path = stem.with_suffix({"excel": ".xlsx", "json": ".jsonl"}.get(source, "." + source))
    if source == "json":
        frame.to_json(path, orient="records", lines=True, date_format="iso")
    else:
        getattr(frame, "to_" + source)(path, index=False)
    return path


@pytest.mark.parametrize("kind", LABELS)
def test_the_answer_joins_back_whole(kind, spark, tmp_path):
    frame = pd.DataFrame({"s": LABELS[kind], "d": RANDOM.random(len(DRAWN))})
    for of_set, of_data in itertools.product(SOURCES, SOURCES):
        answer = equispark.Model({"problem": PROBLEM}).solve(
            sets={"s": given(frame, of_set, tmp_path / "set", spark)},
            data={"d": given(frame, of_data, tmp_path / "data", spark)},
            options={"engine": "local"},
        )
        x = answer["x"]
        x.index = x.index.astype(frame["s"].dtype)
        assert list(x[frame["s"]]) == approx(list(2 * frame["d"])), (of_set, of_data)
