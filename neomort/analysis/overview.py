"""Everything that the Explore page shows of one selection, before any drawing."""

from dataclasses import dataclass

import numpy as np

from neomort.analysis import notes
from neomort.analysis.defaults import with_model
from neomort.analysis.fits import Fitter, fitted, mixture_of
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of, with_steps
from neomort.analysis.tables import require_deaths
from neomort.decomposition.kitagawa import Steps
from neomort.decomposition.vaupel_zhang import Mixture
from neomort.errors import FitError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, MONTH, SAME_AGE, YEAR, AgeScale
from neomort.util.arrays import Floats

# Where curves are computed and the age slider stops: dense where the hazard is steep.
_DAYS = np.concatenate(
    [
        [HOUR],
        np.arange(0, 10) / 10,
        np.arange(1, 3, 0.25),
        np.arange(3, 7, 0.5),
        np.arange(7, 28),
        np.arange(28, 470, 7),
        np.arange(480, 1825, 30),
        np.arange(5, 131) * YEAR,
    ]
)


class NoFit(Exception):
    """Raised by a fitter that has no fit yet. All that needs none is then shown without it."""


@dataclass(frozen=True)
class Exploration:
    table: LifeTable
    timing: str
    interval_names: list[str]  # of those that Kitagawa's steps join
    steps: Steps
    ages: Floats
    mixture: Mixture | None  # at `ages`; None where the model has no estimate
    no_fit: str  # and why not
    notes: tuple[str, ...]


def explore(question: Question, table: LifeTable, focus: float, fitter: Fitter) -> Exploration:
    require_deaths(table)
    ranges, intervals = steps_of(with_steps(question, table), table)
    steps = Steps.of(ranges, intervals)
    ages = ages_drawn(table, *steps.ages, focus)
    remarks = [*notes.on_strata(table), *notes.on_absent_strata(steps, table)]

    names = [table.scale.interval(*ranges.breaks[j : j + 2]) for j in intervals]
    try:
        fit = fitted(question, table, fitter)
    except NoFit as reason:
        timing = str(with_model(question, table).timing)
        return Exploration(table, timing, names, steps, ages, None, str(reason), tuple(remarks))
    if not fit.law.regular_at_birth:  # its curves begin just after
        ages = ages[table.scale.to_days(ages) > 0]
    remarks += [note for note in fit.notes if note == notes.interval_only(fit.model)]
    try:
        mixture, no_fit = mixture_of(question, table, fit, ages), ""
        remarks += notes.on_curves(fit)
    except FitError as error:
        mixture, no_fit = None, str(error)
    return Exploration(table, fit.timing, names, steps, ages, mixture, no_fit, tuple(remarks))


def ages_drawn(table: LifeTable, *required: float) -> Floats:
    """Return the ages at which to draw a table's curves, with those required among them."""
    first, end = table.ends
    # A table in days ends on its last day, and one in months or years on a round age.
    last = max(table.starts[-1], end - 1) if end % MONTH else end
    return curve_ages(table.scale, np.array([*required, first, last]))


def curve_ages(scale: AgeScale, required: Floats) -> Floats:
    """Return the ages required, and the usual ones between them."""
    first, last = required.min(), required.max()
    usual = np.arange(first, last) if scale.origin else _DAYS
    usual = usual[(usual > first) & (usual < last)]
    apart = np.abs(usual[:, None] - required).min(axis=1) > SAME_AGE
    return np.union1d(usual[apart], required)
