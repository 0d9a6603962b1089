"""What a hazard law declares, and what follows from that for any law."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from neomort.hazards.parameter import LINEAR, Parameter
from neomort.hazards.quadrature import integral
from neomort.util.arrays import Floats

_INFANCY = 550  # days, from the 23rd week of gestation to the first birthday


@dataclass(frozen=True)
class Law:
    """Each function takes ages and then the parameters, which broadcast against the ages.

    The browser draws `log_hazard` too, so it may call only functions that `expression` can trace.
    """

    name: str
    formula: str  # LaTeX
    parameters: tuple[Parameter, ...]
    log_hazard: Callable[..., Floats]
    log_slope: Callable[..., Floats]  # of the log hazard in age
    # Optional, and faster than the central differences and the quadrature that stand in for them:
    gradient: Callable[..., Sequence[Floats | float]] | None = None  # in the working parameters
    integral: Callable[..., Floats] | None = None  # the cumulative hazard
    log_linear: bool = False  # the log hazard is its gradient times the parameters
    # The hazard is smooth in log(age + shift), whatever the parameters.
    shift: float = 1.0
    # A hazard that can be zero or infinite at birth cannot be compared with deaths there.
    regular_at_birth: bool = True
    within: tuple[str, ...] = ()  # the next laws of which it is a special or limiting case
    baseline: "Law | None" = None  # of a frailty model, whose first parameters are the baseline's
    # Where two sets of values give one curve, this picks the usual one (strata × parameters).
    relabel: Callable[[Floats], Floats] | None = None

    @property
    def names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    def to_working(self, values: Sequence[float] | Floats) -> Floats:
        return np.array([p.to_working(v) for p, v in zip(self.parameters, values, strict=True)])

    def to_natural(self, working: Floats) -> Floats:
        columns = zip(self.parameters, working.T, strict=True)
        return np.column_stack([p.scale.to_natural(column) for p, column in columns])

    def nudges(self, oldest: float) -> Floats:
        """Return steps on the working scales that suit central differences up to this age."""
        steps = np.array([1e-6 if p.scale is LINEAR else 1e-5 for p in self.parameters])
        return steps * self.slowing(oldest)

    def slowing(self, oldest: float) -> Floats:
        """Return factors that fit the daily rates of change of infancy to a longer span of ages."""
        is_rate = [p.scale is LINEAR and p.unit in ("per day", "per week") for p in self.parameters]
        return np.where(is_rate, min(1, _INFANCY / oldest), 1)

    def integrate(self, ages: Floats, *parameters: Floats, since: float = 0.0) -> Floats:
        if self.integral:
            return self.integral(ages, *parameters) - self.integral(np.array([since]), *parameters)
        return integral(lambda x: np.exp(self.log_hazard(x, *parameters)), since, ages, self.shift)

    # In the three methods below, `values` is strata × parameters and the result strata × ages.

    def hazard(self, ages: Floats, values: Floats) -> Floats:
        return np.exp(self.log_hazard(ages, *values.T[:, :, None]))

    def slope(self, ages: Floats, values: Floats) -> Floats:
        return self.hazard(ages, values) * self.log_slope(ages, *values.T[:, :, None])

    def cumulative(self, ages: Floats, values: Floats, since: float = 0.0) -> Floats:
        return self.integrate(ages, *values.T[:, :, None], since=since)
