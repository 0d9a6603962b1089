"""The table of strata × ages that every method takes."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from neomort.errors import ChoiceError, DataError
from neomort.lifetable.ages import (
    SAME_AGE,
    SINCE_BIRTH,
    Ages,
    AgeScale,
    age_list,
    parse_age,
    read_range,
    survey_day,
    write_age,
)
from neomort.lifetable.checks import check_counts
from neomort.lifetable.follow_up import FollowUp
from neomort.lifetable.indicators import indicators_of
from neomort.lifetable.nouns import is_infancy
from neomort.lifetable.poisson import exact_interval
from neomort.lifetable.receipt import Receipt
from neomort.lifetable.strata import Factors, Strata, Where, read_factors, read_levels
from neomort.lifetable.survey import DROPPED, Counts, Survey
from neomort.lifetable.survival import OLDEST_AGE, is_cut_short, survival_of
from neomort.util.arrays import Floats, Indices, ratio, sum_by
from neomort.util.options import parse

_INFANCY = 365


@dataclass(frozen=True, eq=False, repr=False)
class LifeTable:
    """Counts by stratum (rows) and age interval (columns). It never changes.

    Get one from `neomort.load` or `LifeTable.from_counts`.
    """

    strata: Strata
    breaks: Floats  # the intervals' bounds, one more than there are intervals
    at_risk: Floats
    deaths: Floats
    exposure: Floats
    # These three count from birth, so they stay true when the youngest ages are cut off.
    births: Floats
    survival: Floats  # at each break
    time_lived: Floats  # in each interval, per birth
    scale: AgeScale = SINCE_BIRTH
    dataset: str = ""  # the built-in data set that it comes from, if any
    stand_in: bool = False
    imputed_exposure: bool = False
    unmerged_breaks: Floats | None = None  # the age groups in which that was done
    # Sums of random numbers, one for each of a built-in data set's strata. They tell which of
    # those a stratum is made of, however it was filtered and pooled.
    signature: Floats | None = None
    # Some enter late or are lost early, so a stratum's own survival may rest on very few.
    open_cohort: bool = False
    follow_up: FollowUp | None = None  # of such a cohort, on the ages that were merged
    open_ended: bool = False  # the last group has no upper age, and its last break is nominal
    # The counts come from a radix, probabilities or rates, so they support no intervals.
    synthetic: bool = False
    receipt: Receipt | None = None  # of the files that it was read from
    survey: Survey | None = None  # the weights and clusters of a sample

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        scale = self.scale
        if scale.span is None and not (scale.origin or self.dataset):  # its parts inherit this
            counts = self.breaks, self.at_risk, self.deaths, self.exposure
            scale = replace(scale, infancy=is_infancy(*counts))
        object.__setattr__(self, "scale", scale.over(*self.ends))

    @classmethod
    def from_counts(
        cls,
        breaks: ArrayLike,
        *,
        at_risk: ArrayLike,
        deaths: ArrayLike,
        exposure: ArrayLike | None = None,
        censored: ArrayLike = 0,
        strata: Strata | Mapping[str, Iterable[object]] | None = None,
        scale: AgeScale = SINCE_BIRTH,
    ) -> Self:
        """A table from arrays of strata × intervals; `strata` gives each row's level by factor.

        Without `exposure`, deaths and censoring are taken to fall at mid-interval.
        """
        if not isinstance(strata, Strata):
            strata = Strata.from_columns(strata or {})
        bounds = np.array(breaks, dtype=float)
        alive, dead, time, lost = (
            np.array(counts, dtype=float, ndmin=2)
            for counts in (at_risk, deaths, at_risk if exposure is None else exposure, censored)
        )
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

    def __repr__(self) -> str:
        return (
            f"<LifeTable: {len(self.strata)} strata × {len(self.starts)} intervals, "
            f"{self.births.sum():,.0f} births, {self.deaths.sum():,.0f} {self.counts} deaths>"
        )

    @property
    def factors(self) -> tuple[str, ...]:
        return self.strata.factors

    @property
    def counts(self) -> str:
        return "graduated" if self.stand_in else "observed"

    @property
    def starts(self) -> Floats:
        return self.breaks[:-1]

    @property
    def rates(self) -> Floats:
        """Deaths per unit of exposure; missing where there is no exposure."""
        return ratio(self.deaths, self.exposure)

    @property
    def cumulative_hazard(self) -> Floats:
        """From birth, averaged over each interval: minus the log of the mean share alive in it."""
        return -np.log(np.clip(self.time_lived / np.diff(self.breaks), 1e-300, 1))

    def filter(self, where: Where) -> "LifeTable":
        """Keep the strata with these (factor, level) pairs; a factor named twice keeps both."""
        where = parse("where", read_levels, where)
        keep = self.strata.matching(where)
        if not keep.any():
            named = ", ".join(f"{factor}={level}" for factor, level in where)
            raise DataError(f"The selection is empty: nobody has {named}. Keep other levels.")
        return self.take(np.flatnonzero(keep))

    def take(self, rows: Indices) -> "LifeTable":
        """Keep the strata at these positions."""
        groups = np.full(len(self.strata), DROPPED)
        groups[rows] = np.arange(len(rows))
        return self._rows(self.strata.take(rows), groups, lambda x: x[rows], lambda x: x[rows])

    def design_weights(self, pooled: bool = False) -> Floats:
        """Return, for each stratum, the weighted count that is as informative as one birth."""
        size = len(self.strata)
        return self.survey.design_weights(size, pooled) if self.survey else np.ones(size)

    def effective(self, each_stratum: bool = False) -> "LifeTable":
        """Return the table with a survey's counts scaled to its effective sample size.

        Plain counts stay as they are. One factor scales all strata, so no rate or share moves.
        With `each_stratum`, each has its own: that is more exact for a stratum's own rates and
        fit, but it changes the cohort's composition.
        """
        factors, finer = 1 / self.design_weights(pooled=not each_stratum), self.follow_up
        if self.survey is None or np.allclose(factors, 1, rtol=1e-12, atol=0):
            return self
        return replace(
            self,
            at_risk=self.at_risk * factors[:, None],
            deaths=self.deaths * factors[:, None],
            exposure=self.exposure * factors[:, None],
            births=self.births * factors,
            follow_up=finer._replace(exposure=finer.exposure * factors[:, None]) if finer else None,
            survey=self.survey.scaled(factors),
        )

    def pool(self, by: Factors = ()) -> "LifeTable":
        """Keep the factors in `by`, outermost first, and add up over the others."""
        strata, groups = self.strata.grouped(
            read_factors(by) if isinstance(by, str) else parse("by", list, by)
        )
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

    def with_open_end(self, estimated: bool = False) -> "LifeTable":
        """Return the table with an open last group, unless its counts show that it has an end.

        If the numbers at risk were `estimated` from exposure, all who reach the group die in it.
        """
        start, deaths, exposure = self.starts[-1], self.deaths[:, -1], self.exposure[:, -1]
        all_die = deaths.sum() >= self.at_risk[:, -1].sum() * (1 - 1e-9)
        if start < _INFANCY and (estimated or not all_die):
            return self  # "28 days and over" in a table of infant deaths ends with the first year
        if not estimated:
            return replace(self, open_ended=True)
        if exposure.sum() > deaths.sum() * (OLDEST_AGE - start):
            return self
        at_risk, survival, lived = self.at_risk.copy(), self.survival.copy(), self.time_lived.copy()
        dying = deaths > 0
        at_risk[dying, -1], survival[dying, -1] = deaths[dying], 0
        lived[dying, -1] = survival[dying, -2] * exposure[dying] / deaths[dying]
        return replace(self, at_risk=at_risk, survival=survival, time_lived=lived, open_ended=True)

    def merge_ages(self, breaks: Ages) -> "LifeTable":
        """Merge intervals to these bounds. Ages outside the first and last are dropped."""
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

    def coarsened(self, most: int) -> "LifeTable":
        """With at most this many intervals, which widen with age."""
        count = len(self.starts)
        if count <= most:
            return self
        edges = np.geomspace(1, count, most).round().astype(int)
        return self.merge_ages(self.breaks[np.unique([0, *edges, count])])

    def keep_ages(self, start: Ages, end: float | str | None = None) -> "LifeTable":
        """Keep ages from `start` up to, not including, `end`."""
        if end is None:
            start, end = parse("ages", read_range, start)
        else:  # an infinite end keeps all later ages
            start, end = (
                age if isinstance(age, float | int) else parse("ages", parse_age, age)
                for age in (start, end)
            )
        bounds = np.clip([start, end], self.breaks[0], self.breaks[-1])
        if bounds[1] - bounds[0] < SAME_AGE:
            raise ChoiceError(
                "ages",
                f"The selection is empty: this table covers ages {self.span}, "
                f"and none lie in {write_age(start)}-{write_age(end)}.",
            )
        first, last = self.locate(bounds, "ages")
        return self.merge_ages(self.breaks[first : last + 1])

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.breaks[0]), float(self.breaks[-1])

    @property
    def span(self) -> str:
        return "-".join(map(write_age, self.ends))

    def locate(self, ages: Iterable[float], option: str) -> Indices:
        """The position of each age among the breaks; `option` is blamed for one that is not."""
        positions = []
        if self.survey and self.survey.birth_history:
            ages = map(survey_day, ages)
        for age in ages:
            position = int(np.searchsorted(self.breaks, age - SAME_AGE))
            if position == len(self.breaks) or age < self.breaks[0] - SAME_AGE:
                message = f"Age {write_age(age)} lies outside this table's ages, {self.span}."
                raise ChoiceError(option, message)
            if self.breaks[position] > age + SAME_AGE:
                before, after = map(write_age, self.breaks[position - 1 : position + 1])
                raise ChoiceError(
                    option,
                    f"Age {write_age(age)} lies inside the interval {before}-{after}, which "
                    f"cannot be split. Use {before} or {after}.",
                )
            positions.append(position)
        return np.array(positions, dtype=np.intp)

    def fingerprint(self) -> str:
        """A digest of the content, for cache keys."""
        names = self.factors, self.strata.levels, self.scale, self.stand_in, self.imputed_exposure
        digest = hashlib.sha256(repr(names).encode())
        for values in self.strata.codes, self.breaks, self.at_risk, self.deaths, self.exposure:
            digest.update(values.tobytes())
        if self.follow_up:
            digest.update(self.follow_up.exposure.tobytes())
        if self.imputed_exposure and self.unmerged_breaks is not None:
            digest.update(self.unmerged_breaks.tobytes())
        if self.open_ended:
            digest.update(b"open")
        if self.survey:
            digest.update(self.survey.digest())
        return digest.hexdigest()

    def to_frame(self) -> pd.DataFrame:
        """One row for each stratum and interval, with rates, exact 95% intervals and survival."""
        sample = self.effective(each_stratum=True)
        low, high = exact_interval(sample.deaths, sample.exposure)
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
        pandas.DataFrame
            For each stratum, the early-neonatal, neonatal, postneonatal, infant, child and
            under-five rates per 1,000, with 95% intervals and standard errors.

        Examples
        --------
        >>> table = LifeTable.from_counts([0, 7, 28], at_risk=[1000, 990], deaths=[10, 5])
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

    def _rows(
        self,
        strata: Strata,
        groups: Indices,
        counts: Callable[[Floats], Floats],
        per_birth: Callable[[Floats], Floats],
    ) -> "LifeTable":
        finer = self.follow_up
        return replace(
            self,
            follow_up=FollowUp(finer.breaks, counts(finer.exposure)) if finer else None,
            strata=strata,
            at_risk=counts(self.at_risk),
            deaths=counts(self.deaths),
            exposure=counts(self.exposure),
            births=counts(self.births),
            signature=None if self.signature is None else counts(self.signature),
            survival=per_birth(self.survival),
            time_lived=per_birth(self.time_lived),
            survey=self.survey.regrouped(groups) if self.survey else None,
        )
