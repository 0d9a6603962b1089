"""The table that a cohort would have given, had everyone been watched from birth to death.

Losses and late entry shift exposure between strata, and that is no selection. So the methods
weight strata by births × time lived per birth, which is the exposure of a closed cohort.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import exprel

from neomort.decomposition.within import Course, carried_on, powers_of
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Mask, ratio

_ROUNDING = 1e-9
_CUT_SHORT = 0.99  # of the time that those at risk would have lived
_EDGE = 0.01  # the part of a group that those who die earliest in it still live
_DECAYS = np.append(0, np.geomspace(1e-3, 1e4, 200))


def closed(table: LifeTable, unseen: float = 1.0, shaped: bool = True) -> LifeTable:
    """Return the closed cohort with the table's rates. A closed table is returned as it is.

    Where nobody of a stratum was watched, it keeps its risk relative to the others, times `unseen`.
    If `shaped`, the hazard inside wide intervals follows their neighbours; else it is constant.
    """
    if is_closed(table) and not unplaced(table).any():
        return table
    widths, reached = np.diff(table.breaks), table.survival[:, :-1]
    rates = ratio(table.deaths, table.exposure, 0)
    # Survival is lost for good where the last one at risk died, though others came later.
    staying = np.where(reached > 0, ratio(table.survival[:, 1:], reached), np.exp(-rates * widths))
    lived = np.where(
        reached > 0, ratio(table.time_lived, reached), widths * exprel(-rates * widths)
    )
    if shaped:
        staying, lived = _shaped(table, staying, lived)
    if (missing := unwatched(table)).any():
        increments = unseen * _proportional_rates(table, ~missing) * widths
        staying = np.where(missing, np.exp(-increments), staying)
        lived = np.where(missing, widths * exprel(-increments), lived)
    survival = table.survival[:, :1] * np.insert(np.cumprod(staying, axis=1), 0, 1, axis=1)
    time_lived = survival[:, :-1] * lived * table.exposure.any(axis=0)
    return _cohort(table, _births(table, survival), survival, time_lived)


def exposure_at_rates(table: LifeTable, cohort: LifeTable) -> Floats:
    """Return the exposure on which the table's own deaths have the closed cohort's rates."""
    known = (table.deaths > 0) & (cohort.deaths > 0) & (cohort is not table)
    return np.where(known, table.deaths * ratio(cohort.exposure, cohort.deaths), table.exposure)


def is_closed(table: LifeTable) -> bool:
    """Tell whether exposure is what the births would live, with nobody lost and nobody joining."""
    whole = table.births[:, None] * table.time_lived
    return np.allclose(table.exposure, whole, rtol=_ROUNDING, atol=0)


def unplaced(table: LifeTable) -> Mask:
    """Tell which intervals' exposure is a guess that a wide group's midpoint would get wrong.

    In a single day the midpoint does as well as any curve.
    """
    if not table.imputed_exposure:
        return np.zeros(len(table.starts), dtype=bool)
    return _finest_widths(table)[0] * table.scale.days_per_unit > 1


def unwatched(table: LifeTable) -> Mask:
    """Tell where a stratum's rate is unknown: some were alive, but none of them was watched."""
    watched = table.exposure > 0
    watched_later = np.cumsum(watched[:, ::-1], axis=1)[:, ::-1] > watched
    alive = (table.survival[:, :-1] > 0) | watched_later
    wiped_out = watched & watched_later & (table.deaths >= table.at_risk * (1 - _ROUNDING))
    return (
        ((alive & ~watched) | wiped_out) & watched.any(axis=0) & watched.any(axis=1, keepdims=True)
    )


def cut_short(table: LifeTable) -> Mask:
    """Tell where some were watched for only a part of an interval that is wider than a day."""
    wide = np.diff(table.scale.to_days(table.breaks)) > 1
    whole = table.at_risk * ratio(table.time_lived, table.survival[:, :-1], 0)
    return wide & (table.exposure > 0) & (table.exposure < _CUT_SHORT * whole)


def with_deaths_at(table: LifeTable, choices: Iterable[Mask]) -> Iterator[LifeTable]:
    """Yield closed cohorts whose deaths come late in the cells chosen, and else early."""
    cohort, (first, widest) = closed(table), _finest_widths(table)
    dying, surviving = -np.diff(cohort.survival), cohort.survival[:, 1:] * np.diff(table.breaks)
    # Deaths that were left at the midpoints of their groups can move by only half of one.
    slack = dying * np.where(first * table.scale.days_per_unit > 1, widest, widest / 2)
    least = np.maximum(surviving + _EDGE * slack, cohort.time_lived - slack)
    most = np.minimum(surviving + dying * np.diff(table.breaks), cohort.time_lived + slack)
    for late in choices:
        time_lived = np.where(cohort.time_lived > 0, np.where(late, most, least), 0)
        yield _cohort(table, cohort.births, cohort.survival, time_lived)


