"""The comparison page's fixed parts."""

from typing import Any

from dash import dcc, html

from neomort.web.ui.cohort import cohort_pickers
from neomort.web.ui.components import (
    card,
    chart,
    chart_card,
    frame,
    scroller,
    table_frame,
    tabs,
    term,
)
from neomort.web.ui.pickers import picker, timing_picker

_TABS = {
    "/laws": "Compare laws",
    "/laws/populations": "Across populations",
    "/laws/evidence": "The evidence",
    "/laws/causes": "Causes of death",
}


def lede(title: str, path: str) -> html.Div:
    return tabs(title, _TABS, path)


def layout() -> html.Main:
    pickers = [
        *cohort_pickers("laws", split=False),
        timing_picker("laws-timing"),
        picker("laws-intervals", "95% intervals", "How the bands and intervals are found"),
    ]
    family = card(
        "family",
        [html.H2("The family of laws")],
        html.P(
            "Click to add or drop a law. A line leads from a special case down to the law "
            "that contains it.",
            className="caption",
        ),
        html.Div(id="family-tree"),
    )
    curves = card(
        "curves",
        [
            html.H2(["Rates and fitted ", term("hazard", "hazards")]),
            html.P(id="laws-counts", className="caption"),
        ],
        html.Div(id="laws-key"),
        scroller(
            chart("curves-chart", "Rates under each law's curve, on log-log and log-linear axes")
        ),
    )
    ranking: list[Any] = ["Ranked by ", term("AIC")]
    return frame(
        "laws",
        "Laws",
        lede("Which law does mortality follow?", "/laws"),
        html.P("Fitting the laws…", id="answer"),
        html.Div(pickers, className="pickers"),
        html.Div(id="notices", role="alert"),
        html.Div(
            [
                family,
                curves,
                card("ranking", [html.H2(ranking)], table_frame("ranking", "ranking")),
                _focus(),
            ],
            id="board",
        ),
    )


def _focus() -> html.Div:
    controls = card(
        "sliders",
        [
            picker(
                "laws-focus", "Feel the parameters of", "The law whose parameters to show and move"
            ),
            html.Button("Back to the fit", id="reset", className="pill"),
        ],
        dcc.Markdown(id="law-formula", mathjax=True),
        html.Div(id="sliders", className="stack"),
    )
    estimates = card(
        "estimates",
        [html.H2("Estimates")],
        scroller(id="estimates"),
        html.P(id="profile-caption", className="caption"),
        chart("profile-chart", "The profile deviance of c"),
    )
    feel = chart_card("feel", "The fit (dashed), and yours", "The law with the sliders' values")
    return html.Div([controls, feel, estimates], className="focus")
