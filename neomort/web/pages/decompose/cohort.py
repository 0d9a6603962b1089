"""What the workbench's two pages share: their tabs, and the pickers that choose the births."""

from typing import Any

from dash import html

from neomort.analysis.question import Question
from neomort.analysis.tables import default_weights
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.web.ui import pickers
from neomort.web.ui.components import tabs
from neomort.web.ui.pickers import options, picker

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


def cohort_values(view: Question, table: LifeTable | None) -> dict[str, Any]:
    shown = pickers.strata_values(view, table)
    usual = "births" if view.model == SPLINE else default_weights(shown.get("timing value", ""))
    return shown | {"weights value": view.weights or usual}
