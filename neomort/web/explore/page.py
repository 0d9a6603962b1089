"""The page's fixed parts. assets/js/explore.js fills the sliders and the sentences."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from neomort.datasets import CATALOGUE
from neomort.figures import theme
from neomort.web.components import chart, key, options, picker

_QUESTION = "Is each baby getting safer, or are the frailest dying first?"
_PRIMER: list[Any] = [
    html.B("Selection"),
    " lowers a group's risk because its frail members die, even if no baby gets safer. A ",
    html.B("stratum"),
    " is a group of babies whose birth records are alike.",
]
_MODELS = {
    "multilevel": "Multilevel",
    "log-quadratic": "Log-quadratic",
    "power-exponential": "Power-exponential",
}
_TIMINGS = {"start": "At interval's start", "interval": "Over the interval"}


def layout() -> html.Main:
    return html.Main(
        [
            html.Div([html.H1(_QUESTION), html.P(_PRIMER, className="caption")], className="lede"),
            html.P("Loading the cohort…", id="answer"),
            _pickers(),
            html.Div(id="notices", role="alert"),
            html.Div([_hazards(), _selection()], id="board", className="board"),
            html.Div(id="notes"),
            html.A("Start again from the default view", href="./", id="start-over"),
            *(dcc.Store(id=name) for name in ("address", "scene")),
        ],
        id="explore",
        className="explore",
    )


def _pickers() -> html.Div:
    cohorts = options({dataset.id: dataset.title for dataset in CATALOGUE.values()})
    several: dict[str, Any] = {"multi": True, "clearable": True}
    return html.Div(
        [
            picker("data", "Cohort", "Which births to follow", options=cohorts),
            picker(
                "by",
                "Split by",
                "The factors that make the strata, outermost first",
                placeholder="Nothing: one stratum",
                **several,
            ),
            picker(
                "where",
                "Keep levels",
                "Leave out every other level of a factor",
                placeholder="All births",
                searchable=True,
                **several,
            ),
            picker("ages", "Ages", "The ages to show and fit"),
            picker(
                "model",
                "Fit",
                "Multilevel lets thin strata borrow from others; a law fits each one alone",
                options=options(_MODELS),
            ),
            picker(
                "timing",
                "Timing",
                "Match an interval's deaths at its start, as published, or over all of it",
                options=options(_TIMINGS),
            ),
        ],
        className="pickers",
    )


def _hazards() -> html.Section:
    heading = [
        html.H2("The risk of dying, stratum by stratum"),
        html.P(id="in-view", className="caption"),
    ]
    controls = [
        picker(
            "pin",
            "Pinned stratum",
            "",
            placeholder="Click a line, or search",
            searchable=True,
            clearable=True,
        ),
        dcc.Checklist(id="facets", options=options({"on": "Grid"}), value=[], className="switch"),
    ]
    return _card(
        "hazards",
        [html.Div(heading), html.Div(controls, className="tools")],
        html.P(id="hazards-caption", className="caption"),
        html.Div(id="strata-key"),
        chart("hazards-chart", "Hazards by age on a log scale", clear_on_unhover=True),
        html.P(id="pinned", className="caption"),
    )


def _selection() -> html.Div:
    sliders = _card(
        "sliders",
        [
            html.H2("What if babies differ in ways that the records miss?"),
            html.Span("Drag to add hidden frailty", className="nudge"),
        ],
        html.Div(
            [html.Div(id=f"{name}-slider") for name in ("variance", "index", "age")],
            className="sliders",
        ),
        html.P(id="tipping", className="caption", role="status"),
    )
    components = key(
        (theme.BETWEEN, "Selection between strata"),
        (theme.WITHIN, "Selection within them, by hidden frailty"),
        (theme.DIRECT_FILL, "Direct: each baby's own risk changes"),
    )
    individual = _card(
        "individual",
        [
            html.H2("One baby's own hazard"),
            html.P(id="individual-caption", className="caption"),
            key((theme.DIRECT, "One baby"), (theme.INK, "The group")),
        ],
        chart("individual-chart", "An individual's hazard beside the group's"),
    )
    return html.Div(
        [
            sliders,
            components,
            _method("kitagawa", "Kitagawa", "Selection's share of the change between ages"),
            _method(
                "vaupel-zhang", "Vaupel-Zhang", "Selection's share of the hazard's slope by age"
            ),
            individual,
        ],
        className="selection",
    )


def _method(name: str, title: str, description: str) -> html.Section:
    caption = html.P(id=f"{name}-caption", className="caption")
    share = html.Strong(id=f"{name}-share", className="share")
    return _card(name, [html.H2(title), share], caption, chart(f"{name}-chart", description))


def _card(name: str, head: list[Any], *body: Component) -> html.Section:
    return html.Section([html.Div(head, className="head"), *body], className=f"card card-{name}")
