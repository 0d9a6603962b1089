"""Survival, and the time lived per birth, from counts."""

import numpy as np
from scipy.special import exprel

from neomort.lifetable.ages import YEAR
from neomort.util.arrays import Floats, Mask, ratio

OLDEST_AGE = 130 * YEAR  # nobody in an open last group outlives it
# Below this chance of dying, losses that exposure does not reveal move it by under a twentieth.
_HIGH_RISK = 0.1


def is_cut_short(breaks: Floats, at_risk: Floats, deaths: Floats, exposure: Floats) -> Mask:
    """Tell where even those who lived were not all watched for the whole interval."""
    return exposure < (at_risk - deaths) * np.diff(breaks) * (1 - 1e-9)


def at_risk_from(breaks: Floats, deaths: Floats, exposure: Floats) -> Floats:
    """Return how many must begin each interval to live its exposure at a constant hazard."""
    widths = np.diff(breaks)
    return np.maximum(exposure / (widths * exprel(-widths * ratio(deaths, exposure, 0))), deaths)


def survival_of(
    breaks: Floats,
    at_risk: Floats,
    deaths: Floats,
    exposure: Floats,
    censored: Floats | float = 0.0,
    imputed: bool = False,
) -> tuple[Floats, Floats]:
    """Return survival at each break, from 1, and the time lived in each interval per birth.

    The chance of dying is deaths over those at risk, unless some were watched for only a part of
    the interval. Then it is that of a constant hazard at the interval's rate, or the actuarial
    estimate if exposure was `imputed`.
    """
    widths, rates = np.diff(breaks), ratio(deaths, exposure, 0)
    dying = ratio(deaths, at_risk, 0)
    cut_short = is_cut_short(breaks, at_risk, deaths, exposure)
    partial = cut_short | (np.asarray(censored) > 0)
    passing = np.maximum(_passing(at_risk, deaths), censored)
    # Where many die, the time that they lose hides the time lost to censoring.
    partial |= (passing > 0) & (dying > _HIGH_RISK) & (widths > 1)
    if imputed:
        dying = np.where(partial, ratio(deaths, exposure / widths + deaths / 2, 0), dying)
    else:
        highest = np.where(cut_short, 1, ratio(deaths, np.maximum(at_risk - passing, deaths), 0))
        dying = np.where(partial, np.clip(-np.expm1(-rates * widths), dying, highest), dying)
    dying = dying.clip(0, 1)
    whole = np.where(deaths > 0, ratio(dying, rates, 0), widths)
    time_each = np.where(partial | (at_risk == 0), whole, ratio(exposure, at_risk, 0))
    survival = np.insert(np.cumprod(1 - dying, axis=1), 0, 1, axis=1)
    return survival, survival[:, :-1] * time_each


def _passing(at_risk: Floats, deaths: Floats) -> Floats:
    """Return how many of those at risk may have entered or left during each interval."""
    left = at_risk[:, :-1] - deaths[:, :-1] - at_risk[:, 1:]
    # Published counts are rounded, so they need not add up to the last one.
    left = np.where(np.abs(left) > 1e-3 * at_risk[:, :-1], left, 0)
    passing = np.zeros_like(at_risk)
    passing[:, :-1] += left.clip(0)
    passing[:, 1:] -= left.clip(None, 0)
    if left.size:  # no later count shows the last interval's losses, so they go on at their pace
        passing[:, -1] += at_risk[:, -1] * ratio(left[:, -1].clip(0), at_risk[:, -2], 0)
    return passing
