"""The fits to observed counts that ship with the package, as JSON."""

import json
from functools import cache
from typing import Any

import numpy as np

from neomort import paths
from neomort.arrays import Floats
from neomort.fitting import Fit, Hierarchy
from neomort.lifetable import LifeTable

FOLDER = "fits"
PAPERS_COHORT, PAPERS_FRAILTY_MODEL = "us-infant-2008-2012", "gompertz+hougaard"
_NUMBERS = "values", "low", "high", "deviance", "log_likelihood"
_DIGITS = 12


def describe(table: LifeTable, model: str, timing: str) -> dict[str, Any]:
    """Tells a data set's selections apart, and is the same on observed and graduated counts."""
    return {
        "model": model,
        "timing": timing,
        "by": list(table.factors),
        "ages": table.span,
        "intervals": len(table.starts),
        "births": round(table.births.sum()),
    }


def to_record(table: LifeTable, fit: Fit) -> dict[str, Any]:
    record = {"question": describe(table, fit.model, fit.timing), "parameters": fit.law.names}
    if fit.hierarchy:
        record["hierarchy"] = {
            "fixed": _plain(fit.hierarchy.fixed),
            "fixed_errors": _plain(fit.hierarchy.fixed_errors),
            "covariances": {name: _plain(c) for name, c in fit.hierarchy.covariances.items()},
        }
    strata = [
        {"levels": levels}
        | {name: _plain(getattr(fit, name)[k]) for name in _NUMBERS}
        | {"status": fit.status[k], "detail": fit.detail[k]}
        for k, levels in enumerate(fit.strata.labels())
    ]
    return record | {"strata": strata}


def find(table: LifeTable, model: str, timing: str) -> Fit | None:
    wanted = describe(table, model, timing)
    for record in records(table.dataset) if table.dataset else []:
        rows = record["strata"]
        if record["question"] == wanted and len(rows) == len(table.strata):
            above = record.get("hierarchy")
            numbers: dict[str, Any] = {
                name: np.array([row[name] for row in rows], dtype=float) for name in _NUMBERS
            }
            return Fit(
                model,
                timing,
                table.strata,
                table.scale,
                status=tuple(row["status"] for row in rows),
                detail=tuple(row["detail"] for row in rows),
                hierarchy=_hierarchy(**above) if above else None,
                **numbers,
            )
    return None


@cache
def records(dataset: str) -> list[dict[str, Any]]:
    path = paths.PRECOMPUTED / FOLDER / f"{dataset}.json"
    return json.loads(path.read_text(encoding="utf-8"))


def _hierarchy(fixed: Any, fixed_errors: Any, covariances: dict[str, Any]) -> Hierarchy:
    matrices = {factor: np.array(matrix) for factor, matrix in covariances.items()}
    return Hierarchy(np.array(fixed), np.array(fixed_errors), matrices)


def _plain(values: Floats) -> Any:
    if np.ndim(values):
        return [_plain(value) for value in values]
    return float(f"{values:.{_DIGITS}g}") if np.isfinite(values) else None
