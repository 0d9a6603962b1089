"""How risk is spread over the strata, and how that spread changes with age."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from neomort.decomposition.closed_cohort import closed
from neomort.decomposition.vaupel_zhang import Mixture
from neomort.errors import DataError
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, ratio


@dataclass(frozen=True)
class Distribution:
    """Arrays are ages × strata."""

    ages: Floats
    shares: Floats
    rates: Floats

    @classmethod
    def observed(cls, table: LifeTable) -> Self:
        table = closed(table)
        lived = table.exposure.any(axis=0)
        exposure = table.exposure.T[lived]
        shares = exposure / exposure.sum(axis=1, keepdims=True)
        return cls(table.starts[lived], shares, ratio(table.deaths.T[lived], exposure, 0))

    @classmethod
    def fitted(cls, mixture: Mixture) -> Self:
        return cls(mixture.ages, mixture.shares, mixture.hazards)

    def summary(self) -> pd.DataFrame:
        """Summarise the strata's rates at each age. The mode is the largest stratum's rate."""
        mean = (self.shares * self.rates).sum(axis=1)
        mode = self.rates[np.arange(len(mean)), self.shares.argmax(axis=1)]
        # Rounding must not make equal rates unequal.
        apart = np.where(np.isclose(self.rates.T, mean, 1e-12, 0), 0, self.rates.T - mean).T
        return pd.DataFrame(
            {
                "age": self.ages,
                "mean": mean,
                "mode": mode,
                "mean_mode": ratio(mean, mode),
                "variance": (self.shares * apart**2).sum(axis=1),
                "below_mean": 100 * (self.shares * (apart < 0)).sum(axis=1),
                "modal_share": 100 * self.shares.max(axis=1),
            }
        )


def taylors_law(summary: pd.DataFrame) -> pd.DataFrame:
    """Regress log variance on log mean over ages, with 95% t intervals."""
    y, x = np.log(summary.loc[summary["variance"] > 0, ["variance", "mean"]].to_numpy()).T
    if len(x) < 3 or np.ptp(x) < 1e-9:
        raise DataError(
            "Taylor's law needs three or more ages with different mean rates, and strata that "
            "differ. Keep more ages, or split by a factor."
        )
    from statsmodels.regression.linear_model import OLS

    fit = OLS(y, np.vander(x, 2)).fit()
    low, high = fit.conf_int().T
    return pd.DataFrame(
        {"parameter": ["slope", "intercept"], "estimate": fit.params, "low": low, "high": high}
        | {"r_squared": fit.rsquared, "standard_error": fit.bse}
    )


def by_level(table: LifeTable) -> pd.DataFrame:
    """Return each level's risk of dying in these ages, and its ratio to the cohort's."""

    def surviving(part: LifeTable) -> Floats:
        return ratio(part.survival[:, -1], part.survival[:, 0])

    everyone, frames = table.pool(), []
    for part in everyone, *(table.pool([factor]) for factor in table.factors):
        births, deaths = part.births, part.deaths.sum(axis=1)
        columns = {
            "factor": part.factors[0] if part.factors else "(all)",
            "level": [levels[0] if levels else "(all)" for levels in part.strata.labels()],
            "births": births,
            "births_share": 100 * ratio(births, births.sum()),
            "deaths": deaths,
            "deaths_share": 100 * ratio(deaths, deaths.sum()),
            "survival": surviving(part),
            "relative_frailty": ratio(1 - surviving(part), 1 - surviving(everyone)),
        }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)
