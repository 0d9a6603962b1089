"""Dropdowns, and what they offer."""

from typing import Any

import numpy as np
from dash import dcc, html

from neomort.analysis.question import Question
from neomort.analysis.tables import default_model, default_timing, select
from neomort.datasets import CATALOGUE, imported
from neomort.errors import NeomortError
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SINCE_BIRTH, AgeScale, write_age
from neomort.lifetable.strata import Levels, write_levels
from neomort.util.arrays import Floats
from neomort.web import hosting

_DAY_RANGES = (0, 7), (0, 14), (0, 28), (1, 28), (7, 28), (0, 91), (1, 365), (7, 365), (30, 365)
_WEEK_RANGES = (23, 37), (23, 48), (37, 90), (48, 90)
_MAX_CUTS = 6
_FACTOR_WORDS = {
    "apgar": "Apgar score",
    "birthweight": "Birth weight",
    "education": "Mother's education",
    "origin": "Mother's origin",
    "cohort": "Years",
}


def factor_words(factor: str) -> str:
    return _FACTOR_WORDS.get(factor, factor.capitalize())


def options(labels: dict[str, str]) -> list[dict[str, str]]:
    return [{"label": label, "value": value} for value, label in labels.items()]


def picker(name: str, label: str, hint: str, **settings: Any) -> html.Div:
    """A labelled dropdown. Its id is the page's name, a hyphen, and its key in the link."""
    settings = {"clearable": False, "searchable": False, "maxHeight": 420} | settings
    return html.Div(
        [html.Label(label, htmlFor=name, title=hint), dcc.Dropdown(id=name, **settings)],
        className=f"picker picker-{name.split('-')[1]}",
    )


def cohort_options(chosen: str | None, stratified: bool = False) -> list[dict[str, str]]:
    """A visitor is offered no imported data set but the one that their link names."""
    own = imported.entries() if hosting.is_personal() else []
    if chosen and imported.has(chosen) and chosen not in [entry.id for entry in own]:
        own.append(imported.entry(chosen))
    offered: list[Any] = [*own, *CATALOGUE.values()]
    return options({each.id: each.title for each in offered if each.factors or not stratified})


def whole_of(data: str | None) -> LifeTable | None:
    try:
        return select(Question(data=data)) if data else None
    except NeomortError:  # the stored table is damaged, as the page says
        return None


def cohort_values(
    data: str | None, where: Levels, ages: tuple[float, float] | None
) -> dict[str, Any]:
    """The values and options of the pickers that choose a cohort, its levels and its ages."""
    whole = whole_of(data)
    scale, ends = (whole.scale, whole.ends) if whole else (SINCE_BIRTH, (0.0, 365.0))
    return {
        "data value": data,
        "data options": cohort_options(data),
        "where value": write_levels(where),
        "where options": level_options(whole, where),
        "ages value": Question(ages=ages or ends).written()["ages"],
        "ages options": _age_options(scale, ends, ages or ends, whole.breaks if whole else None),
    }


def strata_values(view: Question, table: LifeTable | None) -> dict[str, Any]:
    """Those, and the pickers of strata and their model. `table` is the view's, if it has one."""
    shown = cohort_values(view.data, view.where, table.ends if table else view.ages)
    if not (whole := whole_of(view.data)):
        return shown
    return shown | {
        "by value": list(table.factors if table else whole.factors if view.by is None else view.by),
        "by options": options({factor: factor_words(factor) for factor in whole.factors}),
        "model value": view.model or default_model(table or whole),
        "timing value": view.timing or default_timing(whole),
    }


def levels_picker(name: str, label: str = "Keep levels") -> html.Div:
    hint = "Leave out every other level of a factor"
    return picker(
        name, label, hint, placeholder="All births", searchable=True, multi=True, clearable=True
    )


def timing_picker(name: str) -> html.Div:
    hint = "Match an interval's deaths at its start, as published, or over all of it"
    timings = {"start": "At interval's start", "interval": "Over the interval"}
    return picker(name, "Timing", hint, options=options(timings))


def level_options(whole: LifeTable | None, chosen: Levels) -> list[dict[str, str]]:
    factors = zip(whole.factors, whole.strata.levels, strict=True) if whole else ()
    levels = {
        f"{factor}={level}": f"{factor_words(factor)}: {level}"
        for factor, names in factors
        for level in names
    }
    # A link may spell a level in another letter case.
    return options(levels | {text: text for text in write_levels(chosen) if text not in levels})


def _age_options(
    scale: AgeScale, whole: tuple[float, ...], chosen: tuple[float, ...], breaks: Floats | None
) -> list[dict[str, str]]:
    usual = _WEEK_RANGES if scale.origin else _DAY_RANGES
    ranges: list[tuple[float, float]]
    ranges = [pair for pair in usual if breaks is None or np.isin(pair, breaks).all()]
    if breaks is not None and len(ranges) < 3:  # a user's own age groups
        inner = breaks[1:-1][:_MAX_CUTS]
        ranges += [(whole[0], age) for age in inner[1:]] + [(age, whole[1]) for age in inner[:3]]
    return options(
        {
            f"{write_age(start)}-{write_age(end)}": scale.interval(start, end).capitalize()
            for start, end in (whole, *ranges, chosen)
            if end <= max(whole[1], chosen[1])
        }
    )
