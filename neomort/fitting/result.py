"""A fitted model, with the tables that can be asked of it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from neomort.fitting import diagnostics, uncertainty
from neomort.fitting.estimates import Estimates


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Estimates):
    """One model fitted to each stratum of a table. Parameters are per day."""

    def __repr__(self) -> str:
        return f"<Fit: {self.model}, {self.timing} timing, {len(self.strata)} strata>"

    def derived(self) -> pd.DataFrame:
        """Return the first week's fall, and whichever figures the law's parameters stand for."""
        return uncertainty.derived(self)

    def hazards(self, ages: Iterable[float] | None = None) -> pd.DataFrame:
        """Return the fitted hazard with a law's 95% band, by default at each interval's start."""
        ages = self.table.starts if ages is None else np.array([*ages], float)
        return uncertainty.hazards(self, ages)

    def residuals(self) -> pd.DataFrame:
        """Return the Pearson residuals, with their LOESS smooth."""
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
        return diagnostics.profile(self, parameter)
