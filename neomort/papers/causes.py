"""Infant deaths of 2005-2010 by cause, and whether sudden ones make the hump in the residuals.

The paper on the power-exponential suspects so, but has no causes to test it with.
"""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from neomort.datasets import CATALOGUE, shipped
from neomort.fitting import TIMINGS, Fit, fit_model
from neomort.lifetable import LifeTable

COHORT = CATALOGUE["us-infant-2005-2010"]
LAWS = "power-exponential", "competing-risks"
ALL, WITHOUT_SUDDEN = "all", "without-sudden"
HUMP = 60, 120  # in days: the paper puts its peak at about 90
CAUSES = (
    "Underlying causes in ICD-10: perinatal is chapter P, congenital is Q, and sudden is R95, R99 "
    "and W75. A cause's rate is its deaths over everyone's exposure."
)


def table() -> LifeTable:
    """Return a table with a row for each cause. A cause is no stratum: all are at risk of it."""
    tally = shipped.tally_from(shipped.record(shipped.CAUSES))
    everyone = shipped.read(COHORT).take(np.zeros(len(tally.strata), dtype=np.intp))
    return replace(everyone, strata=tally.strata, deaths=tally.deaths, dataset="", signature=None)


def hazards() -> pd.DataFrame:
    """Return each cause's deaths and rate by age, with the rate's exact 95% interval."""
    columns = "cause age_start age_end deaths exposure rate rate_low rate_high"
    return table().to_frame()[columns.split()]


def _fits() -> dict[tuple[str, str, str], Fit]:
    """Return the fits by law, timing and which deaths count."""
    whole = shipped.read(COHORT)
    others = replace(whole, deaths=whole.deaths - table().filter("cause=sudden").deaths)
    tables = {ALL: whole, WITHOUT_SUDDEN: others}
    return {
        (law, timing, counted): fit_model(tables[counted], law, timing)
        for law, timing, counted in product(LAWS, TIMINGS, tables)
    }


@cache
def residuals() -> pd.DataFrame:
    """Return each fit's Pearson residuals by age, with their smooth and the fit's deviance."""
    frames = {key: fit.residuals().assign(deviance=fit.deviance[0]) for key, fit in _fits().items()}
    keys = ["model", "timing", "causes"]
    columns = [*keys, "age_start", "deaths", "expected", "residual", "smooth", "deviance"]
    rows = [
        frame.assign(**dict(zip(keys, key, strict=True)))[columns] for key, frame in frames.items()
    ]
    return pd.concat(rows, ignore_index=True)


def humps(rows: pd.DataFrame) -> pd.DataFrame:
    """Return each fit's deviance, and by what percentage the deaths in the hump exceed it."""
    inside = rows[rows["age_start"].between(*HUMP, inclusive="left")]
    sums = inside.groupby(["model", "timing", "causes"]).agg(
        {"deaths": "sum", "expected": "sum", "deviance": "first"}
    )
    return sums.assign(excess=100 * (sums["deaths"] / sums["expected"] - 1))


def verdict() -> list[str]:
    """Return a sentence for each timing on the power-exponential's hump."""
    found, sentences = humps(residuals()).loc[LAWS[0]], []
    for timing in "interval", "start":
        before, after = (found.loc[timing, counted] for counted in (ALL, WITHOUT_SUDDEN))
        sentences.append(
            f"With {timing} timing, deaths on days {HUMP[0]}–{HUMP[1] - 1} lie "
            f"{_off(before['excess'])} the {LAWS[0]}, and {_off(after['excess'])} it without "
            f"sudden deaths; the deviance goes from {before['deviance']:,.0f} to "
            f"{after['deviance']:,.0f}."
        )
    return sentences


def _off(excess: float) -> str:
    return f"{abs(excess):.0f}% {'above' if excess > 0 else 'below'}"
