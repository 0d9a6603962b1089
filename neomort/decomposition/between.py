"""Kitagawa's own question: how much of two populations' difference is their composition."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.random import default_rng

from neomort.decomposition.closed_cohort import closed
from neomort.decomposition.kitagawa import Steps
from neomort.decomposition.noise import batches, multiples
from neomort.errors import ChoiceError, DataError, quoted
from neomort.lifetable import LifeTable, Strata
from neomort.util.arrays import Floats, Indices, ratio


@dataclass(frozen=True)
class Comparison:
    factor: str
    levels: tuple[str, str]
    strata: Strata  # of the other factors
    table: LifeTable  # of the two populations, at the ages that both reach
    cells: Indices  # for each of its strata: its population × len(strata) + its place in them

    @classmethod
    def of(cls, table: LifeTable, factor: str, first: str | None, second: str | None) -> Self:
        """Find the two populations. By default they are the factor's first and last level."""
        try:
            populations, members = table.strata.grouped([factor])
        except ChoiceError as error:
            raise ChoiceError("between", str(error)) from None
        (factor,), entrants = populations.factors, table.at_risk.max(axis=1)
        peopled: list[int] = np.flatnonzero(np.bincount(members, entrants)).tolist()
        if len(peopled) < 2:
            message = f"Two levels of {quoted(factor)} must have births, to be compared."
            raise ChoiceError("between", message)

        def named(option: str, level: str | None) -> int | None:
            if level is None:
                return None
            (found,) = np.nonzero(populations.matching([(factor, level)], option))
            if not np.isin(found, peopled).any():
                raise ChoiceError(option, f"No births in view have {factor}={level}.")
            return int(found[0])

        start, end = named("from", first), named("to", second)
        start = next(k for k in peopled if k != end) if start is None else start
        end = next(k for k in peopled[::-1] if k != start) if end is None else end
        if start == end:
            raise ChoiceError("to", "Name two different levels to compare.")

        names, kept = populations.labels(), np.flatnonzero(np.isin(members, [start, end]))
        strata, groups = table.strata.grouped([f for f in table.factors if f != factor])
        cells = ((members == end) * len(strata) + groups)[kept]
        watched = [table.exposure[members == k].any(axis=0) for k in (start, end)]
        (shared,) = np.nonzero(watched[0] & watched[1])
        if not len(shared):
            raise DataError("The two populations were not watched at any age that is the same.")
        both = table.take(kept).keep_ages(table.breaks[shared[0]], table.breaks[shared[-1] + 1])
        return cls(factor, (names[start][0], names[end][0]), strata, both, cells)

    @cached_property
    def steps(self) -> Steps:
        return self.steps_in(closed(self.table))

    def steps_in(self, cohort: LifeTable) -> Steps:
        """Return one step, with a closed cohort's births as weights and its risks as rates."""
        return self._steps(cohort.at_risk[None, :, 0], cohort.deaths.sum(axis=1)[None])

    def deaths(self) -> Floats:
        """Return each population's number of deaths, at a survey's effective size."""
        deaths = self.table.effective().deaths.sum(axis=1)
        return np.bincount(self.cells // len(self.strata), deaths, 2).astype(float)

    def drawn_steps(self) -> Iterator[Steps]:
        """Yield batches of the step in populations whose dead and survivors are drawn anew."""
        cohort, sample, random = closed(self.table), self.table.effective(), default_rng(0)
        dying = cohort.deaths.sum(axis=1)
        surviving = (cohort.at_risk[:, 0] - dying).clip(0)
        # Where few were left, each death stands for many, and the risk is the less certain.
        dead = ratio(dying**2, ratio(cohort.deaths**2, sample.deaths, 0).sum(axis=1), 0)
        alive = sample.births * ratio(surviving, cohort.births, 0)
        for count in batches(len(dead)):
            deaths = dying * multiples(dead, count, random)
            yield self._steps(deaths + surviving * multiples(alive, count, random), deaths)

    def _steps(self, sizes: Floats, deaths: Floats) -> Steps:
        def sides(values: Floats) -> Floats:
            arranged = np.zeros((len(values), 2 * len(self.strata)))
            arranged[:, self.cells] = values
            return arranged.reshape(len(values), 2, -1).swapaxes(0, 1)

        sizes, deaths = sides(sizes), sides(deaths)
        if not sizes.any(axis=2).all():
            raise DataError("One of the two populations has nobody alive at these ages.")
        return Steps.from_counts(np.array(self.table.ends), sizes, deaths, np.zeros_like(sizes))
