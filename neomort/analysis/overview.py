"""Everything that the Explore page shows of one selection, before any drawing."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from neomort.analysis import notes
from neomort.analysis.decompose.kitagawa import KITAGAWA
from neomort.analysis.decompose.vaupel_zhang import VAUPEL_ZHANG
from neomort.analysis.defaults import with_model
from neomort.analysis.fits import Fitter, fitted, mixture_of
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of, with_steps
from neomort.analysis.tables import require_deaths
from neomort.decomposition.closed_cohort import closed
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
# The browser gets every stratum at every age, so thousands of strata get fewer ages.
_MAX_CURVE_POINTS, _MIN_AGES = 50_000, 20
_MAX_EVEN_AGES = 180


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
    # For each step, and at each of `ages`: the statuses without hidden frailty, and with it.
    step_statuses: tuple[pd.DataFrame, ...]
    slope_statuses: tuple[pd.DataFrame, ...] = ()


def explore(question: Question, table: LifeTable, focus: float, fitter: Fitter) -> Exploration:
    require_deaths(table)
    plain = with_steps(question.without("variance"), table)
    ranges, intervals = steps_of(plain, table)
    steps, by_steps = Steps.of(closed(ranges), intervals), KITAGAWA.split(plain, table, fitter)
    ages = ages_drawn(table, *steps.ages, focus)
    unfitted = Exploration(
        table,
        str(with_model(question, table).timing),
        [table.scale.interval(*ranges.breaks[j : j + 2]) for j in intervals],
        steps,
        ages,
        mixture=None,
        no_fit="",
        notes=(*notes.on_cohorts(table), *by_steps.notes),
        step_statuses=by_steps.statuses_either_way(table),
    )
    try:
        fit = fitted(question, table, fitter)
    except NoFit as reason:
        return replace(unfitted, no_fit=str(reason))
    if not fit.law.regular_at_birth:  # its curves begin just after
        ages = ages[table.scale.to_days(ages) > 0]
    remarks = [note for note in fit.notes if note == notes.interval_only(fit.model)]
    seen = replace(unfitted, timing=fit.timing, ages=ages, notes=(*unfitted.notes, *remarks))
    try:
        mixture = mixture_of(question, table, fit, ages)
    except FitError as error:
        return replace(seen, no_fit=str(error))
    at_ages = replace(with_model(plain, table), at=tuple(ages))
    by_slopes = VAUPEL_ZHANG.split(at_ages, table, lambda *_: fit)
    return replace(
        seen,
        mixture=mixture,
        notes=(*seen.notes, *notes.on_curves(fit)),
        slope_statuses=by_slopes.statuses_either_way(table),
    )


def ages_drawn(table: LifeTable, *required: float) -> Floats:
    """Return the ages at which to draw a table's curves, with those required among them."""
    first, end = table.ends
    # A table in days ends on its last day, and one in months or years on a round age.
    last = max(table.starts[-1], end - 1) if end % MONTH else end
    max_ages = max(_MIN_AGES, _MAX_CURVE_POINTS // len(table.strata))
    return curve_ages(table.scale, np.array([*required, first, last]), max_ages)


def curve_ages(scale: AgeScale, required: Floats, max_ages: float = np.inf) -> Floats:
    """Return the ages required, and up to `max_ages` of the usual ones between them."""
    first, last = required.min(), required.max()
    usual = _DAYS
    if scale.origin:
        usual = np.arange(first, last)
    elif not scale.infancy and not scale.in_years and last > 28:  # the axis is linear
        usual = np.arange(np.ceil(first), last, np.ceil((last - first) / _MAX_EVEN_AGES))
    usual = usual[(usual > first) & (usual < last)]
    if len(usual) > max_ages:  # those nearest to even steps along the axis
        along = np.log1p(usual - first)
        even = np.linspace(0, along.max(), int(max_ages))
        usual = usual[np.abs(along[:, None] - even).argmin(axis=0)]
    apart = np.abs(usual[:, None] - required).min(axis=1) > SAME_AGE
    return np.union1d(usual[apart], required)
