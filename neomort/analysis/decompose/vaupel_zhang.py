"""Vaupel and Zhang's method, as `decompose` applies it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from neomort.analysis import notes
from neomort.analysis.decompose.method import Convention, Method, Split
from neomort.analysis.decompose.slope_status import slope_doubts
from neomort.analysis.decompose.status import Doubt
from neomort.analysis.defaults import with_model
from neomort.analysis.fits import Fitter, modelled
from neomort.analysis.question import Question
from neomort.analysis.steps import default_ages
from neomort.analysis.tables import require_inside
from neomort.decomposition.parts import Parts
from neomort.decomposition.vaupel_zhang import vaupel_zhang
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats

_NODES = 48


def _with_defaults(question: Question, table: LifeTable) -> Question:
    return replace(with_model(question, table), at=question.at or tuple(default_ages(table)))


def _split(question: Question, table: LifeTable, fitter: Fitter) -> Split:
    ages = np.array(question.at)
    require_inside(table, ages, "at")
    mixture, flattened, on_hazards = modelled(question, table, ages, fitter)
    blank = np.where(flattened, np.nan, 1)

    def frame() -> pd.DataFrame:
        return vaupel_zhang(mixture, question.frailty).mul(blank, axis=0).assign(age=ages)

    def by_stratum() -> Parts:
        parts = mixture.by_stratum(question.frailty)
        return Parts(*(values * blank[:, None] for values in vars(parts).values()))

    def hazards() -> dict[str, Floats]:
        own = mixture.individual_hazards(question.frailty)
        return {"hazard": mixture.hazards, "hazard_individual": np.where(own < np.inf, own, np.nan)}

    parts = Parts(*(values * blank for values in vars(mixture.parts(question.frailty)).values()))
    remarks = [*notes.on_strata(table), *on_hazards]

    def doubts() -> list[Doubt]:
        reason = "The spline is flat here, so it has no slope. A law would settle it."
        return [
            Doubt.where("unidentified", flattened, reason),
            *slope_doubts(question, table, mixture, fitter),
        ]

    return Split(parts, frame, table.strata, by_stratum, remarks, doubts, hazards)


def _at_each_start(name: str, why: str, **choices: Any) -> Convention:
    def split(question: Question, table: LifeTable, fitter: Fitter) -> Split:
        return _split(_with_defaults(replace(question, **choices), table), table, fitter)

    return Convention(name, why, split, rows=slice(-1))


def _with_timing(timing: str, weights: str, why: str) -> Convention:
    return _at_each_start(
        f"{timing} timing, {weights} weights", why, timing=timing, weights=weights
    )


def _over_steps(question: Question, table: LifeTable, fitter: Fitter) -> Split:
    """Divide selection's integral by the hazard's change. Nodes crowd where a step begins."""
    points, weights = np.polynomial.legendre.leggauss(_NODES)
    ages, along = np.array(question.at), (points + 1) / 2
    widths = np.diff(ages)[:, None]
    nodes = (ages[:-1, None] + widths * along**4).ravel()
    mixture = modelled(question, table, np.append(nodes, ages), fitter)[0]
    selected = mixture.parts(question.frailty).between[: len(nodes)].reshape(len(widths), -1)
    integrals = (selected * widths * 2 * along**3) @ weights
    parts = Parts(np.diff(mixture.hazard[len(nodes) :]), integrals, np.zeros_like(integrals))
    # A step is no surer than the instant at which it begins, where most of its change comes.
    starts = _split(replace(with_model(question, table), at=tuple(ages[:-1])), table, fitter)
    return replace(starts, parts=parts)


VAUPEL_ZHANG = Method(
    "vaupel-zhang",
    "Vaupel-Zhang",
    "Vaupel and Zhang's decomposition of the hazard's slope",
    paper="heterogeneity",
    options=("at", "variance", "model", "timing", "weights"),
    with_defaults=_with_defaults,
    split=_split,
    conventions=(
        _with_timing("start", "exposure", "The slope at the step's first instant, as published."),
        _with_timing(
            "start",
            "births",
            "Shares at the start count the frail in full; shares of exposure do not.",
        ),
        _with_timing(
            "interval", "births", "This curve adds up to the deaths, so it differs most early on."
        ),
        _at_each_start(SPLINE, "No law, so the knots set the slope.", model=SPLINE),
        Convention(
            "over the step", "Adds up every instant from the first age to the second.", _over_steps
        ),
    ),
    slopes=True,
)
