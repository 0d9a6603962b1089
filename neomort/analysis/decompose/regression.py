"""The regression decomposition, as `decompose` applies it."""

from dataclasses import replace
from functools import partial

import numpy as np

from neomort.analysis import notes
from neomort.analysis.decompose import status
from neomort.analysis.decompose.method import Convention, Method, Split
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.steps import (
    FEW_INTERVALS,
    default_ages,
    merged,
    steps_of,
    usual_breaks,
    with_groups,
)
from neomort.decomposition.closed_cohort import closed
from neomort.decomposition.noise import Noise, drawn_steps
from neomort.decomposition.parts import Parts
from neomort.decomposition.regression import COEFFICIENTS, Regression, parts_of
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SAME_AGE

_DRAFTS_BREAKS = np.array([HOUR, 1, 7, 28, 365])


def _with_ranges(question: Question, table: LifeTable) -> Question:
    """Write in the age ranges: those of `at` or `breaks`, or else the draft's."""
    if not (question.at or question.breaks or len(table.starts) <= FEW_INTERVALS):
        if table.scale.origin:
            inner = np.isin(table.breaks, default_ages(table)[:-1])
        else:
            inner = np.abs(table.breaks[:, None] - _DRAFTS_BREAKS).min(axis=1) < SAME_AGE
        inner[[0, -1]] = True
        if not table.dataset:
            drafts = inner.sum() > 3 and table.breaks[-1] <= 2 * _DRAFTS_BREAKS[-1]
            return with_groups(
                question, table, table.breaks[inner] if drafts else usual_breaks(table)
            )
        breaks = table.breaks[inner] if inner.sum() > 2 else table.coarsened(4).breaks
        question = replace(question, breaks=tuple(breaks.tolist()))
    table = merged(question, table)
    return replace(question, at=question.at or tuple(table.starts[table.exposure.any(axis=0)]))


def _split(question: Question, table: LifeTable, _: Fitter) -> Split:
    table, intervals = steps_of(question, table)
    cohort = closed(table)
    regression = Regression.of(table, intervals, cohort)
    parts = parts_of(regression.steps)

    def refitted(counts: LifeTable, cohort: LifeTable) -> Parts:
        return parts_of(Regression.of(counts, intervals, cohort).steps)

    def of_drawn(drawn: LifeTable) -> Parts:
        return refitted(drawn, closed(drawn))

    def noise() -> Noise:
        if status.is_clustered(table):
            return status.resampled(table, parts, of_drawn)
        smooth = partial(regression.refitted, seen=np.nan_to_num(cohort.rates.T[intervals]))
        return Noise.of(parts, list(map(parts_of, drawn_steps(table, intervals, smooth))))

    return Split(
        parts,
        regression.to_frame,
        table.strata,
        lambda: regression.steps.by_stratum(question.frailty),
        [*notes.on_strata(table), *notes.on_regression(regression)],
        lambda: [
            *status.of_tiny_groups(table, sum(map(len, table.strata.levels)), parts, of_drawn),
            *status.of_steps(table, intervals, parts, partial(refitted, table), noise),
        ],
    )


def _with_coefficients(name: str, why: str) -> Convention:
    rows = slice(COEFFICIENTS.index(name), None, len(COEFFICIENTS))
    return Convention(f"{name} coefficients", why, _split, rows)


REGRESSION = Method(
    "regression",
    "Regression",
    "A Poisson regression for each age range, decomposed after Oaxaca and Blinder",
    paper="selection-draft",
    options=("breaks",),
    with_defaults=_with_ranges,
    split=_split,
    conventions=(
        _with_coefficients(
            "earlier",
            "Prices those who died at the earlier rates, when the frail differed as they did.",
        ),
        _with_coefficients(
            "later", "Prices them at the later rates, as if they had lived to share in the change."
        ),
        _with_coefficients(
            "mean", "Kitagawa's compromise, on rates smoothed by a model without interactions."
        ),
    ),
)
