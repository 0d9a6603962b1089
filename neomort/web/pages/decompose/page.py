"""The workbench's fixed parts."""

from typing import Any

from dash import html

from neomort.analysis.decompose.methods import METHODS
from neomort.figures import theme
from neomort.fitting import MODELS
from neomort.fitting.spline import SPLINE
from neomort.web.pages.decompose import ratios
from neomort.web.pages.decompose.cohort import lede, model_pickers
from neomort.web.ui.cohort import cohort_pickers
from neomort.web.ui.components import card, chart_card, frame, key, table_card, term, worded
from neomort.web.ui.pickers import options, picker

_TITLES = {name: method.title for name, method in METHODS.items()}
MEASURES = {"mean": "Mean rate", "variance": "Variance of rates", "mean-mode": "Mean-mode ratio"}


def layout() -> html.Main:
    several: dict[str, Any] = {"multi": True, "searchable": True}
    how = [
        picker("decompose-between", "Compare", "Ages, or two populations"),
        picker("decompose-from", "From", "The first population"),
        picker("decompose-to", "To", "The second population"),
        picker("decompose-method", "Method", "", options=options(_TITLES)),
        picker("decompose-measure", "Measure", "What is split", options=options(MEASURES)),
        picker("decompose-at", "At ages", "Each is compared with the next", **several),
        picker("decompose-breaks", "Age ranges", "Each is compared with the next", **several),
        *model_pickers("decompose", (*MODELS, SPLINE)),
    ]
    lines = key(
        (theme.INK, "As it is"),
        (theme.DIRECT, worded("Composition fixed at birth", "Composition fixed")),
    )
    cards = [
        chart_card("change", "The change, split in two", "A waterfall of the two parts"),
        chart_card("slope", "Selection's share of the slope", "The share over continuous age"),
        chart_card("counterfactual", "Without selection", "The hazard with and without it", lines),
        table_card("parts", "Step by step", html.Div(id="intervals")),
        ratios.layout(),
        table_card(
            "strata", "The strata that carry it", html.Div(id="ranking", className="presets")
        ),
        chart_card("stratum", "One stratum's rates", "Its rates beside the whole group's"),
        chart_card("factors", "Factor by factor", "The share by each factor"),
        card("noise", [html.H2("Could it be chance?")], html.Div(id="noise")),
        table_card("methods", ["Is it ", term("selection"), "? Every method's answer"]),
    ]
    return frame(
        "decompose",
        "Decompose",
        lede("How much of it is selection?", "/decompose"),
        html.P("Decomposing…", id="answer"),
        html.P(id="doubt", className="doubt"),
        html.Div(cohort_pickers("decompose"), className="pickers"),
        html.Div(how, className="pickers how"),
        html.Div(id="notices", role="alert"),
        html.Div(cards, id="board"),
        kind="report decompose",
    )
