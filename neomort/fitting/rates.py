"""What a law predicts for each interval of a table."""

from copy import copy
from typing import Self

import numpy as np
from scipy.special import exprel

from neomort.fitting.watch import Watch
from neomort.hazards import Law
from neomort.hazards.quadrature import Mesh
from neomort.util.arrays import Floats, Indices

TIMINGS = "start", "interval"
# With a closed form only survival is integrated, and it can be steep just after birth.
_CLOSE_TO_BIRTH = 1e-9
_STEEP = 2  # a hazard added up over one interval
_NO_GRADIENT = np.empty((0, 1, 1))


class Rates:
    """Parameters are arrays of strata × parameters, on their working scales.

    `kind` is a timing, or "cumulative" for the hazard added up over each interval.
    """

    def __init__(self, law: Law, days: Floats, kind: str) -> None:
        self.law, self._days, self.kind = law, days, kind
        # A declared gradient needs the hazard's quadrature; without one, a closed form is quicker.
        self._integral = None if law.gradient else law.integral
        shift = _CLOSE_TO_BIRTH if self._integral else law.shift
        self._mesh = Mesh(days, shift, order=4) if kind != "start" else None
        self.ages = self._mesh.nodes if self._mesh else days[:-1]

    def take(self, rows: Indices | slice) -> Self:
        return self

    def log_rates(self, working: Floats) -> Floats:
        """Return the log of what the law predicts, as strata × intervals."""
        values = self.law.to_natural(working).T[:, :, None]
        if self._mesh is None or self._integral is None:
            return self._from_hazard(self.law.log_hazard(self.ages, *values), _NO_GRADIENT)[0]
        at_breaks = self._integral(self._days, *values)
        if self.kind == "cumulative":
            return np.log(np.diff(at_breaks))
        within = at_breaks.take(self._mesh.intervals, axis=1) - self._integral(self.ages, *values)
        added, alive = np.diff(at_breaks), np.exp(within)
        died = -np.expm1(-added)
        steep = (added > _STEEP) & (self._days[:-1] > 0)  # at birth a hazard may be infinite
        if steep.any():
            # The nodes then miss time lived. They miss as much of the deaths, so the ratio holds.
            dying = alive * np.exp(self.law.log_hazard(self.ages, *values))
            died = np.where(steep, self._mesh.integrate(dying), died)
        return np.log(died / self._mesh.integrate(alive))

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
        nudges = self.law.nudges(self._days[-1])
        moves = np.concatenate([np.zeros((1, size)), np.diag(nudges), -np.diag(nudges)])
        found = self.log_rates((working + moves[:, None]).reshape(-1, size))
        (centre,), up, down = np.split(found.reshape(len(moves), count, -1), [1, size + 1])
        return centre, (up - down) / (2 * nudges[:, None, None])

    def _from_hazard(self, log_hazard: Floats, gradient: Floats) -> tuple[Floats, Floats]:
        """Turn the log hazard and its gradient, which may be empty, into those of the rates."""
        if (mesh := self._mesh) is None:
            return log_hazard, gradient
        hazard = np.exp(log_hazard)
        if self.kind == "cumulative":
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


class LogLinearRates(Rates):
    """The same over whole intervals, several times faster, for a law that is linear in its log.

    Values are panels × nodes × strata, and the gradient runs backwards through the integrals once.
    """

    def __init__(self, law: Law, days: Floats, kind: str) -> None:
        super().__init__(law, days, kind)
        assert self._mesh is not None
        assert law.gradient is not None
        terms = law.gradient(self.ages, *np.zeros(len(law.names)))
        self._design = np.column_stack(np.broadcast_arrays(*terms))
        self._panels = panels = self._mesh.panels()
        self._weights = weights = panels.weights[:, None, :]
        self._by_term = weights * self._design.reshape(*panels.weights.shape, -1).swapaxes(1, 2)
        # From each node to its panel's end: the adjoint of `partial`, between unweighted values.
        self._onwards = panels.partial.swapaxes(1, 2) * weights / weights.swapaxes(1, 2)

    def with_gradient(self, working: Floats) -> tuple[Floats, Floats]:
        panels = self._panels
        hazard = np.exp(self._design @ working.T).reshape(*panels.weights.shape, -1)
        if self.kind == "cumulative":
            rates = panels.total(self._weights @ hazard)
            slopes = panels.total(self._by_term @ hazard) / rates
        else:
            cumulative = panels.partial @ hazard
            panels.add_earlier(cumulative, hazard)
            alive = np.exp(np.negative(cumulative, out=cumulative), out=cumulative)
            lived = panels.total(self._weights @ alive)
            died = panels.total(self._weights @ (hazard * alive))
            rates = died / lived
            # A rise of the hazard at a node kills there, and takes away later time and deaths.
            spared = alive * (rates[panels.intervals] - hazard)
            pull = self._onwards @ spared
            panels.add_later(pull, spared)
            pull += alive
            pull *= hazard
            slopes = panels.total(self._by_term @ pull) / died
        return np.log(rates[:, 0].T.copy()), slopes.transpose(1, 2, 0).copy()


def rates_of(law: Law, days: Floats, kind: str) -> Rates:
    return (LogLinearRates if law.log_linear and kind != "start" else Rates)(law, days, kind)


class WatchedRates:
    """Each group's rate as a weighted mean over its parts."""

    def __init__(self, law: Law, watch: Watch, kind: str) -> None:
        self._parts = rates_of(law, watch.days, kind)
        self.law, self.kind, self.ages = law, kind, self._parts.ages
        self._firsts, self._groups, self._weights = watch.firsts, watch.groups, watch.weights
        self._cumulative, self._widths = kind == "cumulative", np.diff(watch.days)
        self._thinned = self._widths * watch.estimated[self._groups]

    def take(self, rows: Indices | slice) -> Self:
        part = copy(self)
        if len(self._weights) > 1:  # a single row serves any number of replicates
            part._weights = self._weights[rows]
        return part

    def log_rates(self, working: Floats) -> Floats:
        return self._joined(self._parts.log_rates(working), _NO_GRADIENT)[0]

    def with_gradient(self, working: Floats) -> tuple[Floats, Floats]:
        return self._joined(*self._parts.with_gradient(working))

    def _joined(self, log_rates: Floats, gradient: Floats) -> tuple[Floats, Floats]:
        rates, weights, tilt = np.exp(log_rates), self._weights, np.zeros(1)
        if self._cumulative:
            weights = weights * self._add(self._widths)[self._groups] / self._widths
        elif self._thinned.any():
            own = rates * self._thinned
            weights = weights * np.exp(-self._before(own)) * exprel(-own)
            halfway = np.where(own > 1e-6, 1 - own / np.expm1(own.clip(1e-6, 700)), own / 2)
            tilt = -self._before(own * gradient) - halfway * gradient
        died = self._add(weights * rates)
        slopes = self._add(weights * rates * (gradient + tilt)) / died
        if self._cumulative:
            return np.log(died), slopes
        lived = self._add(weights)
        return np.log(died / lived), slopes - self._add(weights * tilt) / lived

    def _add(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._firsts, axis=-1)

    def _before(self, values: Floats) -> Floats:
        """Add up the earlier parts of each part's group."""
        totals = np.zeros_like(values)
        np.cumsum(values[..., :-1], axis=-1, out=totals[..., 1:])
        return totals - totals[..., self._firsts[self._groups]]
