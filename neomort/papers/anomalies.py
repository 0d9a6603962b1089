"""Would congenital anomalies make selection the main cause of the fall after birth?

The paper on heterogeneity ends with that question. The births of 2005-2010 can answer it.
"""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd

from neomort.analysis.decompose.result import decomposed
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of
from neomort.analysis.tables import select
from neomort.datasets import shipped
from neomort.datasets.catalogue import CLINICAL
from neomort.datasets.counts import Tally
from neomort.decomposition.kitagawa import Steps
from neomort.hazards.frailty import Hougaard
from neomort.util import progress
from neomort.util.arrays import Floats

# The paper's three factors come first, then anomalies and plurality.
NESTED = [CLINICAL.factors[: count + 1] for count in range(len(CLINICAL.factors))]
STEPS = Question(CLINICAL.id, ages=(0, 28), at=(0, 1, 7, 14, 21, 27))
AT_BIRTH = replace(STEPS, method="vaupel-zhang", at=(0,))
EVERY_CONGENITAL = "every congenital death"
FEW_ITEMS = (
    "The strata class anomalies as the 2017 draft does, by the older birth certificate's items. "
    "Most of those left the public files in 2007, and the revised certificate's are not used."
)
_SCENARIO = "It counts the whole fall of mortality from congenital causes as selection."
_AGE_GROUPS = 0, 1, 7, 28, 365
_COLUMNS = "method age_from age_to added strata share status detail tipping_point"


@cache
def shares() -> pd.DataFrame:
    """Return selection's share as factors are added: Kitagawa's by step, Vaupel-Zhang's at birth.

    Kitagawa's last rows are no estimate. They show what a record that missed nothing could add.
    """
    table, frames = select(STEPS), []
    for done, factors in enumerate(NESTED):
        progress.report(f"Adding {factors[-1]}", done / len(NESTED))
        part = table.pool(factors)
        with progress.as_one_stage():
            steps, slope = (decomposed(question, part).to_frame() for question in (STEPS, AT_BIRTH))
        labels = {"added": factors[-1], "strata": len(part.strata)}
        frames += [
            steps.assign(method=STEPS.method, **labels),
            slope.assign(
                method=AT_BIRTH.method, age_from=slope["age"], age_to=slope["age"], **labels
            ),
        ]
    scenario = frames[-2].assign(
        added=EVERY_CONGENITAL,
        share=100 * (steps["selection"] + _congenital_direct()) / steps["total"],
        status="assumed",
        detail=_SCENARIO,
        tipping_point=np.nan,
    )
    rows = pd.concat([*frames, scenario])[_COLUMNS.split()]
    return rows.sort_values(["method", "age_from"], kind="stable", ignore_index=True)


def _congenital_direct() -> Floats:
    """Return congenital causes' part of each step's direct change, which is linear in deaths."""
    table, tally = shipped.read(CLINICAL), _congenital()
    places = {labels: k for k, labels in enumerate(table.strata.labels())}
    deaths = np.zeros_like(table.deaths)
    clinical = tally.strata.to_frame()[list(CLINICAL.factors)].itertuples(index=False, name=None)
    np.add.at(deaths, [places[labels] for labels in clinical], tally.deaths)
    daily = replace(table, deaths=deaths).merge_ages(select(STEPS).breaks)
    parts = Steps.of(*steps_of(STEPS, daily)).parts(Hougaard())
    return parts.total - parts.between


def recorded() -> pd.DataFrame:
    """Return the deaths from congenital causes, and what their birth records show.

    Of the `deaths`, those `recorded` have an anomaly on any item of either certificate, and those
    `in_strata` have one in the draft's classes.
    """
    tally = _congenital()
    strata, starts = tally.strata.to_frame(), Tally.breaks_to(CLINICAL.days)[:-1]
    frames = []
    for start, end in pairwise(_AGE_GROUPS):
        deaths = tally.deaths[:, (start <= starts) & (starts < end)].sum(axis=1).astype(int)
        counts = {
            "deaths": deaths,
            "recorded": np.where(strata["any_anomaly"] == "Present", deaths, 0),
            "in_strata": np.where(strata["anomalies"] != "None", deaths, 0),
        }
        frames.append(strata[["years"]].assign(age_start=start, age_end=end, **counts))
    return pd.concat(frames).groupby(["years", "age_start", "age_end"], as_index=False).sum()


def _congenital() -> Tally:
    return shipped.tally_from(shipped.record(shipped.CONGENITAL))
