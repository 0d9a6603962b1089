"""Exact intervals for death rates."""

import numpy as np
from scipy.special import gammaincinv

from neomort.util.arrays import Floats, ratio


def exact_interval(deaths: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """Return Garwood's 95% interval: from 0 without deaths, and missing without exposure."""
    low = np.where(deaths > 0, gammaincinv(np.where(deaths > 0, deaths, 1), 0.025), 0)
    high = gammaincinv(deaths + 1, 0.975)
    return ratio(low, exposure), ratio(high, exposure)
