"""The arrays of a life table, and what the methods need to know of them."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from neomort.errors import ChoiceError
from neomort.lifetable.ages import (
    SAME_AGE,
    SINCE_BIRTH,
    AgeScale,
    survey_day,
    write_age,
)
from neomort.lifetable.follow_up import FollowUp
from neomort.lifetable.nouns import is_infancy
from neomort.lifetable.receipt import Receipt
from neomort.lifetable.strata import Strata
from neomort.lifetable.survey import DROPPED, Survey
from neomort.lifetable.survival import OLDEST_AGE
from neomort.util.arrays import Floats, Indices, ratio

_INFANCY = 365


@dataclass(frozen=True, eq=False, repr=False)
class Cells:
    """Counts by stratum (rows) and age interval (columns). `LifeTable` adds what users call."""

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
        """Return deaths per unit of exposure; missing where there is no exposure."""
        return ratio(self.deaths, self.exposure)

    @property
    def cumulative_hazard(self) -> Floats:
        """Return it from birth, averaged over each interval: minus the log of the share alive."""
        return -np.log(np.clip(self.time_lived / np.diff(self.breaks), 1e-300, 1))

    def take(self, rows: Indices) -> Self:
        """Keep the strata at these positions."""
        groups = np.full(len(self.strata), DROPPED)
        groups[rows] = np.arange(len(rows))
        return self._rows(self.strata.take(rows), groups, lambda x: x[rows], lambda x: x[rows])

    def design_weights(self, pooled: bool = False) -> Floats:
        """Return, for each stratum, the weighted count that is as informative as one birth."""
        size = len(self.strata)
        return self.survey.design_weights(size, pooled) if self.survey else np.ones(size)

    def effective(self, each_stratum: bool = False) -> Self:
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

    def with_open_end(self, estimated: bool = False) -> Self:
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

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.breaks[0]), float(self.breaks[-1])

    @property
    def span(self) -> str:
        return "-".join(map(write_age, self.ends))

    def locate(self, ages: Iterable[float], option: str) -> Indices:
        """Return each age's position among the breaks, and blame `option` for one that is not."""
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
        """Return a digest of the content, for cache keys."""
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

    def _rows(
        self,
        strata: Strata,
        groups: Indices,
        counts: Callable[[Floats], Floats],
        per_birth: Callable[[Floats], Floats],
    ) -> Self:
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
