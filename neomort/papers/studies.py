"""Analyses that have no options, by name.

Those from the paper on the power-exponential are slow, so `neomort precompute` stores them.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from neomort import paths
from neomort.analysis import notes
from neomort.analysis.question import Question
from neomort.analysis.tables import select
from neomort.datasets import find, is_stand_in, raw_counts
from neomort.errors import Caveat, ChoiceError, unknown
from neomort.fitting import fit_model
from neomort.fitting.bootstrap import bootstrap
from neomort.lifetable import LifeTable
from neomort.lifetable.strata import Levels
from neomort.papers import anomalies, causes

FOLDER = "studies"
WHOLE_COHORT = "us-infant-2005-2010"
BY_WEEK = "us-fetal-infant"
FACTORS = "apgar", "gestation", "origin", "education"
RIVALS = "pareto", "unity-shifted-power", "shifted-power"
REPLICATES = 1000
POSTNEONATAL = 30
_STORED = "These rows are precomputed ones, from the observed counts."


def populations() -> pd.DataFrame:
    """Fit the power-exponential to the 56 populations, with bootstrap intervals."""
    frames = []
    for factor in FACTORS:
        table = select(Question(data=f"us-infant-by-{factor}"))
        fit = bootstrap(fit_model(table, "power-exponential", "start"), REPLICATES, seed=0)
        rows = pd.concat([fit.to_frame(), fit.derived()]).rename(columns={factor: "level"})
        frames.append(rows.assign(factor=factor))
    columns = (
        "cohort sex factor level parameter estimate low high bootstrap_mean deviance_explained"
    )
    return pd.concat(frames, ignore_index=True)[columns.split()]


def monthly_contest() -> pd.DataFrame:
    """Return each law's deviance after the first month, by month of birth and sex.

    As in the paper, age counts from day 30 here, which matters to the power laws.
    """
    late = select(
        Question(data="us-infant-by-month", by=("month", "sex"), ages=(POSTNEONATAL, 365))
    )
    counts = {name: getattr(late, name) for name in ("at_risk", "deaths", "exposure", "strata")}
    table = LifeTable.from_counts(late.breaks - POSTNEONATAL, **counts)
    laws = "negative-gompertz", *RIVALS
    return table.strata.to_frame().assign(
        **{law: fit_model(table, law, "start").deviance for law in laws}
    )


def second_differences() -> pd.DataFrame:
    """Return the mean second difference of daily log rates in each part of the year.

    It is zero where the fall is exponential. Its 95% interval is Student's.
    """
    table = select(Question(data=WHOLE_COHORT, breaks=tuple(range(366))))
    differences, ages = np.diff(np.log(table.rates[0]), n=2), table.starts[1:-1]
    rows = []
    for start, end in pairwise([0, 7, *np.linspace(28, 365, 12).round()]):
        part = differences[(start <= ages) & (ages < end)]
        reach = stdtrit(len(part) - 1, 0.975) * part.std(ddof=1) / np.sqrt(len(part))
        rows.append((start, end, part.mean(), part.mean() - reach, part.mean() + reach))
    return pd.DataFrame(rows, columns=["age_start", "age_end", "mean", "low", "high"])


STUDIES: dict[str, Callable[[], pd.DataFrame]] = {
    "populations": populations,
    "monthly-contest": monthly_contest,
    "second-differences": second_differences,
}
_LIVE: dict[str, Callable[[], pd.DataFrame]] = {
    "causes": causes.hazards,
    "hump": causes.residuals,
    "anomalies": anomalies.shares,
    "recorded-anomalies": anomalies.recorded,
}


@cache
def stored(name: str) -> pd.DataFrame:
    return pd.read_csv(paths.PRECOMPUTED / FOLDER / f"{name}.csv")


def joint_life_table(where: Levels) -> pd.DataFrame:
    """Count fetal deaths, infant deaths and live births by gestational week."""
    counts = raw_counts(find(BY_WEEK))
    assert counts.fetal_deaths is not None
    assert counts.live_births is not None
    kept = counts.strata.matching(where)
    columns = {
        "fetal_deaths": counts.fetal_deaths,
        "infant_deaths": counts.deaths - counts.fetal_deaths,
        "live_births": counts.live_births,
    }
    sums = {name: values[kept].sum(axis=0) for name, values in columns.items()}
    return pd.DataFrame({"week": counts.breaks[:-1]} | sums)


def rows_of(name: str, where: Levels) -> pd.DataFrame:
    if name == "joint-life-table":
        return joint_life_table(where)
    if name not in STUDIES | _LIVE:
        raise ChoiceError("name", unknown("study", name, [*STUDIES, "joint-life-table", *_LIVE]))
    if where:
        raise ChoiceError("where", "Only the joint-life-table has levels to choose from.")
    return (stored(name) if name in STUDIES else _LIVE[name]()).copy()


def notes_on(name: str) -> list[str]:
    """Return what to know beside a study's rows."""
    if name in ("causes", "hump"):
        return [causes.CAUSES, *causes.verdict()]
    if name == "populations":
        return [Caveat(find("us-infant-by-gestation").cohort_caveat), _STORED]
    if name in STUDIES:
        return [_STORED]
    if name == "joint-life-table":
        return [notes.STAND_IN] if is_stand_in(find(BY_WEEK)) else []
    return [anomalies.FEW_ITEMS] if name in ("anomalies", "recorded-anomalies") else []
