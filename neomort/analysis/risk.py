"""The distribution of risk over the strata of a cohort."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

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
from neomort.lifetable.extent import extent
from neomort.util.arrays import Floats, ratio
from neomort.util.display import Displayed, Figure, Summary, plotting
from neomort.util.options import read_choice, read_switch

Chart = Literal["distribution", "ratio", "taylor", "survivors", "pace"]
MAX_LEVELS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Risk(Displayed):
    """The distribution of death rates over the strata, from `risk`. Shares are in percent.

    Attributes
    ----------
    notes : tuple of str
        What to know before using the numbers; once fitted figures are asked for, about the fit too.

    Examples
    --------
    >>> import neomort
    >>> neomort.risk("us-neonatal-2008-2012", by="gestation").to_frame().shape
    (28, 7)
    """

    _question: Question
    _table: LifeTable
    _fitter: Fitter = fit_model
    _fit_notes: list[str] = field(default_factory=list, init=False)  # the model is fitted on demand

    def __post_init__(self) -> None:
        require_deaths(self._table)
        if self._question.model == SPLINE:
            raise ChoiceError("model", "The spline serves Vaupel-Zhang's method only. Name a law.")

    @property
    def notes(self) -> tuple[str, ...]:
        return *notes.on_counts(self._table), *self._fit_notes

    def to_frame(self, fitted: bool = False) -> pd.DataFrame:
        """Return the distribution's summary in each age interval.

        Parameters
        ----------
        fitted
            Whether to take the model's hazards in place of the table's rates.

        Returns
        -------
        DataFrame
            The `mean` rate, the `mode` (the largest stratum's rate), their ratio `mean_mode`, the
            `variance`, the share of the time lived `below_mean`, and the mode's `modal_share`.

        Examples
        --------
        >>> import neomort
        >>> rows = neomort.risk("us-neonatal-2008-2012", by="gestation").to_frame()
        >>> rows[["age", "mean_mode", "below_mean"]].head(2).round(1)
           age  mean_mode  below_mean
        0  0.0       10.4        98.1
        1  1.0        4.0        88.1
        """
        if read_switch("fitted", fitted):
            return self._modelled(self._observed.ages).summary()
        return self._observed.summary()

    def distribution(self, age: float | str | None = None, fitted: bool = False) -> pd.DataFrame:
        """Return the strata by rising rate, at an age or in the interval that holds it.

        Parameters
        ----------
        age
            The age. The default is the first.
        fitted
            Whether to take the model's hazards in place of the table's rates.

        Returns
        -------
        DataFrame
            Each stratum's `rate`, its `share` of the time lived, and the `cumulative` share.

        Examples
        --------
        >>> import neomort
        >>> rows = neomort.risk("us-neonatal-2008-2012", by="gestation").distribution(age=7)
        >>> rows[["gestation", "share"]].head(2).round(1)
                          gestation  share
        0         Term or post-term   88.2
        1  Moderate to late preterm   10.0
        """
        exact = np.array([self._table.breaks[0] if age is None else read_age(age)])
        require_inside(self._table, exact, "age")
        found = self._modelled(exact) if read_switch("fitted", fitted) else self._observed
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
        """Return each stratum's share of those alive at each age.

        Returns
        -------
        DataFrame
            The `share`, and that over the stratum's share at the first age as `relative`.

        Examples
        --------
        >>> import neomort
        >>> list(neomort.risk("us-neonatal-2008-2012", by="gestation").survivors())
        ['gestation', 'age', 'share', 'relative']
        """
        table = self._table
        alive = table.births[:, None] * table.survival
        shares = 100 * ratio(alive, alive.sum(axis=0))
        return table.strata.to_frame(repeat=len(table.breaks)).assign(
            age=np.tile(table.breaks, len(alive)),
            share=shares.ravel(),
            relative=ratio(shares, shares[:, :1]).ravel(),
        )

    def taylor(self, fitted: bool = False) -> pd.DataFrame:
        """Fit Taylor's law, log variance = intercept + slope × log mean, over the ages.

        Parameters
        ----------
        fitted
            Whether to take the model's hazards in place of the table's rates.

        Returns
        -------
        DataFrame
            The slope and the intercept, with 95% intervals.

        Examples
        --------
        >>> import neomort
        >>> law = neomort.risk("us-neonatal-2008-2012").taylor()
        >>> print(law["estimate"][0].round(1))
        2.5
        """
        return taylors_law(self.to_frame(fitted))

    def levels(self) -> pd.DataFrame:
        """Return births, deaths, survival and relative frailty for each level of each factor.

        Returns
        -------
        DataFrame
            A row for everyone, and then one for each level.

        Examples
        --------
        >>> import neomort
        >>> rows = neomort.risk("us-neonatal-2008-2012", by="gestation").levels()
        >>> rows[["level", "relative_frailty"]].head(2).round(1)
                       level  relative_frailty
        0              (all)               1.0
        1  Extremely preterm              83.2
        """
        return by_level(self._table)

    def pace(self) -> pd.DataFrame:
        """Return how many times each stratum's fitted hazard falls from the first age to the last.

        Under proportional hazards, all would fall alike.

        Returns
        -------
        DataFrame
            `hazard_first`, `hazard_last`, and their ratio `fall`.

        Examples
        --------
        >>> import neomort
        >>> list(neomort.risk("us-neonatal-2008-2012", by="gestation").pace())
        ['gestation', 'births', 'deaths', 'hazard_first', 'hazard_last', 'fall']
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

    def plot(
        self, kind: Chart = "distribution", *, age: float | str | None = None, fitted: bool = False
    ) -> Figure:
        """Draw one of the charts of the dashboard's page on risk.

        Parameters
        ----------
        kind
            The "distribution" function of rates, the mean-mode "ratio" by age, "taylor" for
            Taylor's law, the "survivors" of the outermost factor's levels, or the "pace".
        age
            The age of the distribution. The default is the first.
        fitted
            Whether to add the model's line to the first three.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import neomort
        >>> figure = neomort.risk("us-neonatal-2008-2012").plot(age=7)
        """
        return plotting().risk(
            self,
            read_choice("kind", get_args(Chart), kind),
            None if age is None else read_age(age),
            read_switch("fitted", fitted),
        )

    def _summary(self) -> Summary:
        return Summary(extent(self._table), self.to_frame(), self.notes)

    @cached_property
    def _observed(self) -> Distribution:
        return Distribution.observed(self._table)

    def _modelled(self, ages: Floats) -> Distribution:
        mixture, _, remarks = modelled(self._question, self._table, ages, self._fitter)
        self._fit_notes[:] = remarks
        return Distribution.fitted(mixture)


def largest_levels(table: LifeTable, factor: str) -> LifeTable:
    """Return the table by one factor, with no more levels and intervals than a chart can show."""
    pooled = table.pool([factor]).coarsened(60)
    return pooled.take(np.sort(np.argsort(-pooled.births)[:MAX_LEVELS]))
