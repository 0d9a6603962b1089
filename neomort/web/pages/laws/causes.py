"""A page with no controls: hazards by cause of death, and the hump that sudden deaths make."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from neomort.figures import causes as figures
from neomort.figures.decomposition import number
from neomort.papers import causes
from neomort.papers.causes import ALL, HUMP, LAWS, WITHOUT_SUDDEN
from neomort.web.pages.laws.page import lede
from neomort.web.pages.laws.studies import chapter, wide_chart
from neomort.web.ui.components import card, data_table, key, scroller, still_page, term

_HUMP_DAYS = f"days {HUMP[0]}–{HUMP[1] - 1}"
_WEEKS = tuple(range(0, 365, 7))


def layout() -> html.Main:
    rows = causes.residuals()
    humps = causes.humps(rows)
    excess = humps.loc[LAWS[0], "excess"]
    answer: list[Any] = [
        f"Without them, the excess on {_HUMP_DAYS} goes from {_whole(excess['interval', ALL])} to ",
        html.Strong(_whole(excess["interval", WITHOUT_SUDDEN]), className="selection"),
        " with interval ",
        term("timing"),
        f", and from {_whole(excess['start', ALL])} to "
        f"{_whole(excess['start', WITHOUT_SUDDEN])} with the paper's.",
    ]
    text: list[Any] = [
        "Schöley's paper finds more deaths at about 90 days than the ",
        term("power-exponential"),
        " expects, and suspects sudden ones. Here the law is fitted again without them. With "
        "interval timing the hump goes. With start timing it turns into a trough, and the fit gets "
        "worse. Competing risks follow the other deaths better in either timing.",
    ]
    residuals = wide_chart(
        "hump",
        "The power-exponential's daily residuals, and their smooth",
        figures.hump_figure(rows[rows["model"] == LAWS[0]], HUMP),
        key(*((colour, name) for name, colour in figures.FITTED_TO.values())),
    )
    toolbar: dict[str, Any] = {"data-table": "deviances"}
    return still_page(
        "Causes of death",
        "studies",
        lede("Do sudden deaths make the hump?", "/laws/causes"),
        html.P(answer, id="answer"),
        _hazards(),
        chapter("Leave them out", text, residuals),
        card("deviances", [html.H2("How well each law fits")], scroller(_table(humps), **toolbar)),
        html.P(f"US births of 2005–2010. {causes.CAUSES}", className="caption"),
    )


def _whole(percentage: float) -> str:
    return f"{number(percentage, '.0f')}%"


def _hazards() -> html.Section:
    table = causes.table()
    deaths = dict(zip(table.strata.levels[0], table.deaths.sum(axis=1), strict=True))
    peak = np.argmax(table.filter("cause=sudden").merge_ages(_WEEKS).rates)
    text = (
        f"Of {table.deaths.sum():,.0f} infant deaths, {deaths['perinatal']:,.0f} come from "
        f"perinatal conditions and {deaths['congenital']:,.0f} from congenital ones. Both fall "
        f"from the first hour on. The {deaths['sudden']:,.0f} sudden and unexpected deaths rise "
        f"to a peak at {peak} completed weeks, which no falling law can follow. The step in "
        "other causes at four weeks mirrors a drop in perinatal ones, so it is probably "
        "a matter of coding."
    )
    legend = key(*((colour, cause.capitalize()) for cause, colour in figures.CAUSES.items()))
    chart = wide_chart("by-cause", "Hazards by cause", figures.hazards_figure(table), legend)
    return chapter("One cause rises", [text], chart)


def _table(humps: pd.DataFrame) -> html.Table:
    heads = ["Law", "Timing", "Deviance", "Without sudden deaths"]
    heads += [f"Deaths over the fit, {_HUMP_DAYS}", "Without sudden deaths"]
    rows = [
        [
            law.capitalize(),
            timing.capitalize(),
            *(f"{deviance:,.0f}" for deviance in humps.loc[(law, timing), "deviance"]),
            *(f"{number(excess, '+.1f')}%" for excess in humps.loc[(law, timing), "excess"]),
        ]
        for law in LAWS
        for timing in ("interval", "start")
    ]
    return data_table(heads, rows, range(2, 6))
