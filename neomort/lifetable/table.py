"""The table of strata × ages that every method takes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from neomort.errors import Caveat, ChoiceError, DataError
from neomort.lifetable.ages import (
    SAME_AGE,
    SINCE_BIRTH,
    Ages,
    AgeScale,
    age_list,
    parse_age,
    read_range,
    write_age,
)
from neomort.lifetable.cells import Cells
from neomort.lifetable.checks import as_numbers, check_counts, read_strata
from neomort.lifetable.extent import extent
from neomort.lifetable.follow_up import FollowUp
from neomort.lifetable.indicators import indicators_of
from neomort.lifetable.poisson import exact_interval
from neomort.lifetable.strata import Factors, Strata, Where, read_factors, read_levels
from neomort.lifetable.survey import Counts
from neomort.lifetable.survival import is_cut_short, survival_of
from neomort.util.arrays import Floats, sum_by
from neomort.util.display import MAX_ROWS, Displayed, Figure, Summary, plotting
from neomort.util.options import items, parse, read_choice, read_switch

Chart = Literal["rates", "survival"]


@dataclass(frozen=True, eq=False, repr=False)
class LifeTable(Displayed, Cells):
    """Counts by stratum (rows) and age interval (columns), from `load` or `from_counts`.

    It never changes: its methods return new tables.

    Attributes
    ----------
    factors : tuple of str
        The factors that define its strata, outermost first.
    breaks : ndarray
        The bounds of its age intervals, in days.
    at_risk, deaths, exposure, rates : ndarray
        Strata × intervals. Exposure is in person-days, and rates are deaths over it.
    births : ndarray
        Each stratum's size at the start.
    counts : str
        "observed", or "graduated" for a smooth stand-in.
    receipt
        What was read and assumed, if it comes from files. Print it.

    Examples
    --------
    >>> import neomort
    >>> table = neomort.load("us-neonatal-2008-2012")
    >>> table.factors, table.deaths.shape
    (('gestation', 'birthweight', 'apgar'), (252, 28))
    """

    @classmethod
    def from_counts(
        cls,
        breaks: Ages | ArrayLike,
        *,
        at_risk: ArrayLike,
        deaths: ArrayLike,
        exposure: ArrayLike | None = None,
        censored: ArrayLike = 0,
        strata: Strata | Mapping[str, Iterable[object]] | None = None,
        scale: AgeScale = SINCE_BIRTH,
    ) -> Self:
        """Make a table from arrays of strata × intervals, or from flat ones for one stratum.

        Parameters
        ----------
        breaks
            The bounds of the age intervals, in days: one more than there are intervals.
        at_risk
            The numbers alive and observed at each interval's start.
        deaths
            The deaths in each interval.
        exposure
            The person-days lived in it. Without them, deaths and censoring are taken to fall at
            mid-interval.
        censored
            The numbers who leave it alive and unobserved.
        strata
            Each row's level by factor, as in ``{"sex": ["girl", "boy"]}``.
        scale
            Another table's `scale`, for ages that are not days since birth.

        Returns
        -------
        LifeTable

        Examples
        --------
        >>> import neomort
        >>> table = neomort.LifeTable.from_counts(
        ...     [0, 1, 7],
        ...     at_risk=[[900, 898], [100, 80]],
        ...     deaths=[[2, 1], [20, 8]],
        ...     strata={"size": ["regular", "low"]},
        ... )
        >>> table.exposure
        array([[ 899., 5385.],
               [  90.,  456.]])
        """
        if not isinstance(strata, Strata):
            strata = parse("strata", read_strata, strata)
        if not isinstance(scale, AgeScale):
            raise ChoiceError("scale", "The scale must be another table's `scale`, or be left out.")
        bounds = np.array(parse("breaks", age_list, breaks))
        alive, dead = as_numbers("at_risk", at_risk), as_numbers("deaths", deaths)
        time = alive if exposure is None else as_numbers("exposure", exposure)
        lost = as_numbers("censored", censored)
        check_counts(strata, bounds, alive, dead, time, lost)
        if exposure is None:
            time = (alive - (dead + lost) / 2) * np.diff(bounds)

        survival, time_lived = survival_of(bounds, alive, dead, time, lost, exposure is None)
        return cls(
            strata,
            bounds,
            alive,
            dead,
            time,
            alive[:, 0],
            survival,
            time_lived,
            scale,
            imputed_exposure=exposure is None,
        )

    def filter(self, where: Where) -> "LifeTable":
        """Keep the strata that have one of the levels named, in every factor named.

        Parameters
        ----------
        where
            The levels, as in ``{"apgar": [9, 10]}``, "apgar=9", or a list of such texts or pairs.

        Returns
        -------
        LifeTable

        Examples
        --------
        >>> import neomort
        >>> table = neomort.load("us-neonatal-2008-2012")
        >>> table.filter({"apgar": [9, 10], "gestation": "Very preterm"}).deaths.shape
        (8, 28)
        """
        where = parse("where", read_levels, where)
        keep = self.strata.matching(where)
        if not keep.any():
            named = ", ".join(f"{factor}={level}" for factor, level in where)
            raise DataError(f"The selection is empty: nobody has {named}. Keep other levels.")
        return self.take(np.flatnonzero(keep))

    def pool(self, by: Factors | None = ()) -> "LifeTable":
        """Keep some factors, and add up over the others.

        Parameters
        ----------
        by
            The factors to keep, outermost first, as a list or as in "gestation,apgar". The
            default keeps none.

        Returns
        -------
        LifeTable

        Examples
        --------
        >>> import neomort
        >>> table = neomort.load("us-neonatal-2008-2012")
        >>> table.pool("apgar").deaths.shape, table.pool().deaths.shape
        ((12, 28), (1, 28))
        """
        if by is None or isinstance(by, str):
            names = read_factors(by)
        else:  # in a list, "none" is a factor's own name
            names = tuple(map(str, parse("by", items, by)))
        strata, groups = self.strata.grouped(names)
        # A stratum without births counts only where none in its group has any.
        sizes = np.where(sum_by(groups, self.births)[groups] > 0, self.births, 1)
        weights = (sizes / sum_by(groups, sizes)[groups])[:, None]
        pooled = self._rows(
            strata, groups, lambda x: sum_by(groups, x), lambda x: sum_by(groups, weights * x)
        )
        if not self.open_cohort or len(strata) == len(self.strata):
            return pooled
        counts = pooled.breaks, pooled.at_risk, pooled.deaths, pooled.exposure
        survival, time_lived = survival_of(*counts, imputed=self.imputed_exposure)
        first = pooled.survival[:, :1]
        return replace(pooled, survival=survival * first, time_lived=time_lived * first)

    def merge_ages(self, breaks: Ages) -> "LifeTable":
        """Merge age intervals into wider ones.

        Parameters
        ----------
        breaks
            Some of the table's breaks, as a list or as in "0,1,7,28". Ages outside the first and
            the last are dropped.

        Returns
        -------
        LifeTable

        Examples
        --------
        >>> import neomort
        >>> table = neomort.load("us-neonatal-2008-2012")
        >>> table.merge_ages("0,1,7,28").breaks
        array([ 0.,  1.,  7., 28.])
        """
        edges = self.locate(parse("breaks", age_list, breaks), "breaks")
        if len(edges) < 2 or (np.diff(edges) <= 0).any():
            raise ChoiceError("breaks", "Breaks are two or more rising ages, such as 0,1,7,28.")

        def add(counts: Floats) -> Floats:
            return np.add.reduceat(counts[:, : edges[-1]], edges[:-1], axis=1)

        at_risk = self.at_risk[:, edges[:-1]]
        if self.open_cohort:  # those who join during a merged interval are at risk in it too
            joining = np.zeros_like(self.at_risk)
            joining[:, 1:] = (np.diff(self.at_risk) + self.deaths[:, :-1]).round(9).clip(0)
            joining[:, edges[:-1]] = 0
            at_risk = at_risk + add(joining)
        follow_up, counts = self.follow_up, (self.at_risk, self.deaths, self.exposure)
        if not follow_up and (self.open_cohort or is_cut_short(self.breaks, *counts).any()):
            follow_up = FollowUp(self.breaks, self.exposure)
        return replace(
            self,
            breaks=self.breaks[edges],
            at_risk=at_risk,
            deaths=add(self.deaths),
            exposure=add(self.exposure),
            unmerged_breaks=self.breaks if self.unmerged_breaks is None else self.unmerged_breaks,
            survival=self.survival[:, edges],
            time_lived=add(self.time_lived),
            follow_up=follow_up.within(self.breaks[edges]) if follow_up else None,
            open_ended=self.open_ended and bool(edges[-1] == len(self.starts)),
        )

    def keep_ages(self, start: Ages, end: float | str | None = None) -> "LifeTable":
        """Keep the ages from `start` up to, not including, `end`. Survival still counts from birth.

        Parameters
        ----------
        start
            The first age, or the whole range, as in "7-28".
        end
            The age at which to stop.

        Returns
        -------
        LifeTable

        Examples
        --------
        >>> import neomort
        >>> table = neomort.load("us-neonatal-2008-2012")
        >>> table.keep_ages(1, 4).breaks
        array([1., 2., 3., 4.])
        """
        if end is None:
            start, end = parse("ages", read_range, start)
        else:
            start = parse("ages", parse_age, start)
            if not (isinstance(end, float) and end == np.inf):  # which keeps all later ages
                end = parse("ages", parse_age, end)
        bounds = np.clip([start, end], self.breaks[0], self.breaks[-1])
        if bounds[1] - bounds[0] < SAME_AGE:
            raise ChoiceError(
                "ages",
                f"The selection is empty: this table covers ages {self.span}, "
                f"and none lie in {write_age(start)}-{write_age(end)}.",
            )
        first, last = self.locate(bounds, "ages")
        return self.merge_ages(self.breaks[first : last + 1])

    def coarsened(self, most: int) -> "LifeTable":
        """Return the table with at most this many intervals, which widen with age."""
        count = len(self.starts)
        if count <= most:
            return self
        edges = np.geomspace(1, count, most).round().astype(int)
        return self.merge_ages(self.breaks[np.unique([0, *edges, count])])

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each stratum and interval.

        Returns
        -------
        DataFrame
            The counts, the `rate` with its exact 95% interval, and `survival` from birth to the
            interval's start.

        Examples
        --------
        >>> import neomort
        >>> table = neomort.LifeTable.from_counts([0, 1, 7], at_risk=[1000, 990], deaths=[10, 3])
        >>> table.to_frame()[["age_start", "deaths", "rate", "survival"]].round(4)
           age_start  deaths    rate  survival
        0        0.0    10.0  0.0101      1.00
        1        1.0     3.0  0.0005      0.99
        """
        sample = self.effective(each_stratum=True)
        low, high = exact_interval(sample.deaths, sample.exposure)
        if self.synthetic:
            low = high = np.full_like(low, np.nan)
        ends = np.append(self.breaks[1:-1], np.inf if self.open_ended else self.breaks[-1])
        return self.strata.to_frame(repeat=len(self.starts)).assign(
            age_start=np.tile(self.starts, len(self.strata)),
            age_end=np.tile(ends, len(self.strata)),
            at_risk=self.at_risk.ravel(),
            deaths=self.deaths.ravel(),
            exposure=self.exposure.ravel(),
            rate=self.rates.ravel(),
            rate_low=low.ravel(),
            rate_high=high.ravel(),
            survival=self.survival[:, :-1].ravel(),
        )

    def indicators(self) -> pd.DataFrame:
        """Return the standard rates of child mortality that the table's ages cover.

        Returns
        -------
        DataFrame
            For each stratum, the early-neonatal, neonatal, postneonatal, infant, child and
            under-five rates per 1,000, with 95% intervals and standard errors.

        Examples
        --------
        >>> import neomort
        >>> table = neomort.LifeTable.from_counts([0, 7, 28], at_risk=[1000, 990], deaths=[10, 5])
        >>> table.indicators().round(1)[["indicator", "per_1000", "low", "high"]]
                indicator  per_1000  low  high
        0  early-neonatal      10.0  4.8  18.3
        1        neonatal      15.0  8.4  24.6
        """
        if self.scale.origin:
            raise ChoiceError("show", "Indicators need ages since birth, not weeks of gestation.")
        own = self.effective(each_stratum=True)
        counts = Counts(own.at_risk, own.deaths, own.exposure, own.births)
        last_age = self.breaks[-2 if self.open_ended else -1]
        frame = indicators_of(self.strata, self.breaks, counts, self.survival, own.survey, last_age)
        unknown = dict.fromkeys(["low", "high", "standard_error"], np.nan)
        return frame.assign(**unknown) if self.synthetic else frame

    def plot(self, kind: Chart = "rates", *, facets: bool = False) -> Figure:
        """Draw the table by age. For fitted curves through its rates, see `Fit.plot`.

        Parameters
        ----------
        kind
            The strata's "rates", as on the Explore page, or everyone's "survival".
        facets
            Whether to give the outer factors' levels a panel each.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import neomort
        >>> figure = neomort.load("us-neonatal-2008-2012", by="gestation").plot()
        """
        chart = read_choice("kind", get_args(Chart), kind)
        return plotting().life_table(self, chart, read_switch("facets", facets))

    def _summary(self) -> Summary:
        # A table may have millions of cells, and only its first and last rows are shown.
        strata = np.arange(len(self.strata))
        rows = self.take(np.union1d(strata[:MAX_ROWS], strata[-MAX_ROWS:])).to_frame()
        columns = [*self.factors, "age_start", "age_end", "at_risk", "deaths", "rate"]
        warnings = [Caveat(text) for text in self.receipt.warnings] if self.receipt else []
        return Summary(extent(self), rows[columns], warnings, self.deaths.size)
