"""The workbench's card of adjusted rate ratios, which shows with the regression."""

from typing import Any

import pandas as pd
from dash import html

from neomort.figures.forest import COLOURS, forest_figure
from neomort.fitting.rate_ratios import NO_DEATHS, NOBODY, NOT_IDENTIFIED
from neomort.lifetable import LifeTable
from neomort.web.ui.components import BLANK, card, chart, key
from neomort.web.ui.pickers import factor_words

OUTPUTS = {"ratios-chart": "figure", "ratios-caption": "children", "ratios-frame": "style"}
MAX_LEVELS = 60
_REMARKS = {
    NO_DEATHS: "◁ tops the interval of a level without deaths.",
    NOT_IDENTIFIED: "A dash marks a level that cannot be told apart from other factors.",
    NOBODY: "A level in which nobody is at risk has a dash.",
}


def layout() -> html.Section:
    return card(
        "ratios",
        [html.H2("Adjusted rate ratios")],
        html.Div(id="ratios-caption", className="caption"),
        html.Div(chart("ratios-chart", "A forest plot of rate ratios"), id="ratios-frame"),
    )


def show(table: LifeTable, rows: pd.DataFrame | None, why_not: str) -> dict[str, Any]:
    """Return the card's contents for the coefficients of the step in focus."""
    if rows is None:
        return {"ratios-chart": BLANK, "ratios-caption": why_not, "ratios-frame": {}}
    ranges = {
        table.scale.interval(*ages): own.head(MAX_LEVELS)
        for ages, own in rows.groupby(["age_start", "age_end"])
    }
    shown = next(iter(ranges.values()))
    text = "Each level's death rate over its reference's (hollow), with the other factors held"
    text += " fixed." if rows["low"].isna().all() else " fixed. Whiskers are 95% intervals."
    remarks = [remark for detail, remark in _REMARKS.items() if (rows["detail"] == detail).any()]
    if len(rows) > MAX_LEVELS * len(ranges):
        remarks.append(f"These are the first {MAX_LEVELS} levels; the download has all.")
    names = (name[0].upper() + name[1:] for name in ranges)
    return {
        "ratios-chart": forest_figure(ranges, factor_words),
        "ratios-caption": [" ".join([text, *remarks]), key(*zip(COLOURS, names, strict=False))],
        "ratios-frame": {"--rows": str(len(shown) + shown["factor"].nunique())},
    }
