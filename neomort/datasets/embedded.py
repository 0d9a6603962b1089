"""The graduations that ship with the package, as JSON."""

import json
from functools import cache
from typing import Any

import numpy as np

from neomort import paths
from neomort.datasets.catalogue import DataSet
from neomort.datasets.counts import Counts
from neomort.datasets.graduation import Graduation, Spline
from neomort.lifetable import LifeTable, Strata

FOLDER = "graduations"


def to_record(graduation: Graduation) -> dict[str, Any]:
    strata, splines = graduation.strata, graduation.splines
    return {
        "levels": dict(zip(strata.factors, strata.levels, strict=True)),
        "breaks": [int(age) if age.is_integer() else age for age in graduation.breaks.tolist()],
        "splines": {
            name: {"first": s.first, "end": s.end, "knots": s.knots} for name, s in splines.items()
        },
        "strata": [
            {"levels": labels, "births": int(graduation.births[k])}
            | {name: spline.coefficients[k].tolist() for name, spline in splines.items()}
            for k, labels in enumerate(strata.labels())
        ],
    }


def from_record(record: dict[str, Any]) -> Graduation:
    rows = record["strata"]
    levels = tuple(map(tuple, record["levels"].values()))
    codes = [list(map(tuple.index, levels, row["levels"])) for row in rows]
    splines = {
        name: Spline(s["first"], s["end"], tuple(s["knots"]), np.array([row[name] for row in rows]))
        for name, s in record["splines"].items()
    }
    return Graduation(
        Strata(tuple(record["levels"]), levels, np.array(codes, dtype=np.intp)),
        np.array(record["breaks"], dtype=float),
        np.array([row["births"] for row in rows], dtype=float),
        splines,
    )


def read_counts(dataset: DataSet) -> Counts:
    text = (paths.PRECOMPUTED / FOLDER / f"{dataset.id}.json").read_text(encoding="utf-8")
    return from_record(json.loads(text)).expected_counts()


@cache
def read(dataset: DataSet) -> LifeTable:
    return read_counts(dataset).to_table(dataset, stand_in=True)
