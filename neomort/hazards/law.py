"""What a hazard law declares, and what follows from that for any law."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from neomort.hazards.parameter import Parameter
from neomort.hazards.quadrature import integral
from neomort.util.arrays import Floats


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
    # The hazard is smooth in log(age + shift), whatever the parameters.
    shift: float = 1.0
    # A hazard that can be zero or infinite at birth cannot be compared with deaths there.
    regular_at_birth: bool = True
    within: tuple[str, ...] = ()  # the next laws of which it is a special or limiting case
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
