"""Dropdowns, and what they offer."""

from typing import Any

from dash import dcc, html

from neomort.ages import AgeScale, write_age
from neomort.datasets import CATALOGUE
from neomort.lifetable import LifeTable
from neomort.question import Levels, write_levels

_DAY_RANGES = (0, 7), (0, 14), (0, 28), (1, 28), (7, 28), (0, 91), (1, 365), (7, 365), (30, 365)
_WEEK_RANGES = (23, 37), (23, 48), (37, 90), (48, 90)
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


COHORTS = options({dataset.id: dataset.title for dataset in CATALOGUE.values()})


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


def age_options(
    scale: AgeScale, whole: tuple[float, ...], chosen: tuple[float, ...]
) -> list[dict[str, str]]:
    usual = _WEEK_RANGES if scale.origin else _DAY_RANGES
    return options(
        {
            f"{write_age(start)}-{write_age(end)}": scale.interval(start, end).capitalize()
            for start, end in (whole, *usual, chosen)
            if end <= max(whole[1], chosen[1])
        }
    )
