"""A fitted model, and its curves."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from neomort.ages import AgeScale
from neomort.arrays import Floats, Mask
from neomort.errors import FitError
from neomort.hazards import LAWS, LOG_QUADRATIC, MIXED, Law
from neomort.lifetable import LifeTable, Strata

MULTILEVEL = "multilevel"
MODELS = (MULTILEVEL, *LAWS)
Z_95 = 1.959963984540054


def law_of(model: str) -> Law:
    return LOG_QUADRATIC if model == MULTILEVEL else (LAWS | MIXED)[model]


class Curves(NamedTuple):
    """Strata × ages, in the table's unit of age."""

    hazard: Floats
    slope: Floats
    cumulative: Floats


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """The multilevel model above its strata."""

    fixed: Floats
    fixed_errors: Floats
    covariances: dict[str, Floats]  # of the deviations at each factor's level

    def to_frame(self) -> pd.DataFrame:
        names = LOG_QUADRATIC.names
        rows: list[tuple[object, ...]] = [
            ("(fixed)", name, value, value - Z_95 * error, value + Z_95 * error)
            for name, value, error in zip(names, self.fixed, self.fixed_errors, strict=True)
        ]
        for factor, covariance in self.covariances.items():
            for i, j in zip(*np.triu_indices(len(names)), strict=True):
                name = f"var_{names[i]}" if i == j else f"cov_{names[i]}_{names[j]}"
                rows.append((factor, name, covariance[i, j], np.nan, np.nan))
        return pd.DataFrame(rows, columns=["level", "parameter", "estimate", "low", "high"])


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """One model fitted to each stratum of a table. Parameters are per day."""

    model: str
    timing: str
    strata: Strata
    scale: AgeScale
    # Strata × parameters. A failed stratum's `values` are a stand-in for drawing and
    # decomposing (the pooled shape at the stratum's own level), never shown as estimates.
    values: Floats
    low: Floats
    high: Floats
    # For each stratum; the multilevel model repeats those of the whole model.
    deviance: Floats
    log_likelihood: Floats
    status: tuple[str, ...]
    detail: tuple[str, ...]
    hierarchy: Hierarchy | None = None
    notes: tuple[str, ...] = ()

    @classmethod
    def failure(cls, model: str, timing: str, table: LifeTable, why: str) -> "Fit":
        size = len(table.strata)
        values, totals = np.full((size, len(law_of(model).names)), np.nan), np.full(size, np.nan)
        return cls(
            *(model, timing, table.strata, table.scale),
            *(values, values, values, totals, totals),
            status=("failed",) * size,
            detail=(why,) * size,
        )

    def __repr__(self) -> str:
        return f"<Fit: {self.model}, {self.timing} timing, {len(self.strata)} strata>"

    @property
    def law(self) -> Law:
        return law_of(self.model)

    @property
    def failed(self) -> Mask:
        return np.array(self.status) == "failed"

    def curves(self, ages: Floats, since: float) -> Curves:
        """Each stratum's hazard at `ages`, its slope, and its integral from `since`."""
        if np.isnan(self.values).any():
            raise FitError(
                f"The {self.model} model has no estimate here: {self.detail[0]}. "
                "Keep more ages or levels, or try another model."
            )
        days, unit = self.scale.to_days(np.append(ages, since)), self.scale.days_per_unit
        # A stratum without deaths has the level log 0, and Weibull's hazard is infinite at birth.
        with np.errstate(all="ignore"):
            return Curves(
                self.law.hazard(days[:-1], self.values) * unit,
                self.law.slope(days[:-1], self.values) * unit**2,
                self.law.cumulative(days[:-1], self.values, since=days[-1]),
            )

    def to_frame(self) -> pd.DataFrame:
        """One row for each stratum and parameter, with 95% intervals."""
        names = self.law.names
        return self.strata.to_frame(repeat=len(names)).assign(
            model=self.model,
            parameter=names * len(self.strata),
            estimate=np.where(self.failed[:, None], np.nan, self.values).ravel(),
            low=self.low.ravel(),
            high=self.high.ravel(),
            deviance=np.repeat(self.deviance, len(names)),
            log_likelihood=np.repeat(self.log_likelihood, len(names)),
            status=np.repeat(self.status, len(names)),
            detail=np.repeat(self.detail, len(names)),
        )
