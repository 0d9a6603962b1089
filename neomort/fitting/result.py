"""A fitted model, with the tables that can be asked of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from neomort.errors import ChoiceError
from neomort.fitting import diagnostics, uncertainty
from neomort.fitting.estimates import Estimates
from neomort.lifetable.ages import Ages, age_list
from neomort.lifetable.extent import extent
from neomort.util.display import Displayed, Figure, Summary, plotting
from neomort.util.options import parse, read_choice, read_switch


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displayed, Estimates):
    """One model fitted to each stratum of a table, from `fit`. Parameters are per day.

    Attributes
    ----------
    model, timing : str
        What was fitted, and how it met the age intervals.
    table : LifeTable
        What it was fitted to.
    hierarchy
        The multilevel model's fixed coefficients and covariances, which its `to_frame` lists.
        None for a law.
    notes : tuple of str
        What to know before using the numbers.

    Examples
    --------
    >>> import neomort
    >>> fit = neomort.fit("us-infant-2005-2010", "power-exponential")
    >>> fit.model, fit.timing
    ('power-exponential', 'start')
    """

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each stratum and parameter.

        Returns
        -------
        DataFrame
            The `estimate` with its 95% interval from `low` to `high`, the stratum's goodness of
            fit, and its `status`: ok, boundary or failed, with the reason in `detail`.

        Examples
        --------
        >>> import neomort
        >>> fit = neomort.fit("us-infant-2005-2010", "power-exponential")
        >>> fit.to_frame()[["parameter", "status"]]
          parameter status
        0         a     ok
        1         p     ok
        2         c     ok
        3         b     ok
        """
        return super().to_frame()

    def derived(self) -> pd.DataFrame:
        """Return the first week's fall, and whichever figures the law's parameters stand for.

        Returns
        -------
        DataFrame
            One row for each stratum and figure, with 95% intervals.

        Examples
        --------
        >>> import neomort
        >>> fit = neomort.fit("us-infant-2005-2010", "power-exponential")
        >>> fit.derived()[["parameter", "estimate"]].round(1)
                    parameter  estimate
        0     fall_first_week     313.0
        1   fall_per_doubling      34.6
        2  daily_fall_in_tail       0.4
        3           half_life     163.5
        """
        return uncertainty.derived(self)

    def hazards(self, ages: Ages | None = None) -> pd.DataFrame:
        """Return the fitted hazard at exact ages.

        Parameters
        ----------
        ages
            One age or several, as in ``28``, ``[0, 7, 28]`` or "1h,1,6mo". The default is each
            interval's start.

        Returns
        -------
        DataFrame
            The `hazard` in each stratum and, for a law, its 95% band from `low` to `high`.

        Examples
        --------
        >>> import neomort
        >>> fit = neomort.fit("us-infant-2005-2010", "power-exponential")
        >>> fit.hazards("1h,28")[["age", "hazard"]].round(5)
                age   hazard
        0   0.04167  0.00171
        1  28.00000  0.00003
        """
        exact = self.table.starts if ages is None else np.array(parse("ages", age_list, ages))
        if (exact < (origin := self.table.scale.origin)).any():
            raise ChoiceError("ages", f"Gestational ages begin at week {origin:g}.")
        return uncertainty.hazards(self, exact)

    def residuals(self) -> pd.DataFrame:
        """Return the Pearson residuals, with their LOESS smooth.

        Returns
        -------
        DataFrame
            `deaths`, the `expected` deaths, `residual` and `smooth` in each stratum and interval.

        Examples
        --------
        >>> import neomort
        >>> fit = neomort.fit("us-infant-2005-2010", "power-exponential")
        >>> list(fit.residuals())
        ['model', 'age_start', 'deaths', 'expected', 'residual', 'smooth']
        """
        return diagnostics.residuals(self)

    def profile(self, parameter: str | None = None) -> pd.DataFrame:
        """Return the deviance over a range of one parameter, with the others at their best.

        Parameters
        ----------
        parameter
            Any parameter of the law. The default is the one in which the likelihood is least
            regular, such as `c` or `variance`, or else the law's last.

        Returns
        -------
        DataFrame
            For each stratum, the parameter's values under its own name, and `deviance`.

        Examples
        --------
        >>> import neomort
        >>> table = neomort.LifeTable.from_counts([0, 7], at_risk=[1000], deaths=[10])
        >>> list(neomort.fit(table, "constant").profile("a").columns)
        ['model', 'a', 'deviance']
        """
        if parameter is not None:
            parameter = read_choice("parameter", self.law.names, parameter)
        return diagnostics.profile(self, parameter)

    def plot(self, *, facets: bool = False) -> Figure:
        """Draw the fitted hazard through the table's rates.

        One stratum is drawn as on the Laws page, above its residuals, and several as on the
        Explore page.

        Parameters
        ----------
        facets
            Whether to give the outer factors' levels a panel each.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import neomort
        >>> fit = neomort.fit("us-infant-2005-2010", "power-exponential")
        >>> figure = fit.plot()
        """
        return plotting().fit(self, read_switch("facets", facets))

    def _summary(self) -> Summary:
        title = f"{self.model}, {self.timing} timing, 95% intervals ({self.intervals})"
        if self.hierarchy:
            rows = self.hierarchy.to_frame().query("level == '(fixed)'")
        else:
            columns = [*self.strata.factors, "parameter", "estimate", "low", "high", "status"]
            rows = self.to_frame()[columns]
        if (self.hierarchy or len(self.strata) == 1) and not (self.failed[0] or self.to_stand_in):
            title += f", deviance {self.deviance[0]:,.1f}, AIC {self.aic[0]:,.1f}"
        return Summary(f"{title}; {extent(self.table)}", rows, self.notes)
