"""The regression decomposition, as `decompose` applies it."""

from dataclasses import replace

import numpy as np

from neomort.analysis import notes
from neomort.analysis.decompose.method import Convention, Method, Split
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.steps import FEW_INTERVALS, default_ages, merged, steps_of
from neomort.decomposition.regression import COEFFICIENTS, Regression
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, SAME_AGE
from neomort.util.arrays import Floats

_DRAFTS_BREAKS = np.array([HOUR, 1, 7, 28, 365])


def _with_ranges(question: Question, table: LifeTable) -> Question:
    """The age ranges are those of `at` or `breaks`, or else the draft's."""
    if not (question.at or question.breaks or len(table.starts) <= FEW_INTERVALS):
        if table.scale.origin:
            inner = np.isin(table.breaks, default_ages(table)[:-1])
        else:
            inner = np.abs(table.breaks[:, None] - _DRAFTS_BREAKS).min(axis=1) < SAME_AGE
        inner[[0, -1]] = True
        breaks = table.breaks[inner] if inner.sum() > 2 else table.coarsened(4).breaks
        question = replace(question, breaks=tuple(breaks.tolist()))
    table = merged(question, table)
    return replace(question, at=question.at or tuple(table.starts[table.exposure.any(axis=0)]))


def _split(question: Question, table: LifeTable, _: Fitter) -> Split:
    regression = Regression.of(*steps_of(question, table))
    frame = regression.to_frame()
    return Split(
        frame["share"].to_numpy(),
        lambda: frame,
        table.strata,
        lambda: regression.steps.by_stratum(question.frailty),
        [*notes.on_strata(table), *notes.on_regression(regression)],
    )


def _with_coefficients(name: str, why: str) -> Convention:
    def shares(question: Question, table: LifeTable, fitter: Fitter) -> Floats:
        return _split(question, table, fitter).shares[COEFFICIENTS.index(name) :: len(COEFFICIENTS)]

    return Convention(f"{name} coefficients", why, shares)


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
