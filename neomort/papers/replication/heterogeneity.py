"""The heterogeneity paper, recomputed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from neomort.analysis.decompose.methods import split
from neomort.analysis.fits import mixture_of
from neomort.analysis.question import Question
from neomort.datasets import DEFAULT_DATA
from neomort.decomposition.distribution import Distribution, by_level, taylors_law
from neomort.decomposition.vaupel_zhang import Mixture, vaupel_zhang
from neomort.fitting import MULTILEVEL, fit_model
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable
from neomort.papers.replication.recomputed import Recomputed, load, misprint, misprints

_AGES = np.array([0.0, 1, 7, 14, 21, 27])
# The strata that the text calls the least and the most frail.
_NAMED = ("Term or post-term", "Regular or high", "10"), ("Extremely preterm", "Extremely low", "0")


def recompute() -> Iterator[tuple[str, Recomputed]]:
    table = load(DEFAULT_DATA)
    # Fitted anew, since a stored fit would hide any change in the counts.
    mixture = mixture_of(Question(), table, fit_model(table, MULTILEVEL, "start"), _AGES)
    slopes = vaupel_zhang(mixture, Hougaard()).set_axis([f"{age:g}" for age in _AGES])
    summary = Distribution.observed(table).summary()
    mean, variance, ratio = (_kitagawa(table, m) for m in ("mean", "variance", "mean-mode"))

    yield "table-1", _levels(table)
    yield "table-2", Recomputed(mean)
    yield "table-3", Recomputed(slopes.assign(variance=-slopes["selection"]))
    reason = "Table 4 repeats Table 2, which is of the mean."
    yield "table-4", Recomputed(variance, excuses=misprints(reason, mean))
    yield "table-5", Recomputed(ratio)

    spread = {
        "Taylor's slope": taylors_law(summary)["estimate"][0],
        "% below the mean on day 0": summary["below_mean"][0],
        "% in the modal stratum": summary["modal_share"][0],
    }
    yield "figure-2", Recomputed.of(spread)
    yield "figure-3", _extremes(table, mixture)
    excess = 100 * (slopes["hazard_fixed_composition"] / slopes["hazard"] - 1)
    yield "figure-4", Recomputed.of({"% higher without selection, last day": excess.iloc[-1]})
    first, last = summary["mean_mode"].iloc[[0, -1]]
    ratios = {"ratio on day 0": first, "ratio on the last day": last}
    yield "figure-5", Recomputed.of(ratios | {"% fall of the ratio": 100 * (1 - last / first)})


def _levels(table: LifeTable) -> Recomputed:
    rows = by_level(table)
    names = (rows["factor"] + ": " + rows["level"]).replace("(all): (all)", "all")
    ours = rows.assign(survival=100 * rows["survival"]).set_axis(names)
    words = {
        "births_share": "% of births",
        "deaths_share": "% of deaths",
        "survival": "% surviving",
    }
    return Recomputed(
        ours.rename(columns=words),
        counts=("births", "deaths"),
    )


def _kitagawa(table: LifeTable, measure: str) -> pd.DataFrame:
    rows = split(Question(measure=measure, at=tuple(_AGES)), table).frame()
    rows.index = [f"{row.age_from:g} to {row.age_to:g}" for row in rows.itertuples()]
    parts = rows[["total", "direct", "selection"]]
    relative = 100 * parts.div(rows["value_from"], axis=0).add_suffix(" %")
    return rows.rename(columns={"value_from": "from", "value_to": "to"}).join(relative)


def _extremes(table: LifeTable, mixture: Mixture) -> Recomputed:
    first, last = mixture.hazards[[0, -1]]
    fall = 100 * (1 - last / first)
    low, high = map(table.strata.labels().index, _NAMED)
    spread, lowest = "highest over lowest hazard at birth, thousands", "% fall of the lowest"
    reason = "The text's spread and fall are those of the fitted extremes, not of the strata named."
    return Recomputed.of(
        {
            "strata": len(first),
            spread: first[high] / first[low] / 1000,
            lowest: fall[low],
            "% fall of the highest": fall[high],
        },
        counts=["strata"],
        excuses={
            spread: misprint(reason, first.max() / first.min() / 1000),
            lowest: misprint(reason, fall[first.argmin()]),
        },
    )
