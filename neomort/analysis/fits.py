"""Questions answered: the steps that the Python API, the command line and the pages share."""

from collections.abc import Callable
from dataclasses import replace

from neomort.analysis import notes, stored_fits
from neomort.analysis.question import Question
from neomort.analysis.tables import default_model, default_timing, default_weights, require_deaths
from neomort.decomposition.vaupel_zhang import Mixture
from neomort.errors import ChoiceError
from neomort.fitting import Fit, fit_model, law_of
from neomort.fitting.bootstrap import bootstrap
from neomort.fitting.posterior import posterior
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats

Fitter = Callable[[LifeTable, str, str], Fit]


def fitted(question: Question, table: LifeTable, fitter: Fitter = fit_model) -> Fit:
    """The question's model on its selected table: the precomputed fit, if there is one."""
    require_deaths(table)
    model = question.model or default_model(table)
    if model == SPLINE:
        message = "The spline has no parameters: it serves `decompose` with Vaupel-Zhang's method."
        raise ChoiceError("model", message)
    timing = question.timing or default_timing(table)
    said = notes.on_counts(table)
    if timing == "start" and not law_of(model).regular_at_birth:
        timing = "interval"
        said.append(notes.interval_only(model))
    stored = stored_fits.find(table, model, timing)
    fit = stored or fitter(table, model, timing)
    if table.stand_in:
        said.append(notes.STORED_FIT if stored else notes.STAND_IN_FIT)
    said += notes.on_failures(fit)
    return replace(fit, notes=tuple(said), to_stand_in=table.stand_in and not stored)


def with_intervals(question: Question, fit: Fit) -> Fit:
    """The fit with the bootstrap's or the posterior's intervals, if the question asks for them."""
    if question.bootstrap and question.posterior:
        raise ChoiceError("posterior", "Choose the bootstrap or the posterior, not both.")
    if question.bootstrap:
        found = bootstrap(fit, question.bootstrap, question.seed)
        return replace(found, notes=(*fit.notes, *notes.on_replicates(found)))
    if not question.posterior:
        return fit
    # On graduated counts the stored draws are the only ones from real deaths, whatever the seed.
    stored = stored_fits.find(fit.table, fit.model, fit.timing, "posterior")
    if stored and (fit.table.stand_in or not question.seed):
        return replace(stored, notes=fit.notes)
    found = posterior(fit, question.seed)
    said = [notes.STAND_IN, notes.STAND_IN_FIT] if fit.table.stand_in else list(fit.notes)
    return replace(found, notes=(*said, *notes.on_chains(found)), to_stand_in=fit.table.stand_in)


def mixture_of(question: Question, table: LifeTable, fit: Fit, ages: Floats) -> Mixture:
    weights = question.weights or default_weights(fit.timing)
    return Mixture.of(table, ages, fit.curves(ages, since=table.breaks[0]), weights)
