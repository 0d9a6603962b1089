"""The pickers that choose a cohort, on every page that has one: data, by, where and ages."""

from typing import Any, Protocol

import numpy as np
from dash import html

from neomort.analysis.defaults import with_model
from neomort.analysis.question import Question
from neomort.datasets import CATALOGUE, find, finest_table, imported
from neomort.errors import NeomortError
from neomort.figures.axes import age_ticks
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SINCE_BIRTH, write_age
from neomort.lifetable.strata import Levels, write_levels
from neomort.web import hosting
from neomort.web.ui.pickers import Options, factor_words, options, picker

_DAY_RANGES = (0, 7), (0, 14), (0, 28), (1, 28), (7, 28), (0, 91), (1, 365), (7, 365), (30, 365)
_WEEK_RANGES = (23, 37), (23, 48), (37, 90), (48, 90)
_FIRST_YEAR = 0.0, 365.0
_MAX_CUTS = 6

Range = tuple[float, float]


class Cohort(Protocol):
    """Any view that names a data set and a part of it."""

    @property
    def data(self) -> str | None: ...
    @property
    def where(self) -> Levels: ...
    @property
    def ages(self) -> Range | None: ...


def cohort_pickers(page: str, split: bool = True, optional: bool = False) -> list[html.Div]:
    """Return the pickers. `split` adds the one for strata; `optional` lets the cohort be none."""
    pickers = [data_picker(f"{page}-data", "Cohort", "Whom to follow", "None", optional)]
    if split:
        hint = "The factors that make the strata, outermost first"
        several: dict[str, Any] = {"multi": True, "clearable": True}
        pickers.append(
            picker(f"{page}-by", "Split by", hint, placeholder="Nothing: one stratum", **several)
        )
    ages = picker(f"{page}-ages", "Ages", "The ages to show and fit")
    return [*pickers, levels_picker(f"{page}-where"), ages]


def data_picker(name: str, label: str, hint: str, placeholder: str, optional: bool) -> html.Div:
    """Return a picker of data sets, with rows so low that they all fit on a laptop's screen."""
    rows: dict[str, Any] = {"optionHeight": 26, "maxHeight": 700}
    return picker(name, label, hint, placeholder=placeholder, clearable=optional, **rows)


def levels_picker(name: str, label: str = "Keep levels") -> html.Div:
    hint = "Leave out every other level of a factor"
    return picker(
        name, label, hint, placeholder="Everyone", searchable=True, multi=True, clearable=True
    )


def whole_table(data: str | None) -> LifeTable | None:
    """Return a data set as it is stored, or None if there is none or it is damaged."""
    try:
        return finest_table(find(data)) if data else None
    except NeomortError:  # the page says why
        return None


def cohort_values(view: Cohort, table: LifeTable | None) -> dict[str, Any]:
    """Return the values and options of the pickers data, where and ages.

    `table` is the view's part of its data, if it has one.
    """
    whole = whole_table(view.data)
    ages = table.ends if table else view.ages or (whole.ends if whole else _FIRST_YEAR)
    return {
        "data value": view.data,
        "data options": data_options(view.data),
        "where value": write_levels(view.where),
        "where options": level_options(whole, view.where),
        "ages value": _write_range(ages),
        "ages options": _age_options(whole, ages),
    }


def strata_values(view: Question, table: LifeTable | None) -> dict[str, Any]:
    """Return `cohort_values`, and those of the pickers of the strata and their model."""
    values = cohort_values(view, table)
    if not (whole := whole_table(view.data)):
        return values
    asked = whole.factors if view.by is None else view.by
    chosen = with_model(view, table or whole)
    return values | {
        "by value": list(table.factors if table else asked),
        "by options": options({factor: factor_words(factor) for factor in whole.factors}),
        "model value": chosen.model,
        "timing value": chosen.timing,
    }


def data_options(chosen: str | None, stratified: bool = False) -> Options:
    """List the data sets. A visitor is offered no imported one but that which their link names."""
    own = imported.entries() if hosting.is_personal() else []
    if chosen and imported.has(chosen) and chosen not in [entry.id for entry in own]:
        own.append(imported.entry(chosen))
    groups: dict[str, list[Any]] = {"Your own": own}
    for dataset in CATALOGUE.values():
        groups.setdefault(dataset.group, []).append(dataset)
    listed: list[Any] = []
    for heading, members in groups.items():
        if titles := {each.id: each.title for each in members if each.factors or not stratified}:
            # Dash's dropdown has no groups, so a heading is an option that cannot be chosen.
            listed += [{"label": heading, "value": f"#{heading}", "disabled": True}]
            listed += options(titles)
    return listed


def level_options(whole: LifeTable | None, chosen: Levels) -> Options:
    factors = zip(whole.factors, whole.strata.levels, strict=True) if whole else ()
    levels = {
        f"{factor}={level}": f"{factor_words(factor)}: {level}"
        for factor, names in factors
        for level in names
    }
    # A link may spell a level in another letter case.
    return options(levels | {text: text for text in write_levels(chosen) if text not in levels})


def _age_options(whole: LifeTable | None, chosen: Range) -> Options:
    scale, (first, last) = (whole.scale, whole.ends) if whole else (SINCE_BIRTH, _FIRST_YEAR)
    usual = _WEEK_RANGES if scale.origin else _DAY_RANGES
    ranges: list[Range] = [pair for pair in usual if not whole or np.isin(pair, whole.breaks).all()]
    if whole and not scale.infancy:
        ranges = []
    if whole and len(ranges) < 3:  # a user's own age groups
        inner = _cuts(whole)
        ranges += [(first, age) for age in inner] + [(age, last) for age in inner]
    return options(
        {
            _write_range(ages): scale.interval(*ages).capitalize()
            for ages in ((first, last), *ranges, chosen)
            if ages[1] <= max(last, chosen[1])
        }
    )


def _cuts(whole: LifeTable) -> list[float]:
    """Return ages at which to cut a table: round ones if it has some, and else its first."""
    inner = whole.breaks[1:-1]
    ticks = age_ticks(whole.scale, *whole.ends, _MAX_CUTS)
    round_ages = [age for age in inner if np.isclose(age, ticks).any()]
    return round_ages if len(round_ages) > 1 else inner[:_MAX_CUTS].tolist()


def _write_range(ages: Range) -> str:
    return "-".join(map(write_age, ages))
