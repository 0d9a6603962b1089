"""The standard rates of child mortality, as pages show them."""

from typing import Any

import pandas as pd
from dash import html

from neomort.analysis.indicators import notes_on
from neomort.errors import ChoiceError
from neomort.lifetable import LifeTable
from neomort.web.ui.components import data_table
from neomort.web.ui.pickers import factor_words

_HEADLINE = "Neonatal", "Infant", "Under-five"
_MAX_ROWS = 200


def pooled(table: LifeTable) -> list[list[str]]:
    """Return the name, rate and interval of each indicator that everyone in the table has."""
    try:
        rows = table.pool().indicators().dropna(subset="per_1000")
    except ChoiceError:
        return []
    return [[_name(row.indicator), *_written(row)] for row in rows.itertuples()]


def headline(table: LifeTable) -> list[Any]:
    """Return everyone's neonatal, infant and under-five rates as a line of text."""
    parts = [
        [" · ", f"{name.lower()} ", html.B(rate), f" ({interval})" if interval else ""]
        for name, rate, interval in pooled(table)
        if name in _HEADLINE
    ]
    return [f"{title(table)}: ", *[piece for part in parts for piece in part][1:]] if parts else []


def title(table: LifeTable) -> str:
    """Return the indicators' unit, and for a birth history the years that they are of."""
    if not (table.survey and table.survey.birth_history):
        return "Deaths per 1,000"
    if period := table.survey.period:
        return f"Deaths per 1,000, {period.replace('-', '–')} years before the interview"
    return "Deaths per 1,000, all years of the birth history pooled"


def by_level(table: LifeTable, group: str) -> tuple[html.Table | None, str]:
    """Return a table of the indicators for the group and for each level, and its caption."""
    if not table.scale.of_infants:
        return None, ""
    everyone = table.pool()
    try:
        overall = everyone.indicators()
    except ChoiceError as error:
        return None, str(error)
    rows = [[html.B(group), "", *_cells(overall)]]
    for factor in table.factors:
        levels = table.pool([factor]).indicators().groupby(factor, observed=True)
        for i, (level, own) in enumerate(levels):
            rows.append([html.B(factor_words(factor)) if i == 0 else "", level, *_cells(own)])
    heads = ["Factor", "Level", *map(_name, overall["indicator"])]
    notes = notes_on(everyone, overall)
    if overall["low"].notna().any():
        notes.insert(1, "Beside each is its 95% interval.")
    if len(rows) > _MAX_ROWS:
        notes.append(f"These are the first {_MAX_ROWS} rows.")
    return data_table(heads, rows[:_MAX_ROWS], range(2, len(heads))), " ".join(notes)


def _name(indicator: str) -> str:
    return indicator.replace("early-", "early ").capitalize()


def _written(row: Any) -> tuple[str, str]:
    if pd.isna(row.per_1000):
        return "–", ""
    rate, low, high = (
        f"{x:.{1 + (row.per_1000 < 10)}f}" for x in (row.per_1000, row.low, row.high)
    )
    return rate, "" if pd.isna(row.low) else f"{low}–{high}"


def _cells(indicators: pd.DataFrame) -> list[Any]:
    return [
        [rate, html.Small(interval)] for rate, interval in map(_written, indicators.itertuples())
    ]
