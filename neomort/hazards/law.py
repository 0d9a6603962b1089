"""What a hazard law declares, and what follows from that for any law."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from neomort.arrays import Floats
from neomort.hazards.quadrature import Mesh


@dataclass(frozen=True)
class Parameter:
    name: str
    log: bool = False  # positive, and estimated as its logarithm
    low: float = -np.inf
    high: float = np.inf
    # Values to try, for a parameter in which the likelihood is not concave.
    scan: tuple[float, ...] = ()
    # An estimate below this is as good as zero, and is reported as a boundary.
    negligible: float = -np.inf

    def to_working(self, value: float) -> float:
        if not self.log:
            return value
        return float(np.log(value)) if value > 0 else -np.inf


@dataclass(frozen=True)
class Law:
    """Each function takes ages and then the parameters, which broadcast against the ages.

    The first parameter sets the level: on its working scale it adds to the log hazard.
    """

    name: str
    parameters: tuple[Parameter, ...]
    log_hazard: Callable[..., Floats]
    log_slope: Callable[..., Floats]  # of the log hazard in age
    gradient: Callable[..., Sequence[Floats | float]]  # of the log hazard in the working parameters
    start: tuple[float, ...]  # a shape to start fitting from; the level is set from the data
    # The hazard is smooth in log(age + shift), whatever the parameters.
    shift: float = 1.0

    @property
    def names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    def to_natural(self, working: Floats) -> Floats:
        values = working.copy()
        logs = [parameter.log for parameter in self.parameters]
        values[:, logs] = np.exp(values[:, logs])
        return values

    # In the three methods below, `values` is strata × parameters and the result strata × ages.

    def hazard(self, ages: Floats, values: Floats) -> Floats:
        return np.exp(self.log_hazard(ages, *values.T[:, :, None]))

    def slope(self, ages: Floats, values: Floats) -> Floats:
        return self.hazard(ages, values) * self.log_slope(ages, *values.T[:, :, None])

    def cumulative(self, ages: Floats, values: Floats, since: float = 0.0) -> Floats:
        """By quadrature, which unlike the closed forms is stable for parameters of any sign."""
        breaks, position = np.unique(np.append(ages, since), return_inverse=True)
        totals = np.zeros((len(values), len(breaks)))
        if len(breaks) > 1:
            mesh = Mesh(breaks, self.shift, order=8)
            totals[:, 1:] = np.cumsum(mesh.integrate(self.hazard(mesh.nodes, values)), axis=1)
        return totals[:, position[:-1]] - totals[:, position[-1:]]
