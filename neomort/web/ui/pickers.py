"""Labelled dropdowns."""

from collections.abc import Iterable
from typing import Any

from dash import dcc, html

Options = list[dict[str, str]]

_FACTOR_WORDS = {
    "apgar": "Apgar score",
    "birthweight": "Birth weight",
    "education": "Mother's education",
    "origin": "Mother's origin",
    "cohort": "Years",
    "marital": "Marital status",
    "mother_age": "Mother's age",
    "alcohol_tobacco": "Alcohol or tobacco",
}


def factor_words(factor: str) -> str:
    return _FACTOR_WORDS.get(factor, factor.replace("_", " ").capitalize())


def options(labels: dict[str, str]) -> Options:
    return [{"label": label, "value": value} for value, label in labels.items()]


def picker(name: str, label: str, hint: str, **settings: Any) -> html.Div:
    """Return a labelled dropdown. Its id is the page's name, a hyphen, and its key in the link."""
    settings = {"clearable": False, "searchable": False, "maxHeight": 420} | settings
    return html.Div(
        [html.Label(label, htmlFor=name, title=hint), dcc.Dropdown(id=name, **settings)],
        className=f"picker picker-{name.split('-')[1]}",
    )


def timing_picker(name: str) -> html.Div:
    hint = "Match an interval's deaths at its start, as published, or over all of it"
    timings = {"start": "At interval's start", "interval": "Over the interval"}
    return picker(name, "Timing", hint, options=options(timings))


def model_picker(name: str, label: str, models: Iterable[str]) -> html.Div:
    hint = "Multilevel lets thin strata borrow from others; a law fits each one alone"
    return picker(name, label, hint, options=options({each: each.capitalize() for each in models}))


def switch_value(on: bool) -> list[str]:
    """Return the value of a checklist that has the one option "on"."""
    return ["on"] if on else []
