"""From a question to its fit, its intervals, and the strata's hazards."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from neomort.analysis import fit_notes, notes, stored_fits
from neomort.analysis.defaults import with_model
from neomort.analysis.question import Question
from neomort.analysis.tables import require_deaths
from neomort.decomposition.vaupel_zhang import Mixture
from neomort.errors import ChoiceError
from neomort.fitting import Fit, fit_model, law_of
from neomort.fitting.bootstrap import bootstrap
from neomort.fitting.posterior import posterior
from neomort.fitting.spline import SPLINE, hides_plunge, spline_curves
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Mask

Fitter = Callable[[LifeTable, str, str], Fit]


def fitted(question: Question, table: LifeTable, fitter: Fitter = fit_model) -> Fit:
    """Fit the question's model to its table, or return the precomputed fit if there is one."""
    require_deaths(table)
    question = with_model(question, table)
    model, timing = str(question.model), str(question.timing)
    if model == SPLINE:
        message = "The spline has no parameters: it serves `decompose` with Vaupel-Zhang's method."
        raise ChoiceError("model", message)
    remarks = notes.on_counts(table)
    if timing == "start" and not law_of(model).regular_at_birth:
        timing = "interval"
        remarks.append(notes.interval_only(model))
    stored = stored_fits.find(table, model, timing)
    fit = stored or fitter(table, model, timing)
    if stored:
        remarks.append(notes.STORED_FIT)
    elif table.stand_in:
        remarks.append(notes.STAND_IN_FIT)
    remarks += notes.on_failures(fit) + fit_notes.on_fit(fit) + fit_notes.on_dispersion(fit)
    return replace(fit, notes=tuple(remarks), to_stand_in=table.stand_in and not stored)


def with_intervals(question: Question, fit: Fit) -> Fit:
    """Add the bootstrap's or the posterior's intervals, if the question asks for them."""
    if question.bootstrap and question.posterior:
        raise ChoiceError("posterior", "Choose the bootstrap or the posterior, not both.")
    if fit.table.synthetic and (question.bootstrap or question.posterior):
        option = "bootstrap" if question.bootstrap else "posterior"
        raise ChoiceError(option, "This table has no real counts, so it supports no intervals.")
    if question.bootstrap:
        found = bootstrap(fit, question.bootstrap, question.seed)
        return replace(found, notes=(*fit.notes, *notes.on_replicates(found)))
    if not question.posterior:
        return fit
    # On graduated counts the stored draws are the only ones from real deaths, whatever the seed.
    stored = stored_fits.find(fit.table, fit.model, fit.timing, "posterior")
    if stored and (fit.table.stand_in or not question.seed):
        return replace(stored, notes=(*fit.notes, notes.STORED_DRAWS))
    found = posterior(fit, question.seed)
    remarks = [note for note in fit.notes if note != notes.STORED_FIT]
    if fit.table.stand_in:
        remarks = [notes.STAND_IN, notes.STAND_IN_FIT]
    return replace(found, notes=(*remarks, *notes.on_chains(found)), to_stand_in=fit.table.stand_in)


def mixture_of(question: Question, table: LifeTable, fit: Fit, ages: Floats) -> Mixture:
    """Return the cohort as a mixture of its strata's fitted hazards."""
    weights = str(with_model(question, table).weights)
    return Mixture.of(table, ages, fit.curves(ages, since=table.breaks[0]), weights)


def modelled(
    question: Question, table: LifeTable, ages: Floats, fitter: Fitter = fit_model
) -> tuple[Mixture, Mask, list[str]]:
    """Return the strata's hazards at `ages`, the ages that have no estimate, and notes."""
    question = with_model(question, table)
    weights = str(question.weights)
    if question.model == SPLINE:
        curves, flattened = spline_curves(table, ages)
        remarks = [f"Hazards from a monotone spline through log survival, weighted by {weights}."]
        if table.breaks[0] in ages and hides_plunge(table):
            remarks.append(notes.SPLINE_AT_BIRTH)
        remarks += notes.on_flattened(ages[flattened], table)
        return Mixture.of(table, ages, curves, weights), flattened, remarks
    fit = fitted(question, table, fitter)
    remarks = [f"Hazards from the {fit.model} model, {fit.timing} timing, weighted by {weights}."]
    remarks += [note for note in fit.notes if note == notes.STORED_FIT]
    remarks += notes.on_curves(fit) + fit_notes.on_fit(fit)
    return mixture_of(question, table, fit, ages), np.zeros(len(ages), dtype=bool), remarks
