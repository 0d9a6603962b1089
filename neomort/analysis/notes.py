"""What a reader must be told beside a result. Every face shows the same sentences."""

from collections import Counter

import numpy as np
import pandas as pd

from neomort.datasets import CATALOGUE
from neomort.decomposition.between import Comparison
from neomort.decomposition.kitagawa import Steps
from neomort.decomposition.regression import Regression
from neomort.errors import Caveat
from neomort.fitting import Fit
from neomort.lifetable import LifeTable, Strata
from neomort.util.arrays import Floats

MAX_R_HAT = 1.01
# A fit is poor if it explains less than this percentage, and leaves far more than chance would.
_MIN_EXPLAINED, _MAX_DEVIANCE_A_CELL = 80, 3

STAND_IN = (
    "These are graduated counts, a smooth stand-in for the observed deaths. "
    "`neomort fetch` gets the observed tables."
)
STORED_FIT = "The fit is a precomputed one, to the observed counts."
STORED_DRAWS = "The draws from the posterior are precomputed ones, with seed 0."
STAND_IN_FIT = "Deviance, likelihood and intervals say nothing about a fit to graduated counts."
BIRTH_HUMP = (
    "This model has no term for the hump of deaths around birth, so its curves and Vaupel-Zhang "
    "miss it; the gestational model has one. Kitagawa's method uses the rates themselves."
)
SPLINE_AT_BIRTH = Caveat(
    "The hazard plunges inside the first age group, where a spline has nothing to follow. Its "
    "share at the first age is unreliable."
)
ONE_STRATUM = (
    "There is only one stratum, so there is no selection between strata to measure; "
    "only hidden frailty can add any. Split by a factor to compare strata."
)


def on_counts(table: LifeTable) -> list[str]:
    return ([STAND_IN] if table.stand_in else []) + on_cohorts(table) + on_reading(table)


def on_reading(table: LifeTable) -> list[str]:
    """Return the warnings that were given when the table's files were read."""
    return [Caveat(text) for text in table.receipt.warnings] if table.receipt else []


def on_cohorts(table: LifeTable) -> list[str]:
    """Return a warning if the table sets cohorts side by side that were measured differently."""
    caveat = CATALOGUE[table.dataset].cohort_caveat if table.dataset in CATALOGUE else ""
    if caveat and "cohort" in table.factors and len(table.strata.grouped(["cohort"])[0]) > 1:
        return [Caveat(caveat)]
    return []


def interval_only(model: str) -> str:
    return f"The {model} hazard is zero or infinite at birth, so it always uses interval timing."


def on_strata(table: LifeTable) -> list[str]:
    return [ONE_STRATUM] if len(table.strata) == 1 else []


def on_failures(fit: Fit) -> list[str]:
    reasons = Counter(np.array(fit.detail)[fit.failed].tolist())
    if fit.failed.all() and len(reasons) == 1:
        return [f"The {fit.model} model has no estimate here: {fit.detail[0]}."]
    return [
        f"The {fit.model} law has no estimate in {count} of {len(fit.strata)} strata: {reason}."
        for reason, count in reasons.items()
    ]


def on_replicates(fit: Fit) -> list[str]:
    lost = 0 if fit.draws is None else np.isnan(fit.draws[~fit.failed, :, 0]).sum()
    if not lost:
        return []
    return [f"{lost:,} bootstrap replicates of {fit.model} had no estimate, and are left out."]


def on_chains(fit: Fit) -> list[str]:
    worst = fit.checks["r_hat"][~fit.failed].max(initial=1)
    if worst <= MAX_R_HAT:
        return []
    return [f"The sampler has not settled (R-hat {worst:.2f}), so do not trust these intervals."]


def on_curves(fit: Fit) -> list[str]:
    notes = [BIRTH_HUMP] if fit.table.scale.origin and fit.model != "gestational" else []
    if fit.failed.any():
        notes.append(
            f"In {fit.failed.sum()} of {len(fit.strata)} strata the deaths are too few to fit the "
            f"{fit.model} law. They take the shape of the pooled fit, at their own level."
        )
    return notes + on_misfit(fit)


def on_misfit(fit: Fit) -> list[str]:
    # The multilevel model repeats the whole model's deviances for each stratum.
    counted = slice(1) if fit.hierarchy else ~fit.failed
    left, whole = fit.deviance[counted].sum(), fit.null_deviance[counted].sum()
    if left <= _MAX_DEVIANCE_A_CELL * np.count_nonzero(fit.table.exposure):
        return []
    if (explained := max(0, 100 * (1 - left / (whole or left)))) >= _MIN_EXPLAINED:
        return []
    return [
        f"The {fit.model} model follows these rates poorly: it explains {explained:.0f}% of their "
        "deviance from a constant hazard. Its curves and Vaupel-Zhang may mislead, so try another "
        "model or fewer ages. Kitagawa's method uses the rates themselves."
    ]


def on_absent_strata(steps: Steps, table: LifeTable) -> list[str]:
    if not (names := _absent(steps, table.strata)):
        return []
    return [
        f"Nobody is at risk on one side of a step in {names}. The rate of the other side "
        "stands in, so that such a stratum's whole contribution counts as selection."
    ]


def _absent(steps: Steps, strata: Strata) -> str:
    absent = np.flatnonzero((steps.absent[0] != steps.absent[1]).any(axis=0))
    names = "; ".join(" / ".join(levels) for levels in strata.take(absent[:3]).labels())
    return f"{names} and {len(absent) - 3} more" if len(absent) > 3 else names


def on_comparison(compared: Comparison, table: LifeTable) -> list[str]:
    first, second = compared.levels
    notes = [
        f"The risk of dying at ages {table.span}, from {compared.factor}={first} to {second}. "
        "Selection here is the part due to the composition of births."
    ]
    if len(compared.strata) == 1:
        notes.append("With no other factor, there is no composition to differ. Split by one.")
    if names := _absent(compared.steps, compared.strata):
        notes.append(
            f"Only one population has births in {names}. Its risk stands in for the other's, so "
            "that such a stratum's whole contribution counts as composition."
        )
    return notes


def on_regression(regression: Regression) -> list[str]:
    unknown = np.isnan(regression.portions).any(axis=(0, 1))
    if not unknown.any() or len(regression.steps.weights[0, 0]) == 1:
        return []
    return [
        f"In some steps no part can be given for {', '.join(np.array(regression.factors)[unknown])}"
        ": factors overlap, or deaths are too few to tell them apart. The totals stand."
    ]


def on_flattened(ages: Floats, table: LifeTable) -> list[str]:
    if not len(ages):
        return []
    named = ", ".join(map(table.scale.exact, ages[:4]))
    if len(ages) > 4:
        named += " and more"
    return [
        f"The monotone filter flattens survival at {named}, so that the hazard is 0 there. That "
        "is no estimate, and is left out."
    ]


def on_resampling(frame: pd.DataFrame, replicates: int, table: LifeTable) -> list[str]:
    notes = ["The intervals draw deaths from the graduated counts."] if table.stand_in else []
    fewest = frame["replicates"][frame["share"].notna()].min()
    if fewest < replicates:
        notes.append(f"Up to {replicates - fewest:,} replicates had no share, and are left out.")
    return notes
