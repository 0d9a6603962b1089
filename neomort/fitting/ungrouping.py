"""Graduation of deaths in a few wide age groups to a daily table that keeps each group's total."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from neomort.fitting.result import Fit
from neomort.lifetable import LifeTable
from neomort.lifetable.extent import extent
from neomort.util.arrays import Floats, ratio
from neomort.util.display import Displayed, Figure, Summary, plotting

_EXAMPLE_ERROR = 10  # in the table's unit of age


@dataclass(frozen=True, eq=False, repr=False)
class Graduated(Displayed):
    """A table whose wide age groups have been spread over days, from `graduate`.

    Attributes
    ----------
    table : LifeTable
        The daily table.
    mean_age_at_death : ndarray
        For each stratum, in days, over the table's ages. It is a0 if those are the first year.
    notes : tuple of str
        What to know before using the numbers.

    Examples
    --------
    >>> import neomort
    >>> daily = neomort.graduate("us-infant-2005-2010", breaks=[0, 1, 7, 28, 91, 182, 365])
    >>> daily.mean_age_at_death.round(1)
    array([43.9])
    """

    table: LifeTable
    mean_age_at_death: Floats
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """Return the daily table. Its deaths are expected ones, so its rates have no intervals.

        Returns
        -------
        DataFrame
            The columns of `LifeTable.to_frame` without the intervals, and the mean age at death
            `a0`.

        Examples
        --------
        >>> import neomort
        >>> daily = neomort.graduate("us-infant-2005-2010", breaks=[0, 1, 7, 28, 91, 182, 365])
        >>> len(daily.to_frame())
        365
        """
        rows = self.table.to_frame().drop(columns=["rate_low", "rate_high"])
        return rows.assign(a0=self.mean_age_at_death.repeat(len(self.table.starts)))

    def plot(self) -> Figure:
        """Draw the daily rates by age.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import neomort
        >>> daily = neomort.graduate("us-infant-2005-2010", breaks=[0, 1, 7, 28, 91, 182, 365])
        >>> figure = daily.plot()
        """
        return plotting().graduated(self)

    def _summary(self) -> Summary:
        columns = [*self.table.factors, "age_start", "at_risk", "deaths", "rate", "survival", "a0"]
        return Summary(extent(self.table), self.to_frame()[columns], self.notes)


def ungroup(fit: Fit) -> Graduated:
    """Spread each group's deaths over its days as the fit does, keeping their total."""
    wide = fit.table
    breaks = np.union1d(wide.breaks, np.arange(np.ceil(wide.breaks[0]), wide.breaks[-1]))
    group = np.searchsorted(wide.breaks, breaks[:-1], side="right") - 1
    firsts = np.searchsorted(breaks, wide.starts)

    # Deaths are followed on a finer grid, as those of the first day come early in it.
    fine = np.union1d(breaks, breaks[0] + np.geomspace(1e-6, 1, 60))
    fine = fine[fine <= breaks[-1]]
    dying = -np.diff(np.exp(-fit.curves(fine, since=fine[0]).cumulative))
    days = np.searchsorted(fine, breaks[:-1])
    fitted = np.add.reduceat(dying, days, axis=1)
    ages = ratio(np.add.reduceat(dying * (fine[1:] + fine[:-1]) / 2, days, axis=1), fitted)
    ages = np.where(np.isnan(ages), (breaks[1:] + breaks[:-1]) / 2, ages)

    deaths = fitted * ratio(wide.deaths, np.add.reduceat(fitted, firsts, axis=1), 0)[:, group]
    earlier = np.cumsum(deaths, axis=1) - deaths
    at_risk = np.maximum(wide.at_risk[:, group] - (earlier - earlier[:, firsts][:, group]), deaths)
    exposure = at_risk * np.diff(breaks) - deaths * (breaks[1:] - ages)
    table = LifeTable.from_counts(
        breaks,
        at_risk=at_risk,
        deaths=deaths,
        exposure=exposure,
        strata=wide.strata,
        scale=wide.scale,
    )
    mean_age = ratio((deaths * ages).sum(axis=1), deaths.sum(axis=1))
    return Graduated(table, mean_age, (*fit.notes, _on_widest_group(wide)))


def _on_widest_group(wide: LifeTable) -> str:
    widest = int(np.diff(wide.breaks).argmax())
    share = wide.deaths[:, widest].sum() / wide.deaths.sum()
    name, unit = wide.scale.interval(*wide.breaks[widest : widest + 2]), wide.scale.unit
    return (
        f"Only the law says when in the widest group ({name}) its deaths fall. It holds "
        f"{share:.0%} of all deaths, so each {_EXAMPLE_ERROR} {unit}s of error there move the "
        f"mean age at death by {_EXAMPLE_ERROR * share:.1f}."
    )
