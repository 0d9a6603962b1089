"""Which parts of its age groups a cohort was watched in.

With censoring or late entry, a wide group's rate leans towards the hazard of the ages at which
most were watched. Such a group is split into parts, each with a weight. A merged table knows its
parts' exposure. Otherwise the share under watch is estimated from the numbers at risk at the
group's two ends, and from its exposure. An open last group is split too, far past its last break.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import beta, exprel

from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR, YEAR
from neomort.lifetable.follow_up import FollowUp
from neomort.lifetable.survival import OLDEST_AGE, is_cut_short
from neomort.util.arrays import Floats, Indices, Mask, ratio

# The bounds of a group's parts, as fractions of it. Hazards and losses are steepest early on.
_PARTS = np.array([0, 0.002, 0.005, 0.012, 0.025, 0.05, *np.linspace(0.1, 1, 10)])
_OPEN_PARTS = np.linspace(0, 1, 61) ** 1.5
_OPEN_LIFETIMES = 20  # an open group is followed for this many of its life expectancies
_POWERS = np.append(0, np.geomspace(0.01, 500, 100))
_MIN_LEAN = 0.005  # the share unwatched, times the relative width, that is worth a correction
_MAX_PART = 0.4  # of a merged group; a wider part hides most of the losses inside itself
_ALL = 0.999  # of those at risk, allowing for rounded counts


class Watch(NamedTuple):
    days: Floats  # the parts' bounds
    firsts: Indices  # each group's first part
    weights: Floats  # strata × parts, adding up to 1 in each group
    # For each group: its weights are shares under watch, which survival has yet to thin out.
    estimated: Mask

    @classmethod
    def whole(cls, days: Floats) -> "Watch":
        """Return groups that are one part each."""
        count = len(days) - 1
        return cls(days, np.arange(count), np.ones((1, count)), np.zeros(count, dtype=bool))

    @property
    def groups(self) -> Indices:
        """Return the group of each part."""
        return np.repeat(np.arange(len(self.firsts)), np.diff([*self.firsts, len(self.days) - 1]))


def watch_of(table: LifeTable) -> Watch | None:
    """Return the groups' parts and their weights, or None if no group needs any."""
    days, count = table.scale.to_days(table.breaks), len(table.starts)
    finer = table.follow_up
    if finer and len(finer.exposure) != len(table.strata):
        finer = None
    if finer and table.imputed_exposure:
        return None  # the merged table's own survival has allowed for the losses
    merged = _merged(table, finer) if finer else {}
    parts, known = _estimated(table, days) | merged, np.isin(np.arange(count), list(merged))
    if table.open_ended and not table.imputed_exposure:
        parts[count - 1] = _open_group(table, days[-2])
        known[-1] = False
    if not parts:
        return None

    whole = np.ones((len(table.strata), 1))
    bounds, weights = zip(
        *(parts.get(j, (days[j : j + 2], whole)) for j in range(count)), strict=True
    )
    return Watch(
        np.concatenate([*(each[:-1] for each in bounds), bounds[-1][-1:]]),
        np.cumsum([0, *(each.shape[1] for each in weights[:-1])]),
        np.hstack([ratio(w, w.sum(axis=1, keepdims=True), 1 / w.shape[1]) for w in weights]),
        np.isin(np.arange(count), list(parts)) & ~known,
    )


def _merged(table: LifeTable, finer: FollowUp) -> dict[int, tuple[Floats, Floats]]:
    """Return the parts of each group that was merged from much narrower ones."""
    found = {}
    for j, (first, last) in enumerate(pairwise(np.searchsorted(finer.breaks, table.breaks))):
        bounds = table.scale.to_days(finer.breaks[first : last + 1])
        if np.diff(bounds).max() < _MAX_PART * (bounds[-1] - bounds[0]):
            found[j] = bounds, finer.exposure[:, first:last]
    return found


def _open_group(table: LifeTable, start: float) -> tuple[Floats, Floats]:
    """Split an open group, in which those who do not die are lost at a constant rate."""
    deaths, exposure = table.deaths[:, -1], table.exposure[:, -1] * table.scale.days_per_unit
    leaving = np.maximum(table.at_risk[:, -1], deaths)
    reach = _OPEN_LIFETIMES * ratio(exposure, leaving, 0).max()
    length = max(min(reach, OLDEST_AGE - start), table.scale.to_days(table.breaks[-1:])[0] - start)
    times = length * _OPEN_PARTS
    loss = ratio(leaving - deaths, exposure, 0)[:, None]
    widths = np.diff(times)
    return start + times, np.exp(-loss * times[:-1]) * widths * exprel(-loss * widths)


