"""Kitagawa's decomposition of the change in mortality between two age intervals."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from neomort.decomposition.parts import Parts, check_frailty, tipping_point
from neomort.errors import ChoiceError, DataError
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats, Indices, Mask, ratio

MEASURES = "mean", "variance", "mean-mode"


@dataclass(frozen=True)
class Steps:
    """Steps from one age interval to a later one. Arrays are (from, to) × steps × strata."""

    ages: Floats  # the intervals' starts, one more than there are steps
    weights: Floats  # shares of exposure
    rates: Floats
    cumulative: Floats  # the stratum's cumulative hazard, averaged over the interval
    absent: Mask  # no exposure, so the rate is borrowed from the step's other side

    @classmethod
    def of(cls, table: LifeTable, intervals: Indices) -> Self:
        def sides(values: Floats) -> Floats:
            return np.stack([values.T[intervals[:-1]], values.T[intervals[1:]]])

        empty = intervals[table.exposure.sum(axis=0)[intervals] == 0]
        if len(empty):
            name = table.scale.interval(*table.breaks[empty[0] : empty[0] + 2])
            raise DataError(f"Nobody in this selection is at risk in {name}. Choose earlier ages.")
        counts = map(sides, (table.exposure, table.deaths, table.cumulative_hazard))
        return cls.from_counts(table.starts[intervals], *counts)

    @classmethod
    def from_counts(
        cls, ages: Floats, exposure: Floats, deaths: Floats, cumulative: Floats
    ) -> Self:
        absent = exposure == 0
        rates = ratio(deaths, exposure, 0)
        # A stratum seen on one side only shows no change of rate, so none of frailty either.
        cumulative = np.where(absent.any(axis=0), 0, cumulative)
        return cls(
            ages,
            exposure / exposure.sum(axis=2, keepdims=True),
            np.where(absent, rates[::-1], rates),
            cumulative,
            absent,
        )

    def take(self, step: int) -> "Steps":
        arrays = self.weights, self.rates, self.cumulative
        one = slice(step, step + 1)
        weights, rates, cumulative = (values[:, one] for values in arrays)
        return Steps(self.ages[step : step + 2], weights, rates, cumulative, self.absent[:, one])

    def values(self, measure: str) -> Floats:
        """Return what each stratum adds to the measure, which is their weighted mean."""
        if measure == "mean":
            return self.rates
        if measure == "variance":
            return (self.rates - (self.weights * self.rates).sum(axis=2, keepdims=True)) ** 2
        modal = np.take_along_axis(self.rates, self.weights.argmax(axis=2)[..., None], axis=2)
        if not modal.all():
            side, step, _ = np.argwhere(modal == 0)[0]
            raise DataError(
                "The mean-mode ratio is infinite: the largest stratum has no deaths at age "
                f"{self.ages[step + side]:g}. Merge ages with breaks, or compare other ages."
            )
        return self.rates / modal

    def means(self, measure: str = "mean") -> Floats:
        return (self.weights * self.values(measure)).sum(axis=2)

    def parts(self, frailty: Hougaard, measure: str = "mean") -> Parts:
        (before, after), each = self.means(measure), self.by_stratum(frailty, measure)
        # A difference within rounding is no change, and has no share.
        total = np.where(np.isclose(after, before, rtol=1e-13, atol=0), 0, after - before)
        with np.errstate(over="ignore", invalid="ignore"):
            return Parts(total, each.between.sum(axis=1), each.within.sum(axis=1))

    def by_stratum(self, frailty: Hougaard, measure: str = "mean") -> Parts:
        values, (early, late) = self.values(measure), self.weights
        between = values.mean(axis=0) * (late - early)
        return Parts(late * values[1] - early * values[0], between, self._within(frailty, values))

    def _within(self, frailty: Hougaard, values: Floats) -> Floats:
        """Return what Kitagawa's formula on weights p·z and rates m/z adds to that on p and m."""
        early, late = self.weights
        if not frailty.variance:
            return np.zeros_like(early)
        with np.errstate(over="ignore", invalid="ignore"):
            log_z = frailty.log_mean(self.cumulative)
            fall = log_z[0] - log_z[1]
            growth = np.where(values[1] > 0, early * values[1] * np.expm1(fall), 0)
            return (late * values[0] * np.expm1(-fall) - growth) / 2

    def tipping_point(self, step: int, index: float) -> float:
        one = self.take(step)
        parts = one.parts(Hougaard())

        def share_at(variance: float) -> float:
            with np.errstate(over="ignore", invalid="ignore"):
                within = one._within(Hougaard(variance, index), one.rates).sum(axis=1)
            return replace(parts, within=within).share[0]

        return tipping_point(share_at, Hougaard(index=index).largest_variance(one.cumulative.max()))


def kitagawa(steps: Steps, frailty: Hougaard, measure: str) -> pd.DataFrame:
    if frailty.variance and measure != "mean":
        raise ChoiceError(
            "variance",
            f"Hidden frailty is defined for the mean only, not for the measure {measure!r}. "
            "Leave the variance at 0.",
        )
    parts = steps.parts(frailty, measure)
    check_frailty(frailty, steps.cumulative, parts)
    before, after = steps.means(measure)
    frame = pd.DataFrame(
        {"age_from": steps.ages[:-1], "age_to": steps.ages[1:]}
        | parts.columns("total")
        | {"value_from": before, "value_to": after}
    )
    if measure == "mean":
        frame["tipping_point"] = [steps.tipping_point(step, frailty.index) for step in frame.index]
    return frame