def _finest_widths(table: LifeTable) -> tuple[Floats, Floats]:
    """Return the first and the largest width of the groups that each interval was merged from."""
    breaks = table.breaks if table.unmerged_breaks is None else table.unmerged_breaks
    edges = np.searchsorted(breaks, table.breaks)
    widths = np.diff(breaks[: edges[-1] + 1])
    return widths[edges[:-1]], np.maximum.reduceat(widths, edges[:-1])


def _shaped(table: LifeTable, staying: Floats, lived: Floats) -> tuple[Floats, Floats]:
    """Return the chance of staying alive and the time lived, with wide intervals' hazards bent."""
    guessed, partial = unplaced(table), cut_short(table)
    if table.imputed_exposure:  # its losses are at mid-interval, and nothing says otherwise
        partial[:] = False
    intervals = np.flatnonzero(guessed | partial.any(axis=0)).tolist()
    if not intervals:
        return staying, lived
    days, unit = table.scale.to_days(table.breaks), table.scale.days_per_unit
    deaths, known = table.effective().deaths, (staying > 0) & (table.exposure > 0)
    increments, lived = -np.log(np.where(staying > 0, staying, 1)), lived.copy()
    for _ in range(2 if partial.any() else 1):  # the shape depends on the corrected increments
        powers = powers_of(days, increments, deaths, known)
        for j in intervals:
            course, cut = Course.of(days[j], days[j + 1], powers[:, j]), partial[:, j] & known[:, j]
            if cut.any():
                mean = course.mean_hazard(_watched(table, j, course.ages)) * unit
                cut &= mean > 0
                increments[cut, j] = table.rates[cut, j] / mean[cut]
            own = increments[:, j]
            if (extinct := staying[:, j] == 0).any():  # its hazard is at least high enough for that
                least = np.log1p(deaths[:, j]) + np.euler_gamma
                if j:
                    before = days[j - 1 : j + 2], increments[:, j - 1], powers[:, j]
                    least = np.maximum(least, carried_on(*before))
                own = np.where(extinct, least, own)
            lived[:, j] = np.where(cut | guessed[j], course.time_lived(own) / unit, lived[:, j])
    return np.where(staying > 0, np.exp(-increments), 0), lived


def _watched(table: LifeTable, j: int, days: Floats) -> Floats:
    """Return, up to a factor, how many of each stratum were at risk at these ages of interval j."""
    if finer := table.follow_up:
        pieces = np.searchsorted(table.scale.to_days(finer.breaks), days) - 1
        return finer.exposure[:, pieces] / np.diff(finer.breaks)[pieces]
    # Losses come at a steady rate. Where some join, the two may cancel, so neither is assumed.
    start, end = table.scale.to_days(table.breaks[j : j + 2])
    part = ratio(table.exposure[:, j], table.at_risk[:, j] * np.diff(table.breaks)[j], 1)
    decay = np.interp(-part, -exprel(-_DECAYS), _DECAYS)
    decay[_joining(table)[:, 1:].any(axis=1)] = 0
    return np.exp(-decay[:, None] * (days - start) / (end - start))


def _proportional_rates(table: LifeTable, seen: Mask) -> Floats:
    """Return rates that are the product of a stratum's risk and an age's, as those seen suggest."""
    sample = table.effective()
    deaths, exposure = sample.deaths * seen, sample.exposure * seen
    risks = np.ones(len(deaths))
    for _ in range(10):
        by_age = ratio(deaths.sum(axis=0), risks @ exposure, 0)
        risks = (deaths.sum(axis=1) + 0.5) / (exposure @ by_age + 0.5)
    return risks[:, None] * by_age


def _joining(table: LifeTable) -> Floats:
    """Return how many come under observation at the start of each interval, net of losses."""
    left = np.insert((table.at_risk - table.deaths)[:, :-1], 0, 0, axis=1)
    return np.where(table.at_risk > left * (1 + 1e-3), table.at_risk - left, 0)


def _births(table: LifeTable, survival: Floats) -> Floats:
    """Return the births, with those who died before their stratum's late entrants were seen."""
    joining = _joining(table)
    births = np.where(table.births > 0, table.births, joining.sum(axis=1))
    late = (births > table.at_risk[:, 0]) & (survival[:, 0] == 1)
    at_entry = ratio((joining * survival[:, :-1]).sum(axis=1), joining.sum(axis=1), 1)
    return births / np.where(late & (at_entry > 0), at_entry, 1)


def _cohort(table: LifeTable, births: Floats, survival: Floats, time_lived: Floats) -> LifeTable:
    return replace(
        table,
        at_risk=births[:, None] * survival[:, :-1],
        deaths=births[:, None] * np.where(time_lived > 0, survival[:, :-1] - survival[:, 1:], 0),
        exposure=births[:, None] * time_lived,
        births=births,
        survival=survival,
        time_lived=time_lived,
        imputed_exposure=False,
        open_cohort=False,
        follow_up=None,
    )
