"""The page's fixed parts. assets/js/explore fills the sliders and the sentences."""

from typing import Any

from dash import dcc, html

from neomort.figures import theme
from neomort.fitting import MODELS
from neomort.web.ui.cohort import cohort_pickers
from neomort.web.ui.components import card, chart, frame, key, method_card, term, worded
from neomort.web.ui.pickers import model_picker, options, picker, timing_picker

_QUESTION = worded(
    "Is each baby getting safer, or are the frailest dying first?",
    "Does each individual change, or do the frailest die first?",
)
_PRIMER: list[Any] = [
    term("selection", "Selection"),
    " lowers a group's risk because its frail members die, even if ",
    worded("no baby", "nobody"),
    " gets safer. A ",
    term("stratum"),
    " is a group ",
    worded("of babies whose birth records are alike.", "whose records are alike."),
]


def layout() -> html.Main:
    return frame(
        "explore",
        "",
        html.Div([html.H1(_QUESTION), html.P(_PRIMER, className="caption")], className="lede"),
        html.P("Loading the cohort…", id="answer"),
        html.P(id="doubt", className="doubt"),
        _pickers(),
        html.Div(id="notices", role="alert"),
        html.Div([_hazards(), _selection()], id="board", className="board"),
    )


def _pickers() -> html.Div:
    fit = [model_picker("explore-model", "Fit", MODELS), timing_picker("explore-timing")]
    return html.Div([*cohort_pickers("explore"), *fit], className="pickers")


def _hazards() -> html.Section:
    heading = [
        html.H2("The risk of dying, stratum by stratum"),
        html.P(id="in-view", className="caption"),
    ]
    controls = [
        picker(
            "explore-pin",
            "Pinned stratum",
            "",
            placeholder="Click a line, or search",
            searchable=True,
            clearable=True,
        ),
        dcc.Checklist(
            id="explore-facets", options=options({"on": "Grid"}), value=[], className="switch"
        ),
    ]
    return card(
        "strata",
        [html.Div(heading), html.Div(controls, className="tools")],
        html.P(id="indicators", className="caption"),
        html.P(id="strata-caption", className="caption"),
        html.Div(id="strata-key"),
        chart("strata-chart", "Hazards by age on a log scale", clear_on_unhover=True),
        html.P(id="pinned", className="caption"),
    )


def _selection() -> html.Div:
    sliders = card(
        "sliders",
        [
            html.H2(
                [
                    "What if ",
                    worded("babies", "individuals"),
                    " differ in ways that the records miss?",
                ]
            ),
            html.Span(["Drag to add ", term("hidden frailty")], className="nudge"),
        ],
        html.Div(id="sliders", className="sliders"),
        html.P(id="tipping", className="caption", role="status"),
    )
    components = key(
        (theme.BETWEEN, "Selection between strata"),
        (theme.WITHIN, "Selection within them, by hidden frailty"),
        (
            theme.DIRECT_FILL,
            worded("Direct: each baby's own risk changes", "Direct: own risk changes"),
        ),
        of="kitagawa vaupel-zhang",
    )
    slopes = method_card(
        "vaupel-zhang",
        "Vaupel-Zhang",
        "Selection's share of the hazard's slope by age",
        html.P(id="slope-doubt", className="doubt"),
    )
    individual = card(
        "individual",
        [
            html.H2(worded("One baby's own hazard", "One individual's own hazard")),
            html.P(id="individual-caption", className="caption"),
            key((theme.DIRECT, worded("One baby", "One individual")), (theme.INK, "The group")),
        ],
        chart("individual-chart", "An individual's hazard beside the group's"),
    )
    return html.Div(
        [
            sliders,
            components,
            method_card("kitagawa", "Kitagawa", "Selection's share of the change between ages"),
            slopes,
            individual,
        ],
        className="selection",
    )
