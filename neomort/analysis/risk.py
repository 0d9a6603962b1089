"""The distribution of risk over the strata of a cohort."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from neomort.analysis import notes
from neomort.analysis.fits import Fitter, modelled
from neomort.analysis.question import Question
from neomort.analysis.tables import require_deaths, require_inside
from neomort.decomposition.distribution import Distribution, by_level, taylors_law
from neomort.errors import ChoiceError, DataError
from neomort.fitting import fit_model
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SAME_AGE, read_age
from neomort.util.arrays import Floats, ratio


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """Rates are the table's own; with `fitted`, the model's hazards. Shares are in percent."""

    _question: Question
    _table: LifeTable
    _fitter: Fitter = fit_model

    def __post_init__(self) -> None:
        require_deaths(self._table)
        if self._question.model == SPLINE:
            raise ChoiceError("model", "The spline serves Vaupel-Zhang's method only. Name a law.")

    def __repr__(self) -> str:
        return f"<Risk: {len(self._table.strata)} strata, ages {self._table.span}>"

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(notes.on_counts(self._table))

    def to_frame(self, fitted: bool = False) -> pd.DataFrame:
        """The mean, mode and variance at the start of each age interval."""
        return (self._modelled(self._observed.ages) if fitted else self._observed).summary()

    def distribution(self, age: float | str | None = None, fitted: bool = False) -> pd.DataFrame:
        """The strata by rising rate, at an age or in the interval that holds it."""
        exact = np.array([self._table.breaks[0] if age is None else read_age(age)])
        require_inside(self._table, exact, "age")
        found = self._modelled(exact) if fitted else self._observed
        row = max(int(np.searchsorted(found.ages, exact[0] + SAME_AGE)) - 1, 0)
        order = np.argsort(found.rates[row], kind="stable")
        order = order[found.shares[row, order] > 0]
        shares = 100 * found.shares[row, order]
        return (
            self._table.strata.take(order)
            .to_frame()
            .assign(
                age=found.ages[row],
                rate=found.rates[row, order],
                share=shares,
                cumulative=shares.cumsum(),
            )
        )

    def survivors(self) -> pd.DataFrame:
        """Each stratum's share of those alive at each age, and that over its share at first."""
        table = self._table
        alive = table.births[:, None] * table.survival
        shares = 100 * ratio(alive, alive.sum(axis=0))
        return table.strata.to_frame(repeat=len(table.breaks)).assign(
            age=np.tile(table.breaks, len(alive)),
            share=shares.ravel(),
            relative=ratio(shares, shares[:, :1]).ravel(),
        )

    def taylor(self, fitted: bool = False) -> pd.DataFrame:
        """Taylor's law: log variance = intercept + slope × log mean."""
        return taylors_law(self.to_frame(fitted))

    def levels(self) -> pd.DataFrame:
        """Births, deaths, survival and relative frailty, for each level of each factor."""
        return by_level(self._table)

    def pace(self) -> pd.DataFrame:
        """Each stratum's fitted hazard at the first age, and how many times it falls by the last.

        Under proportional hazards, all would fall alike.
        """
        table = self._table
        if len(self._observed.ages) < 2:
            raise DataError("A pace of decline needs two or more ages.")
        first, last = self._modelled(self._observed.ages[[0, -1]]).rates
        return table.strata.to_frame().assign(
            births=table.births,
            deaths=table.deaths.sum(axis=1),
            hazard_first=first,
            hazard_last=last,
            fall=ratio(first, last),
        )

    @cached_property
    def _observed(self) -> Distribution:
        return Distribution.observed(self._table)

    def _modelled(self, ages: Floats) -> Distribution:
        return Distribution.fitted(modelled(self._question, self._table, ages, self._fitter)[0])
