"""One question, asked of fewer factors and by every method."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from neomort.analysis.decompose.methods import keys_of, modelled, split, with_defaults
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.tables import kitagawa_intervals
from neomort.decomposition.regression import COEFFICIENTS
from neomort.errors import ChoiceError, DataError, FitError
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, ratio

_KITAGAWA = {
    "mean": "Compares the two intervals' rates, pricing the change in who is left at their mean.",
    "variance": "Asks another question: why the strata's rates draw together.",
    "mean-mode": "Asks another question: why the average nears the largest stratum's rate.",
}
_REGRESSION = {
    "earlier": "Prices those who died at the earlier rates, when the frail differed as they did.",
    "later": "Prices them at the later rates, as if they had lived to share in the change.",
    "mean": "Kitagawa's compromise, on rates smoothed by a model without interactions.",
}
_VAUPEL_ZHANG = {
    ("start", "exposure"): "The slope at the step's first instant, as published.",
    ("start", "births"): "Shares of births count the frail in full; shares of exposure do not.",
    ("interval", "births"): "This curve adds up to the deaths, so it differs most near birth.",
}
_SPLINE = "No law, so the knots set the slope; a cubic cannot follow the plunge after birth."
_WHOLE_STEP = "Adds up every instant from the first age to the second."
_NO_ANSWER = ChoiceError, DataError, FitError
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def by_factors(
    question: Question, table: LifeTable, keys: pd.DataFrame, fitter: Fitter
) -> pd.DataFrame:
    """Each factor `alone`, then the factors `added` one by one in their order."""
    asked, fixed = with_defaults(question, table), [question.between] * bool(question.between)
    asked = replace(asked, model=question.model)  # a coarser table may suit another model
    factors = split(asked, table, fitter).strata.factors if fixed else table.factors
    if not factors:
        raise ChoiceError("by", "There is no factor to look at. Split by one.")
    frames = []
    for role in "alone", "added":
        for depth, factor in enumerate(factors):
            chosen = factors[: depth + 1] if role == "added" else (factor,)
            part = table.pool([*map(str, fixed), *chosen])
            shares = np.full(len(keys), np.nan)
            with suppress(*_NO_ANSWER):
                shares = split(asked, part, fitter).shares
            count = len(part.strata.grouped(chosen)[0])
            frames.append(keys.assign(role=role, factor=factor, strata=count, share=shares))
    return pd.concat(frames, ignore_index=True)[["role", "factor", "strata", *keys, "share"]]


def by_methods(question: Question, table: LifeTable, fitter: Fitter) -> pd.DataFrame:
    """Every method and convention on the steps of `at`, with no hidden frailty."""
    if question.between:
        raise ChoiceError("between", "Only one method compares two populations.")
    ages = table.starts[kitagawa_intervals(table, question.at)]
    law = None if question.model == SPLINE else question.model
    rows = [
        (start, end, method, convention, share, why)
        for method, convention, shares, why in _answers(
            Question(at=tuple(ages)), law, table, fitter
        )
        for (start, end), share in zip(pairwise(ages), shares, strict=True)
    ]
    columns = ["age_from", "age_to", "method", "convention", "share", "why"]
    frame = pd.DataFrame(rows, columns=columns)
    return frame.sort_values("age_from", kind="stable", ignore_index=True)


def _answers(
    plain: Question, law: str | None, table: LifeTable, fitter: Fitter
) -> Iterator[tuple[str, str, Floats, str]]:
    ages = np.array(plain.at)
    missing = np.full(len(ages) - 1, np.nan)

    def attempt(question: Question, why: str, rows: slice) -> tuple[Floats, str]:
        try:
            return split(question, table, fitter).shares[rows], why
        except _NO_ANSWER as error:
            return missing, str(error)

    for measure, why in _KITAGAWA.items():
        yield "kitagawa", measure, *attempt(replace(plain, measure=measure), why, slice(None))
    shares, failure = attempt(replace(plain, method="regression"), "", slice(None))
    for i, name in enumerate(COEFFICIENTS):
        own = missing if failure else shares[i :: len(COEFFICIENTS)]
        yield "regression", f"{name} coefficients", own, failure or _REGRESSION[name]

    slopes = replace(plain, method="vaupel-zhang", model=law)
    for (timing, weights), why in _VAUPEL_ZHANG.items():
        found = attempt(replace(slopes, timing=timing, weights=weights), why, slice(-1))
        yield "vaupel-zhang", f"{timing} timing, {weights} weights", *found
    yield "vaupel-zhang", SPLINE, *attempt(replace(slopes, model=SPLINE), _SPLINE, slice(-1))
    try:
        yield "vaupel-zhang", "over the step", _over_steps(slopes, table, ages, fitter), _WHOLE_STEP
    except _NO_ANSWER as error:
        yield "vaupel-zhang", "over the step", missing, str(error)


def _over_steps(question: Question, table: LifeTable, ages: Floats, fitter: Fitter) -> Floats:
    """Selection's integral over the hazard's change. Nodes crowd where a step begins."""
    along = (_NODES + 1) / 2
    widths = np.diff(ages)[:, None]
    nodes = (ages[:-1, None] + widths * along**4).ravel()
    mixture = modelled(question, table, np.append(nodes, ages), fitter)[0]
    selected = mixture.parts(question.frailty).between[: len(nodes)].reshape(len(widths), -1)
    integrals = (selected * widths * 2 * along**3) @ _WEIGHTS
    return 100 * ratio(integrals, np.diff(mixture.hazard[len(nodes) :])) + 0.0


def by_strata(question: Question, table: LifeTable, fitter: Fitter) -> pd.DataFrame:
    """Each stratum's part of each component, with the most selection first."""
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