def _estimated(table: LifeTable, days: Floats) -> dict[int, tuple[Floats, Floats]]:
    """Split each group whose rate may lean, and weight its parts by the share under watch."""
    mean, first, last = _under_watch(table)
    # How much a hazard can change in a group: like a power of age, or e-fold in ten years.
    width = np.maximum(np.diff(np.log(days + HOUR)), np.diff(days) / (10 * YEAR)).clip(max=1)
    lean = np.where((first == 1) & (last == 1), 0, np.abs(1 - mean)) * width
    leaning = (lean * table.deaths).sum(axis=0) > _MIN_LEAN * table.deaths.sum(axis=0)
    middles = (_PARTS[1:] + _PARTS[:-1]) / 2
    found = {}
    for j in np.flatnonzero(leaning):
        a, z = first[:, j, None], last[:, j, None]
        # Entrants come in as u^p, and leavers stay as (1-u)^p, with the p that gives the exposure.
        means = a * z + (a + z - 2 * a * z) / (_POWERS + 1)
        means = means + (1 - a) * (1 - z) * beta(_POWERS + 1, _POWERS + 1)
        power = _POWERS[np.abs(means - mean[:, j, None]).argmin(axis=1), None]
        watched = (a + (1 - a) * middles**power) * (z + (1 - z) * (1 - middles) ** power)
        bounds = days[j] + _PARTS * (days[j + 1] - days[j])
        found[int(j)] = bounds, watched * np.diff(_PARTS)
    return found


def _under_watch(table: LifeTable) -> tuple[Floats, Floats, Floats]:
    """Return the share of each cell's living who are watched: on average, first and last."""
    at_risk, deaths, widths = table.at_risk, table.deaths, np.diff(table.breaks)
    if table.imputed_exposure:
        mean = ratio(table.exposure / widths + deaths / 2, at_risk, 1)
    else:
        each = widths * exprel(-widths * ratio(deaths, table.exposure, 0))
        mean = ratio(table.exposure, at_risk * each, 1)
    first, last = np.ones_like(mean), np.ones_like(mean)
    carried = ratio(at_risk[:, 1:], at_risk[:, :-1] - deaths[:, :-1], 1)
    carried[(carried > _ALL) & (carried < 1 / _ALL)] = 1
    # Records count entrants among those at risk; a table with more exposure than that does not.
    uncounted = (table.exposure * _ALL > at_risk * widths).any(axis=1, keepdims=True)
    last[:, :-1] = np.where(uncounted, carried, carried.clip(max=1))
    first[:, 1:] = np.where(uncounted, 1, 1 / carried.clip(1))

    # No count shows the table's two outer ends, so there the change is taken to be steady.
    short = is_cut_short(table.breaks, at_risk, deaths, table.exposure)
    if len(widths) > 1:
        entering = short[:, 0] & ((last[:, 0] == 1) | (first[:, 1] < 1))
        first[entering, 0] = _steady_end(mean[:, 0], last[:, 0]).clip(max=1)[entering]
        short[:, -1] |= last[:, -2] != 1
    ending = np.minimum(
        _steady_end(mean[:, -1], first[:, -1]), np.where(np.ravel(uncounted), np.inf, 1)
    )
    last[:, -1] = np.where(short[:, -1], ending, 1)
    # Early deaths take time from a group just as early losses do. Where more die than come or go,
    # exposure therefore says little, and the change is nearer to steady.
    steady = (1 + 2 * first + 2 * last + first * last) / 6
    passing, dying = (1 - first) ** 2 + (1 - last) ** 2, ratio(deaths, at_risk, 0) ** 2
    doubt = ratio(dying, dying + passing, 0) * (np.abs(1 - mean) > 1e-9)
    return mean + doubt * (steady - mean), first, last


def _steady_end(mean: Floats, other: Floats) -> Floats:
    """Return the share watched at one end, given the other's, if entries and exits are even."""
    return ((6 * mean - 2 * other - 1) / (other + 2)).clip(0)
