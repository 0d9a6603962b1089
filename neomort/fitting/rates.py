"""What a law predicts for each interval of a table, in either timing."""

import numpy as np

from neomort.arrays import Floats
from neomort.hazards import Law
from neomort.hazards.quadrature import Mesh

TIMINGS = "start", "interval"
# With a closed form only survival is integrated, and it can be steep just after birth.
_CLOSE_TO_BIRTH = 1e-9


class Rates:
    """Parameters are arrays of strata × parameters, on their working scales."""

    def __init__(self, law: Law, days: Floats, timing: str) -> None:
        self.law, self._days = law, days
        shift = _CLOSE_TO_BIRTH if law.integral else law.shift
        self.mesh = Mesh(days, shift, order=4) if timing == "interval" else None
        self.ages = self.mesh.nodes if self.mesh else days[:-1]

    def log_rates(self, working: Floats) -> Floats:
        """Strata × intervals."""
        values = self.law.to_natural(working).T[:, :, None]
        if self.mesh is None:
            return self.law.log_hazard(self.ages, *values)
        if self.law.integral is None:
            return self._by_quadrature(self.mesh, self.law.log_hazard(self.ages, *values), None)[0]
        cumulative = self.law.integral(np.append(self._days, self.ages), *values)
        at_breaks, at_nodes = np.split(cumulative, [len(self._days)], axis=1)
        lived = self.mesh.integrate(np.exp(at_breaks[:, self.mesh.intervals] - at_nodes))
        return np.log(-np.expm1(-np.diff(at_breaks)) / lived)

    def with_gradient(self, working: Floats) -> tuple[Floats, Floats]:
        """The gradient has parameters as a first axis, and one row if all strata share it."""
        if self.law.gradient is None:
            return self._by_differences(working)
        values = self.law.to_natural(working).T[:, :, None]
        log_hazard = self.law.log_hazard(self.ages, *values)
        terms = self.law.gradient(self.ages, *values)
        gradient = np.stack(np.broadcast_arrays(self.ages[None], *terms)[1:])
        if self.mesh is None:
            return log_hazard, gradient
        return self._by_quadrature(self.mesh, log_hazard, gradient)

    def _by_differences(self, working: Floats) -> tuple[Floats, Floats]:
        count, size = working.shape
        nudges = np.array([parameter.nudge for parameter in self.law.parameters])
        moves = np.concatenate([np.zeros((1, size)), np.diag(nudges), -np.diag(nudges)])
        found = self.log_rates((working + moves[:, None]).reshape(-1, size))
        (centre,), up, down = np.split(found.reshape(len(moves), count, -1), [1, size + 1])
        return centre, (up - down) / (2 * nudges[:, None, None])

    @staticmethod
    def _by_quadrature(
        mesh: Mesh, log_hazard: Floats, gradient: Floats | None
    ) -> tuple[Floats, Floats]:
        """The interval's rate is ∫hS / ∫S, with S counted from the interval's start."""
        hazard = np.exp(log_hazard)
        alive = np.exp(-mesh.accumulate(hazard))
        dying = hazard * alive
        lived, died = mesh.integrate(alive), mesh.integrate(dying)
        if gradient is None:
            return np.log(died / lived), np.empty(0)
        cumulative_gradient = mesh.accumulate(hazard * gradient)
        return np.log(died / lived), (
            mesh.integrate(dying * (gradient - cumulative_gradient)) / died
            + mesh.integrate(alive * cumulative_gradient) / lived
        )
