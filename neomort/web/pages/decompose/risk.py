"""The page on the distribution of risk."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from dash import Dash, html

from neomort.analysis.notes import on_cohorts
from neomort.analysis.question import Question
from neomort.analysis.risk import Risk
from neomort.analysis.tables import select
from neomort.errors import ChoiceError, DataError, FitError, unknown
from neomort.figures import risk as figures
from neomort.figures import theme
from neomort.figures.decomposition import number, percent
from neomort.fitting import MODELS
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SAME_AGE, parse_age, write_age
from neomort.lifetable.nouns import nouns_of
from neomort.util.options import spelling
from neomort.web import jobs
from neomort.web.pages.decompose import cohort
from neomort.web.state.links import ViewError, drop_invalid, read_link
from neomort.web.state.scene import ReportScene, Resets, base_scene, problem_scene
from neomort.web.state.wiring import wire
from neomort.web.ui import indicators
from neomort.web.ui.cohort import cohort_pickers
from neomort.web.ui.cohort_words import entrants_of, risk_per_1000, whole_group, with_cohort
from neomort.web.ui.components import (
    BLANK,
    chart_card,
    data_table,
    frame,
    key,
    table_card,
    term,
    worded,
)
from neomort.web.ui.large_tables import with_fewer_factors
from neomort.web.ui.pickers import factor_words, options, picker

_CHARTS = "spread", "ratio", "taylor", "survival", "survivors", "pace"
_TABLES = "levels", "indicators"
_PICKERS: Resets = {
    "data": ["by", "where", "ages", "breaks", "model", "age", "factor"],
    "by": ["factor"],
    "ages": ["age", "breaks"],
    **{name: [] for name in ("where", "model", "timing", "weights", "age", "factor")},
}
_USED = {"data", "by", "where", "ages", "breaks", "model", "timing", "weights", "age", "factor"}
_MAX_LEVELS, _MAX_KEYS = 200, 14


@dataclass(frozen=True)
class RiskView(Question):
    age: float | None = field(default=None, metadata=spelling(parse_age, write_age))
    factor: str | None = field(default=None, metadata=spelling(str))


def layout() -> html.Main:
    sources = key((figures.TABLE, "Table"), (figures.MODEL, "Model"))
    how = [
        *cohort.model_pickers("risk", MODELS),
        picker("risk-age", "Age in focus", "Of the distribution function", searchable=True),
        picker("risk-factor", "Survivors by", "The factor whose levels to follow"),
    ]
    cards = [
        chart_card("spread", "Who runs what risk", "The distribution function of rates", sources),
        chart_card("ratio", "The mean over the mode", "The mean-mode ratio by age", sources),
        chart_card("taylor", term("Taylor's law"), "Variance against mean, by age", sources),
        chart_card("survival", term("survival", "Survival"), "The share alive by age"),
        chart_card("survivors", "Who is left", "Each level's share of the survivors"),
        chart_card("pace", "Level against pace", "Each stratum's hazard against its fall"),
        table_card(
            "levels",
            [worded("Births", "Numbers"), ", deaths and ", term("relative frailty"), " by level"],
        ),
        table_card("indicators", "The standard rates of child mortality"),
    ]
    return frame(
        "risk",
        "The distribution of risk",
        cohort.lede("How unequal is the risk?", "/decompose/risk"),
        html.P("Loading the cohort…", id="answer"),
        html.Div(cohort_pickers("risk"), className="pickers"),
        html.Div(how, className="pickers how"),
        html.Div(id="notices", role="alert"),
        html.Div(cards, id="board"),
        kind="report risk",
    )


def register(app: Dash) -> None:
    others = {f"{name}-chart": "figure" for name in _CHARTS}
    others |= {f"{name}-caption": "children" for name in (*_CHARTS, *_TABLES)}
    others |= {f"{name}-table": "children" for name in _TABLES}
    offers = *cohort.OFFERS, "age", "factor"
    wire(app, "risk", show, _PICKERS, offers, others)


def open_link(query: object) -> tuple[RiskView, LifeTable, list[str]]:
    def build(view: RiskView) -> LifeTable:
        table = select(view)
        Risk(view, table).distribution(view.age)
        if view.factor not in (None, *table.factors):
            raise ChoiceError("factor", unknown("factor", view.factor, table.factors))
        return table

    view, notices = read_link(RiskView, query, unused=vars(RiskView()).keys() - _USED)
    return *drop_invalid(with_fewer_factors(view, notices), notices, build), notices


def show(query: object) -> dict[str, Any]:
    try:
        view, table, notices = open_link(query)
    except ViewError as error:
        values = cohort.cohort_values(error.view, None)
        return {"scene": problem_scene(query, error, _PICKERS)} | values

    risk, scale = Risk(view, table, jobs.cached_fit), table.scale
    summary, spread = risk.to_frame(), risk.distribution(view.age)
    try:
        fitted, smooth, notes = risk.to_frame(fitted=True), risk.distribution(view.age, True), []
    except (ChoiceError, DataError, FitError) as error:
        fitted, smooth, notes = None, None, [f"The model's lines are missing. {error}"]
    row = summary[summary["age"] == spread["age"][0]].iloc[0]
    (j,) = table.locate([row["age"]], "age")
    when = scale.interval(*table.breaks[j : j + 2])
    opening = f"On {when}, " if when.startswith(f"{scale.unit} ") else f"In {when}, "
    times = (
        f", and the mean is {number(row['mean_mode'])} times the mode" if row["mode"] > 0 else ""
    )
    answer = [opening, percent(row["below_mean"]), f" live in strata below the mean risk{times}."]
    factor = view.factor or next(iter(table.factors), None)
    ages = [age for age in summary["age"] if len(summary) < 200 or age <= 28 or age % 7 < SAME_AGE]
    base = with_cohort(base_scene(query, view.written(), notices, _PICKERS), view, table)
    nouns = nouns_of(scale)
    standard, about_standard = indicators.by_level(table, whole_group(view.where))
    scene: ReportScene = {**base, "answer": answer, "notes": [*on_cohorts(table), *notes]}
    return {
        "scene": scene,
        "spread-chart": figures.spread_figure(
            scale, spread, smooth, row[["mean", "mode"]].to_dict()
        ),
        "spread-caption": f"The part of the time lived in {when} at or below each rate. The mode "
        f"is the largest stratum's, which holds {percent(row['modal_share'])}.",
        "ratio-chart": figures.ratio_figure(scale, summary, fitted),
        "ratio-caption": f"At 1, the average {nouns.one} is the typical one.",
        "survival-chart": figures.survival_figure(table.pool()),
        "survival-caption": _survival_caption(table),
        **_card("taylor", lambda: _taylor(risk, table, summary, fitted)),
        **_card("survivors", lambda: _survivors(table, factor)),
        **_card("pace", lambda: _pace(risk, table, fitted)),
        **_levels(risk, table, whole_group(view.where)),
        "indicators-table": standard,
        "indicators-caption": about_standard,
        **cohort.cohort_values(view, table),
        "age options": options(
            {write_age(a): scale.exact(a) for a in sorted({*ages, view.age or row["age"]})}
        ),
        "age value": write_age(row["age"] if view.age is None else view.age),
        "factor options": options({name: factor_words(name) for name in table.factors}),
        "factor value": factor,
    }


def _survival_caption(table: LifeTable) -> str:
    entrants, noun = entrants_of(table)
    risk, ages = risk_per_1000(table), table.scale.interval(*table.ends)
    return f"{entrants.sum():,.0f} {noun}. The risk of dying in {ages} is {risk} per 1,000."


def _card(name: str, draw: Callable[[], tuple[theme.Figure, Any]]) -> dict[str, Any]:
    try:
        figure, caption = draw()
    except DataError as error:
        figure, caption = BLANK, str(error)
    return {f"{name}-chart": figure, f"{name}-caption": caption}


def _taylor(
    risk: Risk, table: LifeTable, summary: pd.DataFrame, fitted: pd.DataFrame | None
) -> tuple[theme.Figure, str]:
    law = risk.taylor()
    slope, low, high = (number(law[column][0], ".2f") for column in ("estimate", "low", "high"))
    caption = (
        f"A point for each age. The dashed line's slope is {slope} (95% interval {low} to {high})."
    )
    return figures.taylor_figure(table.scale, summary, fitted, law), caption


def _survivors(table: LifeTable, factor: str | None) -> tuple[theme.Figure, Any]:
    if factor is None:
        return BLANK, "Split by a factor to follow its levels."
    part = table.pool([factor]).coarsened(60)
    part = part.filter(
        (factor, part.strata.labels()[k][0]) for k in np.argsort(-part.births)[:_MAX_LEVELS]
    )
    caption = ["Each level's share of the living, over its share at first.", _key(part)]
    return figures.survivors_figure(
        table.scale, Risk(Question(), part).survivors(), factor
    ), caption


def _pace(risk: Risk, table: LifeTable, fitted: pd.DataFrame | None) -> tuple[theme.Figure, Any]:
    if fitted is None or len(table.strata) < 2:
        return BLANK, "This needs a fit to two or more strata."
    rows = risk.pace().dropna()
    caption = "If hazards were proportional, all strata would lie on one level line."
    if len(rows) > 3 and rows["fall"].nunique() > 1 and rows["hazard_first"].nunique() > 1:
        correlation = number(rows["hazard_first"].rank().corr(rows["fall"].rank()), ".2f")
        caption += f" Their rank correlation is {correlation}."
    everyone = fitted["mean"].iloc[0] / fitted["mean"].iloc[-1]
    figure = figures.pace_figure(table.scale, rows, table.factors, everyone)
    colours = f"Colour: {factor_words(table.factors[-1])}."
    return figure, [f"{caption} Dashed: the whole group. {colours}", _key(table)]


def _key(table: LifeTable) -> html.Ul:
    levels = table.strata.levels[-1]
    return key(*list(zip(theme.level_colours(levels), levels, strict=True))[:_MAX_KEYS])


def _levels(risk: Risk, table: LifeTable, group: str) -> dict[str, Any]:
    levels = risk.levels()
    first = ~levels["factor"].duplicated()
    rows = [
        [
            html.B(factor_words(row.factor) if row.Index else group) if first[row.Index] else "",
            row.level if row.Index else "",
            [f"{row.births:,.0f}", html.Small(percent(row.births_share))],
            [f"{row.deaths:,.0f}", html.Small(percent(row.deaths_share))],
            number(1000 * (1 - row.survival), ".2f"),
            number(row.relative_frailty, ".2f"),
        ]
        for row in levels.head(_MAX_LEVELS).itertuples()
    ]
    entrants = nouns_of(table.scale).entrants.capitalize()
    heads = ["Factor", "Level", entrants, "Deaths", "Risk per 1,000", "Relative frailty"]
    caption = f"Over {table.scale.interval(*table.ends)}, from {table.counts} counts."
    if len(levels) > _MAX_LEVELS:
        caption += f" These are the first {_MAX_LEVELS} rows; the download has all."
    return {"levels-table": data_table(heads, rows, range(2, 6)), "levels-caption": caption}
