"""Kitagawa's own question: how much of two populations' difference is their composition."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from neomort.decomposition.kitagawa import Steps
from neomort.errors import ChoiceError, quoted
from neomort.lifetable import LifeTable, Strata
from neomort.util.arrays import ratio


@dataclass(frozen=True)
class Comparison:
    factor: str
    levels: tuple[str, str]
    strata: Strata  # of the other factors
    steps: Steps  # one step, with shares of births as weights and risks of dying as rates

    @classmethod
    def of(cls, table: LifeTable, factor: str, first: str | None, second: str | None) -> Self:
        """Without levels, it compares the factor's first with its last."""
        try:
            populations, members = table.strata.grouped([factor])
        except ChoiceError as error:
            raise ChoiceError("between", str(error)) from None
        (factor,), entrants = populations.factors, table.at_risk[:, 0]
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

        strata, groups = table.strata.grouped([f for f in table.factors if f != factor])
        risks = 1 - ratio(table.survival[:, -1], table.survival[:, 0], 1)
        sizes, deaths = (
            np.array([[np.bincount(groups, counts * (members == k))] for k in (start, end)])
            for counts in (entrants, entrants * risks)
        )
        names = populations.labels()
        steps = Steps.from_counts(np.array(table.ends), sizes, deaths, np.zeros_like(sizes))
        return cls(factor, (names[start][0], names[end][0]), strata, steps)
