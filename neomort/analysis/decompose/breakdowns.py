"""One question, asked of fewer factors and by every method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from neomort.analysis.decompose.method import Split, keys_of
from neomort.analysis.decompose.methods import METHODS, split, with_defaults
from neomort.analysis.decompose.status import COLUMNS, Doubt, statuses
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of, with_steps
from neomort.errors import ChoiceError, DataError, FitError
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, ratio

_ALL = slice(None)
_NO_ANSWER = ChoiceError, DataError, FitError


def by_factors(
    question: Question, table: LifeTable, keys: pd.DataFrame, fitter: Fitter
) -> pd.DataFrame:
    """Decompose by each factor `alone`, then by the factors `added` one by one in their order."""
    # A coarser table may suit another model.
    asked = replace(with_defaults(question, table), model=question.model)
    fixed = [question.between] if question.between else []
    factors = split(asked, table, fitter).strata.factors if fixed else table.factors
    if not factors:
        raise ChoiceError("by", "There is no factor to look at. Split by one.")
    frames = []
    for role in "alone", "added":
        for depth, factor in enumerate(factors):
            chosen = factors[: depth + 1] if role == "added" else (factor,)
            part = table.pool([*fixed, *chosen])
            count = len(part.strata.grouped(chosen)[0])
            shares = _shares(partial(split, asked, part, fitter), part, len(keys))
            frames.append(keys.assign(role=role, factor=factor, strata=count, **shares))
    columns = ["role", "factor", "strata", *keys, "share", *COLUMNS]
    return pd.concat(frames, ignore_index=True)[columns]


def _shares(
    answer: Callable[[], Split], table: LifeTable, count: int, rows: slice = _ALL
) -> pd.DataFrame:
    """Return `count` shares with their statuses. Where there is no answer, the detail says why."""
    try:
        found = answer()
        return found.statuses(table).assign(share=found.shares)[rows].reset_index(drop=True)
    except _NO_ANSWER as error:
        missing = np.full(count, np.nan)
        doubt = Doubt("unidentified", [str(error)] * count)
        return statuses(missing, [doubt]).assign(share=missing)


def by_methods(question: Question, table: LifeTable, fitter: Fitter) -> pd.DataFrame:
    """Apply every method and convention on the steps of `at`, with no hidden frailty."""
    if question.between:
        raise ChoiceError("between", "Only one method compares two populations.")
    steps = with_steps(question, table)
    ranges, intervals = steps_of(steps, table)
    ages = ranges.starts[intervals]
    law = None if question.model == SPLINE else question.model
    plain = Question(at=tuple(ages), breaks=steps.breaks, model=law)
    keys, frames = pd.DataFrame({"age_from": ages[:-1], "age_to": ages[1:]}), []
    for method in sorted(METHODS.values(), key=lambda method: method.slopes):
        for convention in method.conventions:
            answer = partial(convention.split, plain, table, fitter)
            found = _shares(answer, table, len(keys), convention.rows)
            why = found["detail"].where(found["share"].isna(), convention.why)
            frames.append(
                keys.assign(method=method.name, convention=convention.name, why=why, **found)
            )
    frame = pd.concat(frames)[[*keys, "method", "convention", "share", "why", *COLUMNS]]
    return frame.sort_values("age_from", kind="stable", ignore_index=True)


def by_strata(question: Question, table: LifeTable, fitter: Fitter) -> pd.DataFrame:
    """Return each stratum's part of each component, with the most selection first."""
    found = split(question, table, fitter)
    keys = keys_of(found.frame())
    if "coefficients" in keys:
        keys = keys[keys["coefficients"] == "mean"]
    parts, count = found.by_stratum(), len(found.strata)
    selected = parts.between + parts.within
    direct = parts.total - selected
    order = np.argsort(-np.abs(selected), axis=1, kind="stable")

    def ranked(values: Floats) -> Floats:
        return np.take_along_axis(values, order, axis=1).ravel() + 0.0

    frame = found.strata.take(order.ravel()).to_frame()
    return frame.assign(
        **{name: column.to_numpy().repeat(count) for name, column in keys.items()},
        direct=ranked(direct),
        selection=ranked(selected),
        of_direct=ranked(100 * ratio(direct, direct.sum(axis=1, keepdims=True))),
        of_selection=ranked(100 * ratio(selected, selected.sum(axis=1, keepdims=True))),
        **{name: ranked(values) for name, values in found.more_by_stratum().items()},
    )
