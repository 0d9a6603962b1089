"""What a fit found, and the curves that follow from it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from neomort.errors import FitError
from neomort.fitting.likelihood import likelihood_of
from neomort.hazards import LAWS, LOG_QUADRATIC, MIXED, Law
from neomort.lifetable import LifeTable, Strata
from neomort.util.arrays import Floats, Mask, ratio

MULTILEVEL = "multilevel"
MODELS = (MULTILEVEL, *LAWS)
AT_LIMIT = "at its limit"
UNIDENTIFIED = "not identified"
NOT_CONVERGED = "the search did not converge"
TOO_FEW_AGES = "the deaths fall at too few ages for a finite estimate"
HALF_A_DEATH = "half a death was added where there are none"
Z_95 = 1.959963984540054


def law_of(model: str) -> Law:
    return LOG_QUADRATIC if model == MULTILEVEL else (LAWS | MIXED)[model]


class Curves(NamedTuple):
    """Each curve is strata × ages, in the table's unit of age."""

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
class Estimates:
    """The numbers of a `Fit`, which are all that diagnostics and intervals need of it."""

    model: str
    timing: str
    table: LifeTable
    # Strata × parameters. A failed stratum has the pooled fit's `values`, and its entry in
    # `multiples` scales that hazard. They stand in for drawing and decomposing, not as estimates.
    values: Floats
    low: Floats
    high: Floats
    # For each stratum; the multilevel model repeats those of the whole model.
    deviance: Floats
    null_deviance: Floats  # of a constant hazard
    log_likelihood: Floats
    status: tuple[str, ...]
    detail: tuple[str, ...]
    multiples: Floats | None = None
    hierarchy: Hierarchy | None = None
    intervals: str = "wald"  # or "dispersion", "bootstrap" or "posterior"
    covariances: Floats | None = None  # of the working parameters, where they are not Wald's
    draws: Floats | None = None  # strata × replicates × parameters, behind the last two
    checks: dict[str, Floats] = field(default_factory=dict)  # more columns, shaped like `values`
    # Whether it is a fit to graduated counts, whose goodness of fit means nothing.
    to_stand_in: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def failure(cls, model: str, timing: str, table: LifeTable, why: str) -> Self:
        size = len(table.strata)
        values, totals = np.full((size, len(law_of(model).names)), np.nan), np.full(size, np.nan)
        return cls(
            *(model, timing, table, values, values, values, totals, totals, totals),
            status=("failed",) * size,
            detail=(why,) * size,
        )

    @property
    def strata(self) -> Strata:
        return self.table.strata

    @property
    def law(self) -> Law:
        return law_of(self.model)

    @property
    def failed(self) -> Mask:
        return np.array(self.status) == "failed"

    @property
    def working(self) -> Floats:
        columns = zip(self.law.parameters, self.values.T, strict=True)
        with np.errstate(divide="ignore"):
            return np.column_stack(
                [p.scale.to_working(v.clip(*p.scale.domain)) for p, v in columns]
            )

    @property
    def size(self) -> int:
        """Return the number of parameters behind each log-likelihood."""
        return 3 + 6 * len(self.hierarchy.covariances) if self.hierarchy else len(self.law.names)

    @property
    def aic(self) -> Floats:
        return 2 * self.size - 2 * self.log_likelihood

    @property
    def deviance_explained(self) -> Floats:
        return 100 * (1 - ratio(self.deviance, self.null_deviance))

    @property
    def unidentified(self) -> Mask:
        """Tell for each stratum and parameter whether the data leave its value open."""
        return self._named_as(UNIDENTIFIED)

    @property
    def at_limit(self) -> Mask:
        """Tell for each stratum and parameter whether it lies on a limit, or as good as on it."""
        return self._named_as(AT_LIMIT)

    def _named_as(self, doubt: str) -> Mask:
        doubts = [f"{name} {doubt}" for name in self.law.names]
        return np.array([np.isin(doubts, detail.split(", ")) for detail in self.detail])

    @cached_property
    def freedom(self) -> Floats:
        """Return the cells with exposure, less the parameters, behind each deviance."""
        cells = (likelihood_of(self.table, self.law, self.timing).exposure > 0).sum(axis=1)
        return (np.full_like(cells, cells.sum()) if self.hierarchy else cells) - float(self.size)

    @cached_property
    def dispersion(self) -> Floats:
        """Return Pearson's statistic over its degrees of freedom, which chance keeps near 1."""
        if self.table.stand_in or self.table.synthetic:
            return np.full(len(self.strata), np.nan)
        likelihood = likelihood_of(self.table, self.law, self.timing)
        with np.errstate(all="ignore"):
            expected, variance = likelihood.moments(self.working)
            pearson = ratio((likelihood.deaths - expected) ** 2, variance, 0).sum(axis=1)
        if self.hierarchy:
            pearson[:] = pearson.sum()
        return np.where(self.failed, np.nan, ratio(pearson, self.freedom.clip(0)))

    def curves(self, ages: Floats, since: float) -> Curves:
        """Return each stratum's hazard at `ages`, its slope, and its integral from `since`."""
        if np.isnan(self.values).any():
            raise FitError(
                f"The {self.model} model has no estimate here: {self.detail[0]}. "
                "Keep more ages or levels, or try another model."
            )
        scale = self.table.scale
        days, unit = scale.to_days(np.append(ages, since)), scale.days_per_unit
        times = 1 if self.multiples is None else self.multiples[:, None]
        with np.errstate(all="ignore"):  # Weibull's hazard is infinite at birth
            return Curves(
                self.law.hazard(days[:-1], self.values) * unit * times,
                self.law.slope(days[:-1], self.values) * unit**2 * times,
                self.law.cumulative(days[:-1], self.values, since=days[-1]) * times,
            )

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each stratum and parameter, with 95% intervals."""
        names = self.law.names
        return self.rows(
            len(names),
            parameter=np.tile(names, (len(self.strata), 1)),
            estimate=np.where(self.failed[:, None], np.nan, self.values),
            low=self.low,
            high=self.high,
            deviance=self.deviance,
            log_likelihood=self.log_likelihood,
            status=np.array(self.status),
            detail=np.array(self.detail),
            aic=self.aic,
            deviance_explained=self.deviance_explained,
            **self.checks,
            dispersion=self.dispersion,
        )

    def rows(self, each: int, **columns: np.ndarray) -> pd.DataFrame:
        """Make a frame with `each` rows to a stratum, from arrays of strata or strata × rows."""
        flat = {k: v.repeat(each) if v.ndim == 1 else v.ravel() for k, v in columns.items()}
        return self.strata.to_frame(repeat=each).assign(model=self.model, **flat)
