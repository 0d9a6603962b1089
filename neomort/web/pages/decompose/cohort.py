"""What the workbench's pages share: their tabs, and the pickers of their models."""

from typing import Any

from dash import html

from neomort.analysis.defaults import with_model
from neomort.analysis.question import Question
from neomort.lifetable import LifeTable
from neomort.web.ui import pickers
from neomort.web.ui.cohort import strata_values, whole_table
from neomort.web.ui.components import tabs
from neomort.web.ui.pickers import options, picker

WEIGHTS = options({"exposure": "Exposure", "births": "Numbers at first"})
OFFERS = "data", "by", "where", "ages"


def lede(title: str, path: str) -> html.Div:
    names = {
        "/decompose": "Decompositions",
        "/decompose/risk": "The distribution of risk",
        "/decompose/anomalies": "Congenital anomalies",
    }
    return tabs(title, names, path)


def model_pickers(page: str, models: tuple[str, ...]) -> list[html.Div]:
    return [
        pickers.model_picker(f"{page}-model", "Hazards from", models),
        pickers.timing_picker(f"{page}-timing"),
        picker(
            f"{page}-weights", "Weights", "The strata's shares at the first age", options=WEIGHTS
        ),
    ]


def cohort_values(view: Question, table: LifeTable | None) -> dict[str, Any]:
    shown = strata_values(view, table)
    whole = table or whole_table(view.data)
    return shown | {"weights value": with_model(view, whole).weights if whole else view.weights}
