"""What a law predicts for each interval of a table."""

import numpy as np

from neomort.hazards import Law
from neomort.hazards.quadrature import Mesh
from neomort.util.arrays import Floats

TIMINGS = "start", "interval"
# With a closed form only survival is integrated, and it can be steep just after birth.
_CLOSE_TO_BIRTH = 1e-9


class Rates:
    """Parameters are arrays of strata × parameters, on their working scales.

    `kind` is a timing, or "cumulative" for the hazard added up over each interval.
    """

    def __init__(self, law: Law, days: Floats, kind: str) -> None:
        self.law, self._days, self._kind = law, days, kind
        # A declared gradient needs the hazard's quadrature; without one, a closed form is quicker.
        self._integral = None if law.gradient else law.integral
        shift = _CLOSE_TO_BIRTH if self._integral else law.shift
        self._mesh = Mesh(days, shift, order=4) if kind != "start" else None
        self.ages = self._mesh.nodes if self._mesh else days[:-1]

    def log_rates(self, working: Floats) -> Floats:
        """Return the log of what the law predicts, as strata × intervals."""
        values = self.law.to_natural(working).T[:, :, None]
        if self._mesh is None or self._integral is None:
            return self._from_hazard(self.law.log_hazard(self.ages, *values), np.empty((0, 1, 1)))[
                0
            ]
        at_breaks = self._integral(self._days, *values)
        if self._kind == "cumulative":
            return np.log(np.diff(at_breaks))
        within = at_breaks.take(self._mesh.intervals, axis=1) - self._integral(self.ages, *values)
        return np.log(-np.expm1(-np.diff(at_breaks)) / self._mesh.integrate(np.exp(within)))

    def with_gradient(self, working: Floats) -> tuple[Floats, Floats]:
        """Add the gradient, with parameters as a first axis and one row if strata share it."""
        if self.law.gradient is None:
            return self._by_differences(working)
        values = self.law.to_natural(working).T[:, :, None]
        terms = self.law.gradient(self.ages, *values)
        gradient = np.stack(np.broadcast_arrays(self.ages[None], *terms)[1:])
        return self._from_hazard(self.law.log_hazard(self.ages, *values), gradient)

    def _by_differences(self, working: Floats) -> tuple[Floats, Floats]:
        count, size = working.shape
        nudges = np.array([parameter.nudge for parameter in self.law.parameters])
        moves = np.concatenate([np.zeros((1, size)), np.diag(nudges), -np.diag(nudges)])
        found = self.log_rates((working + moves[:, None]).reshape(-1, size))
        (centre,), up, down = np.split(found.reshape(len(moves), count, -1), [1, size + 1])
        return centre, (up - down) / (2 * nudges[:, None, None])

    def _from_hazard(self, log_hazard: Floats, gradient: Floats) -> tuple[Floats, Floats]:
        """Turn the log hazard and its gradient, which may be empty, into those of the rates."""
        if (mesh := self._mesh) is None:
            return log_hazard, gradient
        hazard = np.exp(log_hazard)
        if self._kind == "cumulative":
            total = mesh.integrate(hazard)
            return np.log(total), mesh.integrate(hazard * gradient) / total

        # The interval's rate is ∫hS / ∫S, with S counted from the interval's start.
        alive = np.exp(-mesh.accumulate(hazard))
        dying = hazard * alive
        lived, died = mesh.integrate(alive), mesh.integrate(dying)
        cumulative_gradient = mesh.accumulate(hazard * gradient)
        return np.log(died / lived), (
            mesh.integrate(dying * (gradient - cumulative_gradient)) / died
            + mesh.integrate(alive * cumulative_gradient) / lived
        )
