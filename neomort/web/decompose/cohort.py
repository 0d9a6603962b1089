"""What the workbench's two pages share: their tabs, and the pickers that choose the births."""

from typing import Any

from dash import html

from neomort import selection
from neomort.errors import NeomortError
from neomort.lifetable import LifeTable
from neomort.question import Question, write_levels
from neomort.web import pickers
from neomort.web.components import tabs
from neomort.web.pickers import factor_words, options, picker

WEIGHTS = options({"exposure": "Exposure", "births": "Births"})
OFFERS = "data", "by", "where", "ages"


def lede(title: str, path: str) -> html.Div:
    names = {"/decompose": "Decompositions", "/decompose/risk": "The distribution of risk"}
    return tabs(title, names, path, carried=("data", "by", "where", "ages"))


def cohort_pickers(page: str) -> list[html.Div]:
    split = {"placeholder": "Nothing: one stratum", "multi": True, "clearable": True}
    return [
        picker(f"{page}-data", "Cohort", "Which births to follow"),
        picker(f"{page}-by", "Split by", "The factors that make the strata", **split),
        pickers.levels_picker(f"{page}-where"),
        picker(f"{page}-ages", "Ages", "The ages to keep"),
    ]


def model_pickers(page: str, models: tuple[str, ...]) -> list[html.Div]:
    return [
        picker(
            f"{page}-model",
            "Hazards from",
            "Multilevel lets thin strata borrow from others; a law fits each one alone",
            options=options({name: name.capitalize() for name in models}),
        ),
        pickers.timing_picker(f"{page}-timing"),
        picker(f"{page}-weights", "Weights", "The strata's shares at birth", options=WEIGHTS),
    ]


def whole_of(view: Question) -> LifeTable | None:
    try:
        return selection.select(Question(data=view.data))
    except NeomortError:  # the stored table is damaged, as the page says
        return None


def cohort_values(view: Question, table: LifeTable | None) -> dict[str, Any]:
    shown: dict[str, Any] = {"data value": view.data, "data options": pickers.COHORTS}
    if not (whole := whole_of(view)):
        return shown
    ages = table.ends if table else view.ages or whole.ends
    timing = view.timing or selection.default_timing(whole)
    weights = "births" if view.model == "spline" else selection.default_weights(timing)
    return shown | {
        "by value": list(table.factors if table else whole.factors if view.by is None else view.by),
        "by options": options({factor: factor_words(factor) for factor in whole.factors}),
        "where value": write_levels(view.where),
        "where options": pickers.level_options(whole, view.where),
        "ages value": Question(ages=ages).written()["ages"],
        "ages options": pickers.age_options(whole.scale, whole.ends, ages),
        "model value": view.model or selection.default_model(table or whole),
        "timing value": timing,
        "weights value": view.weights or weights,
    }
