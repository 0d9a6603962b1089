"""The page's words that change with the view, though not with the sliders."""

from typing import Any

import numpy as np
from dash import html

from neomort.analysis.overview import Exploration
from neomort.figures import theme
from neomort.figures.axes import rate_title
from neomort.figures.grid import facet_factors
from neomort.figures.hazards import shown_rates, shown_strata
from neomort.lifetable import LifeTable
from neomort.lifetable.strata import Levels
from neomort.web.ui.cohort_words import entrants_of, kept_in_words, risk_per_1000
from neomort.web.ui.components import key, sentence_case
from neomort.web.ui.pickers import factor_words

_MAX_KEYS = 12


def in_view(table: LifeTable, where: Levels) -> list[Any]:
    strata, (entrants, noun) = len(table.strata), entrants_of(table)
    figures = {
        noun: entrants.sum(),
        "expected deaths" if table.stand_in else "deaths": table.deaths.sum(),
        "stratum" if strata == 1 else "strata": strata,
    }
    parts = [[" · ", html.B(f"{count:,.0f}"), f" {name}"] for name, count in figures.items()]
    if table.scale.of_infants and not (table.survey or table.stand_in):
        parts[1].append(f" ({risk_per_1000(table)} per 1,000)")
    counts = [piece for part in parts for piece in part]
    return [sentence_case(kept_in_words(where)), *counts] if where else counts[1:]


def hazards(seen: Exploration, facets: bool, where: Levels) -> str:
    table = seen.table
    text = f"{rate_title(table.scale)}, on a log scale. Points are {table.counts} rates"
    if shown_rates(table) is not table:
        text += " in wider age groups"
    text += "; lines are fits." if seen.mixture else "."
    if len(shown := shown_strata(table)) < len(table.strata):
        part = table.deaths[shown].sum() / table.deaths.sum()
        text += f" Drawn: the {len(shown)} strata with most deaths, {part:.0%} of them."
    if facets:
        words = [factor_words(factor) for factor in facet_factors(table.strata)]
        bold = "all who are kept" if where else "everyone"
        if len(words) == 2:
            return f"{text} {words[0]} runs down, {words[1].lower()} across; bold is {bold}."
        return f"{text} Bold is {bold}." if words else f"{text} These strata make no legible grid."
    return text


def strata_key(table: LifeTable) -> list[Any]:
    if len(table.strata) == 1:
        return []
    levels = table.strata.levels[-1]
    colours = theme.level_colours(levels)
    present = np.unique(table.strata.codes[:, -1])
    if len(present) > _MAX_KEYS:
        present = present[np.linspace(0, len(present) - 1, 5).round().astype(int)]
    entries = [(colours[code], levels[code]) for code in present]
    return [html.B(factor_words(table.factors[-1])), key(*entries)]


def pinned(table: LifeTable, stratum: int | None) -> list[Any]:
    if stratum is None:
        return []
    levels = zip(table.factors, table.strata.labels()[stratum], strict=True)
    name = " · ".join(f"{factor_words(factor)}: {level}" for factor, level in levels)
    deaths = table.deaths[stratum]
    counted = f"{deaths.sum():,.0f} deaths" if deaths.any() else "no deaths"
    entrants, noun = entrants_of(table)
    text = f". {entrants[stratum]:,.0f} {noun}, {counted}. Whiskers are exact 95% intervals"
    return [html.B(name), text, "." if deaths.all() else "; ▽ tops one without deaths."]
