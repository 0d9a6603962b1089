"""The fits to observed counts that ship with the package, as JSON."""

import json
from functools import cache
from typing import Any

import numpy as np

from neomort import paths
from neomort.fitting import MULTILEVEL, Fit, Hierarchy
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats

FOLDER = "fits"
PAPERS_COHORT, PAPERS_FRAILTY_MODEL = "us-infant-2008-2012", "gompertz+hougaard"
_NUMBERS = "values", "low", "high", "deviance", "null_deviance", "log_likelihood"
_SHARED = "deviance", "null_deviance", "log_likelihood", "status", "detail"
_MAX_DRAWS = 800


def describe(table: LifeTable, model: str, timing: str, intervals: str) -> dict[str, Any]:
    """Return a fit's key, which is the same on observed and graduated counts."""
    found = {"model": model, "timing": timing, "intervals": intervals}
    # A law fits each stratum alone, but the multilevel model depends on them all.
    nesting = (
        {"by": list(table.factors), "strata": len(table.strata)} if model == MULTILEVEL else {}
    )
    return found | {"ages": table.span, "age_groups": len(table.starts)} | nesting


def to_record(fit: Fit) -> dict[str, Any]:
    question = describe(fit.table, fit.model, fit.timing, fit.intervals)
    record = {"question": question, "parameters": fit.law.names}
    if fit.hierarchy:
        record["hierarchy"] = {
            "fixed": _plain(fit.hierarchy.fixed),
            "fixed_errors": _plain(fit.hierarchy.fixed_errors),
            "covariances": {name: _plain(c) for name, c in fit.hierarchy.covariances.items()},
        }
    strata = []
    for k, (levels, signature) in enumerate(
        zip(fit.strata.labels(), _signatures(fit.table), strict=True)
    ):
        row = {"levels": levels, "signature": signature}
        row |= {name: _plain(getattr(fit, name)[k]) for name in _NUMBERS}
        row |= {"status": fit.status[k], "detail": fit.detail[k]}
        if fit.draws is not None:
            row["checks"] = {name: _plain(values[k]) for name, values in fit.checks.items()}
            row["draws"] = _plain(fit.draws[k, :: fit.draws.shape[1] // _MAX_DRAWS], digits=6)
        strata.append(row)
    if fit.hierarchy:  # thousands of strata, which repeat the whole model's figures
        record["shared"] = {name: strata[0][name] for name in _SHARED}
        own = [name for name in strata[0] if name not in ("levels", *_SHARED)]
        strata = [{name: row[name] for name in own} for row in strata]
    return record | {"strata": strata}


def find(table: LifeTable, model: str, timing: str, intervals: str = "wald") -> Fit | None:
    wanted = describe(table, model, timing, intervals)
    matching = [r for r in _records(table.dataset) if r["question"] == wanted]
    stored = {
        row["signature"]: row | record.get("shared", {})
        for record in matching
        for row in record["strata"]
    }
    if not matching or not stored.keys() >= set(_signatures(table)):
        return None
    rows, above = [stored[each] for each in _signatures(table)], matching[0].get("hierarchy")
    more: dict[str, Any] = {
        name: np.array([row[name] for row in rows], dtype=float)
        for name in (*_NUMBERS, "draws")
        if name in rows[0]
    }
    return Fit(
        model,
        timing,
        table,
        status=tuple(row["status"] for row in rows),
        detail=tuple(row["detail"] for row in rows),
        hierarchy=_hierarchy(**above) if above else None,
        intervals=intervals,
        checks={n: np.array([row["checks"][n] for row in rows]) for n in rows[0].get("checks", ())},
        **more,
    )


def _signatures(table: LifeTable) -> list[int]:
    return [] if table.signature is None else table.signature.astype(np.int64).tolist()


@cache
def _records(dataset: str) -> list[dict[str, Any]]:
    path = paths.PRECOMPUTED / FOLDER / f"{dataset}.json"
    return json.loads(path.read_text(encoding="utf-8")) if dataset else []


def _hierarchy(fixed: Any, fixed_errors: Any, covariances: dict[str, Any]) -> Hierarchy:
    matrices = {factor: np.array(matrix) for factor, matrix in covariances.items()}
    return Hierarchy(np.array(fixed), np.array(fixed_errors), matrices)


def _plain(values: Floats, digits: int = 10) -> Any:
    if np.ndim(values):
        return [_plain(value, digits) for value in values]
    return float(f"{values:.{digits}g}") if np.isfinite(values) else None
