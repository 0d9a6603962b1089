"""Survival, and the time lived per birth, from counts."""

import numpy as np

from neomort.util.arrays import Floats, Mask, ratio


def is_cut_short(breaks: Floats, at_risk: Floats, deaths: Floats, exposure: Floats) -> Mask:
    """Where even those who lived were not all watched for the whole interval."""
    return exposure < (at_risk - deaths) * np.diff(breaks) * (1 - 1e-9)


def survival_of(
    breaks: Floats, at_risk: Floats, deaths: Floats, exposure: Floats, cut_short: Mask
) -> tuple[Floats, Floats]:
    """Survival at each break, from 1, and the time that each who begins an interval lives in it."""
    # Censoring cuts exposure short, so there the rate speaks for the whole interval.
    widths, rates = np.diff(breaks), ratio(deaths, exposure, 0)
    uncensored_time = widths / (1 + widths * rates / 2)
    time_each = np.where(cut_short | (at_risk == 0), uncensored_time, ratio(exposure, at_risk, 0))
    dying = np.where(cut_short, rates * time_each, ratio(deaths, at_risk, 0))
    return np.insert(np.cumprod(1 - dying.clip(0, 1), axis=1), 0, 1, axis=1), time_each
