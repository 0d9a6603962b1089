"""A page with no controls: hazards by cause of death, and the hump that sudden deaths make."""

from typing import Any

import numpy as np
from dash import html

from neomort.figures import causes as figures
from neomort.papers import causes
from neomort.papers.causes import ALL, HUMP, LAWS, WITHOUT_SUDDEN
from neomort.web.pages.laws.page import lede
from neomort.web.pages.laws.studies import chapter, wide_chart
from neomort.web.ui.components import key, still_page, term

_WEEKS = tuple(range(0, 365, 7))


def layout() -> html.Main:
    rows = causes.residuals()
    humps = causes.humps(rows)
    excess = humps.loc[LAWS[0], "interval"]["excess"]
    answer: list[Any] = [
        f"On days {HUMP[0]}–{HUMP[1] - 1}, deaths lie {causes.off(excess[ALL])} the ",
        term("power-exponential"),
        " with interval timing. Without sudden deaths they lie ",
        html.Strong(causes.off(excess[WITHOUT_SUDDEN]), className="selection"),
        " it.",
    ]
    rival = humps.loc[LAWS[1], "interval"]["deviance"]
    text: list[Any] = [
        "Schöley's paper suspects sudden deaths of the hump in its residuals. ",
        " ".join(causes.verdict()),
        " So the answer depends on the ",
        term("timing"),
        f". The competing-risks law goes from {rival[ALL]:,.0f} to {rival[WITHOUT_SUDDEN]:,.0f} "
        "with interval timing.",
    ]
    residuals = wide_chart(
        "hump",
        "The power-exponential's daily residuals, and their smooth",
        figures.hump_figure(rows[rows["model"] == LAWS[0]], HUMP),
        key(*((colour, name) for name, colour in figures.FITTED_TO.values())),
    )
    return still_page(
        "Causes of death",
        "studies",
        lede("Do sudden deaths make the hump?", "/laws/causes"),
        html.P(answer, id="answer"),
        _hazards(),
        chapter("Leave them out", text, residuals),
        html.P(f"US births of 2005–2010. {causes.CAUSES}", className="caption"),
    )


def _hazards() -> html.Section:
    table = causes.table()
    deaths = dict(zip(table.strata.levels[0], table.deaths.sum(axis=1), strict=True))
    peak = np.argmax(table.filter("cause=sudden").merge_ages(_WEEKS).rates)
    text = (
        f"Of {table.deaths.sum():,.0f} infant deaths, {deaths['perinatal']:,.0f} come from "
        f"perinatal conditions and {deaths['congenital']:,.0f} from congenital ones. Both fall "
        f"from the first hour on. The {deaths['sudden']:,.0f} sudden and unexpected deaths rise "
        f"to a peak at {peak} completed weeks, which no falling law can follow."
    )
    legend = key(*((colour, cause.capitalize()) for cause, colour in figures.CAUSES.items()))
    chart = wide_chart("by-cause", "Hazards by cause", figures.hazards_figure(table), legend)
    return chapter("One cause rises", [text], chart)
