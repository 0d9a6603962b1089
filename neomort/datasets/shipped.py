"""The counts that ship with the package, as JSON: tabulated deaths, and two stand-ins."""

import json
from functools import cache
from typing import Any

import numpy as np

from neomort import paths
from neomort.datasets.catalogue import DataSet
from neomort.datasets.counts import Counts, Tally
from neomort.datasets.stand_ins import Spline, StandIn
from neomort.lifetable import LifeTable, Strata

COUNTS, STAND_INS = "counts", "stand-ins"  # the folders
CAUSES, CONGENITAL = (f"{COUNTS}/{name}-2005-2010.json" for name in ("causes", "congenital"))

Record = dict[str, Any]


def file_name(dataset: DataSet) -> str:
    return f"{STAND_INS if dataset.has_stand_in else COUNTS}/{dataset.id}.json"


def record(name: str) -> Record:
    return json.loads((paths.PRECOMPUTED / name).read_text(encoding="utf-8"))


def read_counts(dataset: DataSet) -> Counts:
    found = record(file_name(dataset))
    if dataset.has_stand_in:
        return stand_in_from(found).expected_counts()
    return tally_from(found).to_counts(dataset)


@cache
def read(dataset: DataSet) -> LifeTable:
    return read_counts(dataset).to_table(dataset, stand_in=dataset.has_stand_in)


def tally_record(tally: Tally) -> Record:
    """Return the tally with only the intervals that have deaths: `at` lists their positions."""
    rows = []
    for k, (labels, deaths) in enumerate(zip(tally.strata.labels(), tally.deaths, strict=True)):
        births = {} if tally.births is None else {"births": int(tally.births[k])}
        (at,) = deaths.nonzero()
        cells = {"at": at.tolist(), "deaths": deaths[at].astype(int).tolist()}
        rows.append({"levels": labels} | births | cells)
    return {"levels": _levels(tally.strata), "intervals": tally.deaths.shape[1], "strata": rows}


def tally_from(record: Record) -> Tally:
    rows = record["strata"]
    deaths = np.zeros((len(rows), record["intervals"]))
    for own, row in zip(deaths, rows, strict=True):
        own[row["at"]] = row["deaths"]
    births = np.array([row["births"] for row in rows], dtype=float) if "births" in rows[0] else None
    return Tally(_strata(record), births, deaths)


def stand_in_record(stand_in: StandIn) -> Record:
    splines = stand_in.splines
    return {
        "levels": _levels(stand_in.strata),
        "breaks": [int(age) if age.is_integer() else age for age in stand_in.breaks.tolist()],
        "splines": {
            name: {"first": s.first, "end": s.end, "knots": s.knots} for name, s in splines.items()
        },
        "strata": [
            {"levels": labels, "births": int(stand_in.births[k])}
            | {name: spline.coefficients[k].tolist() for name, spline in splines.items()}
            for k, labels in enumerate(stand_in.strata.labels())
        ],
    }


def stand_in_from(record: Record) -> StandIn:
    rows = record["strata"]
    splines = {
        name: Spline(s["first"], s["end"], tuple(s["knots"]), np.array([row[name] for row in rows]))
        for name, s in record["splines"].items()
    }
    return StandIn(
        _strata(record),
        np.array(record["breaks"], dtype=float),
        np.array([row["births"] for row in rows], dtype=float),
        splines,
    )


def _levels(strata: Strata) -> dict[str, tuple[str, ...]]:
    return dict(zip(strata.factors, strata.levels, strict=True))


def _strata(record: Record) -> Strata:
    levels = tuple(map(tuple, record["levels"].values()))
    codes = [list(map(tuple.index, levels, row["levels"])) for row in record["strata"]]
    return Strata(tuple(record["levels"]), levels, np.array(codes, dtype=np.intp))
