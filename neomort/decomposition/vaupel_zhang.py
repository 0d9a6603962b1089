"""The Vaupel-Zhang decomposition of the population hazard's slope."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import softmax

from neomort.decomposition.closed_cohort import closed
from neomort.decomposition.parts import Parts, check_frailty, tipping_point
from neomort.errors import FitError
from neomort.fitting import Curves
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats

WEIGHTS = "births", "exposure"


@dataclass(frozen=True)
class Mixture:
    """A cohort as a mixture of its strata's hazards. Arrays are ages × strata."""

    ages: Floats
    at_birth: Floats  # each stratum's share, with no age axis
    hazards: Floats
    slopes: Floats
    cumulative: Floats  # from birth

    @classmethod
    def of(cls, table: LifeTable, ages: Floats, curves: Curves, weights: str) -> Self:
        """Mix `curves`, which count from the table's first age. Its survival stands in before."""
        table = closed(table)
        sizes = (table.exposure if weights == "exposure" else table.at_risk)[:, 0]
        entered = np.where(sizes > 0, table.survival[:, 0], 1)
        # A stratum that nobody is left in has no say, whatever its curve.
        hazards, slopes, cumulative = (np.where(sizes > 0, part.T, 0) for part in curves)
        if not np.isfinite([hazards**2, slopes, cumulative]).all():
            age = ages[~np.isfinite([hazards**2, slopes, cumulative]).all(axis=(0, 2))][0]
            raise FitError(
                f"A fitted hazard or its slope is infinite at age {age:g}, so there is nothing "
                "to decompose there. Choose other ages or another model."
            )
        at_birth = sizes / entered
        return cls(ages, at_birth / at_birth.sum(), hazards, slopes, cumulative - np.log(entered))

    def take(self, age: int) -> "Mixture":
        one = slice(age, age + 1)
        curves = self.hazards[one], self.slopes[one], self.cumulative[one]
        return Mixture(self.ages[one], self.at_birth, *curves)

    @property
    def shares(self) -> Floats:
        """Return each stratum's share of the survivors."""
        with np.errstate(divide="ignore"):
            return softmax(np.log(self.at_birth) - self.cumulative, axis=1)

    @property
    def hazard(self) -> Floats:
        return (self.shares * self.hazards).sum(axis=1)

    def individual_hazard(self, frailty: Hougaard) -> Floats:
        """Return the hazard at frailty 1, averaged over the strata as they were at birth.

        Nothing selects here. Without hidden frailty it is the hazard with composition fixed.
        """
        with np.errstate(over="ignore", invalid="ignore"):
            return self.individual_hazards(frailty) @ self.at_birth

    def individual_hazards(self, frailty: Hougaard) -> Floats:
        """Return the hazard at frailty 1 in each stratum."""
        with np.errstate(over="ignore", invalid="ignore"):
            individual = self.hazards * np.exp(-frailty.log_mean(self.cumulative))
        return np.where(self.hazards > 0, individual, 0)

    def parts(self, frailty: Hougaard) -> Parts:
        return Parts(*(each.sum(axis=1) for each in vars(self.by_stratum(frailty)).values()))

    def by_stratum(self, frailty: Hougaard) -> Parts:
        shares = self.shares
        between = -shares * (self.hazards - self.hazard[:, None]) ** 2
        return Parts(shares * self.slopes + between, between, self._within(frailty, shares))

    def _within(self, frailty: Hougaard, shares: Floats) -> Floats:
        return -shares * frailty.squared_cv(self.cumulative) * self.hazards**2

    def perturbed(self, times: Floats, steeper: Floats) -> Parts:
        """Return the parts if hazards were `times` as high, and their log slopes `steeper`."""
        shares, hazards = self.shares, self.hazards * times
        slopes = self.slopes * times + hazards * steeper
        mean = (shares * hazards).sum(axis=-1, keepdims=True)
        between = -(shares * (hazards - mean) ** 2).sum(axis=-1)
        return Parts((shares * slopes).sum(axis=-1) + between, between, np.zeros_like(between))

    def tipping_point(self, age: int, index: float) -> float:
        one = self.take(age)
        parts, shares = one.parts(Hougaard()), one.shares

        def share_at(variance: float) -> float:
            within = one._within(Hougaard(variance, index), shares).sum(axis=1)
            return replace(parts, within=within).share[0]

        return tipping_point(share_at, Hougaard(index=index).largest_variance(one.cumulative.max()))


def vaupel_zhang(mixture: Mixture, frailty: Hougaard) -> pd.DataFrame:
    parts = mixture.parts(frailty)
    check_frailty(frailty, mixture.cumulative, parts)
    individual = mixture.individual_hazard(frailty)
    return pd.DataFrame(
        {"age": mixture.ages, "hazard": mixture.hazard}
        | parts.columns("slope")
        | {
            "hazard_fixed_composition": mixture.individual_hazard(Hougaard()),
            "hazard_individual": np.where(np.isfinite(individual), individual, np.nan),
            "tipping_point": [
                mixture.tipping_point(age, frailty.index) for age in range(len(mixture.ages))
            ],
        }
    )
