"""One question, asked of fewer factors and by every method."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from neomort.analysis.decompose.method import keys_of
from neomort.analysis.decompose.methods import METHODS, split, with_defaults
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of, with_steps
from neomort.errors import ChoiceError, DataError, FitError
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, ratio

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
            shares = np.full(len(keys), np.nan)
            with suppress(*_NO_ANSWER):
                shares = split(asked, part, fitter).shares
            count = len(part.strata.grouped(chosen)[0])
            frames.append(keys.assign(role=role, factor=factor, strata=count, share=shares))
    return pd.concat(frames, ignore_index=True)[["role", "factor", "strata", *keys, "share"]]


def by_methods(question: Question, table: LifeTable, fitter: Fitter) -> pd.DataFrame:
    """Apply every method and convention on the steps of `at`, with no hidden frailty."""
    if question.between:
        raise ChoiceError("between", "Only one method compares two populations.")
    steps = with_steps(question, table)
    ranges, intervals = steps_of(steps, table)
    ages = ranges.starts[intervals]
    law = None if question.model == SPLINE else question.model
    plain = Question(at=tuple(ages), breaks=steps.breaks, model=law)
    rows = []
    for method in sorted(METHODS.values(), key=lambda method: method.slopes):
        for convention in method.conventions:
            try:
                shares, why = convention.shares(plain, table, fitter), convention.why
            except _NO_ANSWER as error:
                shares, why = np.full(len(ages) - 1, np.nan), str(error)
            for step, share in zip(pairwise(ages), shares, strict=True):
                rows.append((*step, method.name, convention.name, share, why))
    columns = ["age_from", "age_to", "method", "convention", "share", "why"]
    frame = pd.DataFrame(rows, columns=columns)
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
