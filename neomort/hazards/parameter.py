"""A parameter: its limits, the scale on which it is estimated, and its meaning."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, logit


@dataclass(frozen=True)
class Scale:
    to_working: Callable[[Any], Any]
    to_natural: Callable[[Any], Any]
    domain: tuple[float, float]


LINEAR = Scale(np.positive, np.positive, (-np.inf, np.inf))
LOG = Scale(np.log, np.exp, (0, np.inf))
LOG1P = Scale(np.log1p, np.expm1, (0, np.inf))  # spans orders of magnitude, yet reaches 0
LOGIT = Scale(logit, expit, (0, 1))


@dataclass(frozen=True)
class Parameter:
    name: str
    typical: float  # where fits and sliders start
    span: tuple[float, float]  # the values worth a slider; above 0, they are spaced by ratio
    meaning: str
    unit: str = ""
    scale: Scale = LINEAR
    low: float = -np.inf
    high: float = np.inf
    # Values to start from, for a parameter in which the likelihood is not concave.
    scan: tuple[float, ...] = ()
    # For a frailty's parameter, values that keep the population close to its baseline.
    mild: tuple[float, ...] = ()
    # An estimate below this is as good as zero, and is reported as a boundary.
    negligible: float = -np.inf
    either_sign: bool = False  # the span is mirrored below zero
    # A law's levels, raised together on their working scales, multiply a low hazard.
    level: bool = False
    prior: tuple[float, float] | None = None  # the mean and deviation of a normal, when working
    derived: tuple[tuple[str, Callable[[Any], Any]], ...] = ()  # named figures that it stands for

    def to_working(self, value: float) -> float:
        with np.errstate(divide="ignore"):
            return float(self.scale.to_working(np.clip(value, *self.scale.domain)))


def level(
    name: str = "a", meaning: str = "The hazard at birth", typical: float = 0.0025
) -> Parameter:
    return Parameter(name, typical, (1e-6, 1), meaning, "per day", LOG, level=True)
