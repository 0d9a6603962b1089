"""Questions answered: the steps that the Python API, the command line and the pages share."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from neomort import notes, selection, stored_fits
from neomort.arrays import Floats
from neomort.decomposition.kitagawa import Steps, kitagawa
from neomort.decomposition.vaupel_zhang import Mixture, vaupel_zhang
from neomort.errors import ChoiceError
from neomort.fitting import Fit, fit_model, law_of
from neomort.fitting.bootstrap import bootstrap
from neomort.fitting.posterior import posterior
from neomort.lifetable import LifeTable
from neomort.question import Question

Fitter = Callable[[LifeTable, str, str], Fit]


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A change in mortality, split into a direct part and selection."""

    method: str
    notes: tuple[str, ...]
    _frame: pd.DataFrame

    def __repr__(self) -> str:
        return "\n".join([self._frame.to_string(index=False), *self.notes])

    def to_frame(self) -> pd.DataFrame:
        """One row for each step (Kitagawa) or age (Vaupel-Zhang). Shares are in percent."""
        return self._frame.copy()


def fitted(question: Question, table: LifeTable, fitter: Fitter = fit_model) -> Fit:
    """The question's model on its selected table: the precomputed fit, if there is one."""
    selection.require_deaths(table)
    model = question.model or selection.default_model(table)
    timing = question.timing or selection.default_timing(table)
    said = notes.on_counts(table)
    if timing == "start" and not law_of(model).regular_at_birth:
        timing = "interval"
        said.append(notes.interval_only(model))
    stored = stored_fits.find(table, model, timing)
    fit = stored or fitter(table, model, timing)
    if table.graduated:
        said.append(notes.STORED_FIT if stored else notes.GRADUATED_FIT)
    said += notes.on_failures(fit)
    return replace(fit, notes=tuple(said), to_graduated=table.graduated and not stored)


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
    if stored and (fit.table.graduated or not question.seed):
        return replace(stored, notes=fit.notes)
    found = posterior(fit, question.seed)
    said = [notes.GRADUATED, notes.GRADUATED_FIT] if fit.table.graduated else list(fit.notes)
    return replace(found, notes=(*said, *notes.on_chains(found)), to_graduated=fit.table.graduated)


def mixture(question: Question, table: LifeTable, fit: Fit, ages: Floats) -> Mixture:
    weights = question.weights or selection.default_weights(fit.timing)
    return Mixture.of(table, ages, fit.curves(ages, since=table.breaks[0]), weights)


def decomposed(question: Question, table: LifeTable) -> Decomposition:
    selection.require_deaths(table)
    method = _by_kitagawa if question.method == "kitagawa" else _by_vaupel_zhang
    frame, said = method(question, table)
    said = [*notes.on_counts(table), *notes.on_strata(table), *said]
    if frame["share"].isna().any():
        said.append("Where the total is zero, there is no share of it to give.")
    return Decomposition(question.method, tuple(said), frame)


def _by_kitagawa(question: Question, table: LifeTable) -> tuple[pd.DataFrame, list[str]]:
    steps = Steps.of(table, selection.kitagawa_intervals(table, question.at))
    said = notes.on_absent_strata(steps, table)
    if question.model or question.timing or question.weights:
        said.append("Kitagawa's method uses the rates alone: model, timing and weights are unused.")
    return kitagawa(steps, question.frailty, question.measure), said


def _by_vaupel_zhang(question: Question, table: LifeTable) -> tuple[pd.DataFrame, list[str]]:
    if question.measure != "mean":
        message = f"Only Kitagawa's method decomposes the measure {question.measure!r}."
        raise ChoiceError("measure", message)
    ages = np.array(question.at) if question.at else selection.default_ages(table)
    selection.require_inside(table, ages, "at")
    fit = fitted(question, table)
    frame = vaupel_zhang(mixture(question, table, fit, ages), question.frailty)
    weights = question.weights or selection.default_weights(fit.timing)
    said = [f"Hazards from the {fit.model} model, {fit.timing} timing, weighted by {weights}."]
    said += [note for note in fit.notes if note == notes.STORED_FIT]
    return frame, said + notes.on_curves(fit)
