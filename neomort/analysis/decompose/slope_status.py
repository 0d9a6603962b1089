"""How far the share of a slope can be trusted. No table shows a slope: a curve must supply it."""

from dataclasses import replace

import numpy as np
from scipy.special import kl_div

from neomort.analysis import notes
from neomort.analysis.decompose import status
from neomort.analysis.decompose.status import Doubt
from neomort.analysis.defaults import falls
from neomort.analysis.fits import Fitter, fitted, modelled
from neomort.analysis.question import Question
from neomort.decomposition.closed_cohort import is_closed
from neomort.decomposition.noise import Noise, batches
from neomort.decomposition.parts import Parts
from neomort.decomposition.vaupel_zhang import Mixture
from neomort.fitting import Fit, fit_model
from neomort.fitting.likelihood import likelihood_of
from neomort.fitting.perturbation import perturbations
from neomort.fitting.spline import SPLINE, at_knots
from neomort.hazards import POWER_EXPONENTIAL
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SAME_AGE
from neomort.util.arrays import Floats, ratio

# A slope that changes by a quarter in a twentieth of the first age group is finer than the data.
_MOMENT, _MAX_CHANGE = 0.05, 0.25
_MAX_BORROWED = 0.1  # the part of all deaths in strata that have no fit of their own
_BETTER = 4.0  # in deviance: more than one further parameter gains by chance
_REMEDY = "A larger cohort, or fewer strata,"


def slope_doubts(
    question: Question, table: LifeTable, mixture: Mixture, fitter: Fitter
) -> list[Doubt]:
    """Return the doubts about the shares at a mixture's ages. The question names its model."""
    parts, every = mixture.parts(Hougaard()), np.ones(len(mixture.ages), dtype=bool)
    deaths = np.full(len(every), table.effective().deaths.sum())
    doubts = _of_resolution(question, table, mixture, fitter)
    if question.model == SPLINE:

        def parts_of(cohort: LifeTable) -> Parts:
            return modelled(question, cohort, mixture.ages)[0].parts(Hougaard())

        def noise() -> Noise:
            return status.resampled(at_knots(table), parts, parts_of)

        return [*doubts, status.of_chance(table, noise, deaths, "A law, or a larger cohort,")]

    fit = fitted(question, table, fitter)
    if table.deaths[fit.failed].sum() > _MAX_BORROWED * table.deaths.sum():
        reason = (
            "Many strata have too few deaths for a fit of their own. Fewer strata, or the "
            "multilevel model, would settle it."
        )
        doubts.append(Doubt.where("chance", every, reason))
    if notes.on_misfit(fit):
        reason = (
            f"It rests on the {fit.model} model, which follows these rates poorly. Another model, "
            "or fewer ages, would settle it."
        )
        doubts.append(Doubt.where("assumed", every, reason))
    doubts += _of_rival_law(fit, mixture)
    return [*doubts, status.of_chance(table, lambda: _noise(fit, mixture), deaths, _REMEDY)]


def _of_rival_law(fit: Fit, mixture: Mixture) -> list[Doubt]:
    """Doubt the ages at which a law that follows the pooled rates better has another slope.

    A model can follow rates closely and yet miss their slope, above all at the first and last ages.
    """
    table, rival_law = fit.table, POWER_EXPONENTIAL.name
    comparable = fit.timing == "interval" and is_closed(table) and not fit.failed.any()
    if not comparable or fit.model == rival_law or table.scale.origin or not falls(table):
        return []
    rival = fit_model(table.pool(), rival_law, fit.timing)
    if rival.failed.any() or not _pooled_deviance(fit) - _pooled_deviance(rival) > _BETTER:
        return []
    parts = mixture.parts(Hougaard())
    (slope,) = rival.curves(mixture.ages, since=table.breaks[0]).slope
    reason = (
        f"The {rival_law} law follows the pooled rates better than the {fit.model} model, and "
        "the two put it {}. Kitagawa's share needs no model."
    )
    # The rival's own slope is noisy, so it must differ by as much as chance may.
    return [status.of_alternatives(parts, [replace(parts, total=slope)], reason, status.is_far)]


def _pooled_deviance(fit: Fit) -> float:
    with np.errstate(all="ignore"):
        likelihood = likelihood_of(fit.table, fit.law, fit.timing)
        expected = np.nansum(likelihood.moments(fit.working)[0], axis=0)
    return 2 * float(kl_div(likelihood.deaths.sum(axis=0), expected).sum())


def _noise(fit: Fit, mixture: Mixture) -> Noise:
    changes = perturbations(fit, mixture.ages, batches(mixture.hazards.size))
    return Noise.of(mixture.parts(Hougaard()), [mixture.perturbed(*each) for each in changes])


def _of_resolution(
    question: Question, table: LifeTable, mixture: Mixture, fitter: Fitter
) -> list[Doubt]:
    """Doubt the ages at which the hazard changes faster than the age groups can show."""
    ages, widths = mixture.ages, np.diff(table.breaks)
    groups = np.searchsorted(table.starts, ages + SAME_AGE) - 1
    direct, first = _direct(mixture), groups == 0
    change = np.zeros_like(ages)
    if first.any():
        later = np.minimum(ages[first] + _MOMENT * widths[0], table.breaks[-1])
        change[first] = _direct(modelled(question, table, later, fitter)[0]) - direct[first]
    too_fine = np.abs(change) > _MAX_CHANGE * np.abs(mixture.parts(Hougaard()).total)
    steep = np.abs(ratio(direct, mixture.hazard, 0)) * widths[groups] > 1
    name = table.scale.interval(*table.breaks[:2])
    doubts = [
        Doubt.where(
            "unidentified",
            too_fine,
            f"The slope here lies in a part of {name} that the data do not resolve. Take "
            "Kitagawa's share over the first step, or a later age.",
        )
    ]
    if question.timing == "start" and question.model != SPLINE:
        reason = (
            "Start timing takes a wide age group's rate for the hazard at its start. Interval "
            "timing would settle it."
        )
        return [*doubts, Doubt.where("assumed", steep & (widths[groups] > 1), reason)]
    reason = (
        f"The hazard changes fast within {name}, and only the model says how. Narrower groups "
        "would settle it; Kitagawa's share over the first step needs no model."
    )
    return [*doubts, Doubt.where("assumed", steep & first, reason)]


def _direct(mixture: Mixture) -> Floats:
    return (mixture.shares * mixture.slopes).sum(axis=1)
