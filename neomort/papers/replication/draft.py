"""The 2017 draft on selection, recomputed from NCHS's deaths of 2005-2010."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from neomort.analysis.decompose.methods import split
from neomort.analysis.question import Question
from neomort.datasets import CATALOGUE
from neomort.datasets.catalogue import CLINICAL
from neomort.decomposition.distribution import by_level
from neomort.decomposition.vaupel_zhang import Mixture, vaupel_zhang
from neomort.fitting import spline
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import HOUR
from neomort.papers.replication.published import printed
from neomort.papers.replication.recomputed import COMPARED, Excuse, Recomputed, load, misprints

# The data set that has each of the 13 covariates.
COVARIATES = {
    factor: dataset.id
    for dataset in CATALOGUE.values()
    if dataset.years == CLINICAL.years
    for factor in dataset.factors
}
_HOURS = 0, 1, 24, 168, 672
_AGES = np.array(_HOURS) * HOUR
_A_THIRD = (
    "The draft's spline runs through log(S + 2), not log S, so its hazards are h·S/(S + 2): about "
    "a third of the right ones, as are its shares."
)
_OTHER_FACTORS = (
    "Table 3 needs births by sex and the mother's status jointly with the clinical factors, which "
    "we lack. Ours is on the five clinical factors: a comparison, not a replication."
)


def recompute() -> Iterator[tuple[str, Recomputed]]:
    tables = {
        factor: load(data, by=factor, breaks="finest", ages="0-28")
        for factor, data in COVARIATES.items()
    }
    yield "table-1", Recomputed(pd.concat(map(_levels, tables.values())), ("births", "deaths"))
    sound, as_printed = (
        pd.concat(_per_hour(factor, rows_of(table)) for factor, table in tables.items())
        for rows_of in (_sound, _as_printed)
    )
    yield "table-2", Recomputed(sound, excuses=misprints(_A_THIRD, as_printed))
    ours = _regression()
    excuses = dict.fromkeys(ours.stack().index, Excuse(COMPARED, _OTHER_FACTORS))
    yield "table-3", Recomputed(ours, excuses=excuses)


def _levels(table: LifeTable) -> pd.DataFrame:
    rows = by_level(table)
    rows = rows.assign(risk=1 - rows["survival"]).set_axis(rows["factor"] + ": " + rows["level"])
    words = {"births_share": "% of births", "deaths_share": "% of deaths"}
    return rows.rename(columns=words | {"relative_frailty": "relative frailty"})


def _sound(table: LifeTable) -> pd.DataFrame:
    question = Question(method="vaupel-zhang", model=spline.SPLINE, at=tuple(_AGES))
    return split(question, table).frame()


def _as_printed(table: LifeTable) -> pd.DataFrame:
    """Repeat the draft's mistake. Only the strata's shares come from survival itself."""
    table = spline.at_knots(table)
    curves = spline.through(table.breaks, np.log(3 / (table.survival + 2)), _AGES, HOUR)
    curves = curves._replace(cumulative=-np.log(3 * np.exp(-curves.cumulative) - 2))
    return vaupel_zhang(Mixture.of(table, _AGES, curves, "births"), Hougaard())


def _per_hour(factor: str, rows: pd.DataFrame) -> pd.DataFrame:
    hourly = rows[["slope", "direct", "selection"]] * HOUR**2
    hourly["hazard"] = rows["hazard"] * HOUR
    for part, whole in ("slope", "hazard"), ("direct", "slope"), ("selection", "slope"):
        hourly[f"{part} / {whole}"] = hourly[part] / hourly[whole]
    return hourly.set_axis([f"{factor}: {hours} h" for hours in _HOURS])


def _regression() -> pd.DataFrame:
    question = Question.read(data=CLINICAL.id, method="regression", breaks="0,1h,1,7,28,365")
    rows = split(question, load(CLINICAL.id, breaks=question.breaks)).frame()
    rows = rows[rows["coefficients"] == "earlier"]
    words = {"birthweight": "birth weight's", "anomalies": "anomalies'", "apgar": "Apgar's"}
    parts = {
        f"{name} part": rows[f"selection_{f}"] / rows["selection"] for f, name in words.items()
    }
    shares = {"% direct": 100 - rows["share"], "% selection": rows["share"]}
    return pd.DataFrame(shares | parts).set_axis(printed("selection-draft-table-3").index)
