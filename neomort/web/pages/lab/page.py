"""The lab's fixed parts. assets/js/lab fills the sliders, charts and sentences."""

from typing import Any

from dash import dcc, html

from neomort.figures import frailty, theme
from neomort.hazards import BASELINES, FRAILTIES
from neomort.web.pages.lab.presets import presets
from neomort.web.pages.lab.published import assumed_beside_observed
from neomort.web.ui.cohort import cohort_pickers, data_picker, levels_picker
from neomort.web.ui.components import card, chart_card, frame, key, method_card, sets, term
from neomort.web.ui.pickers import options, picker, timing_picker

_INVERSION: list[Any] = [
    "Frailty then bends the individuals: ",
    term("inversion"),
    ".",
]


def layout() -> html.Main:
    jump = [html.A(name, href=link, className="pill", **_GOES) for name, link in presets().items()]
    return frame(
        "lab",
        "Frailty lab",
        html.Div(
            [
                html.H1("How selection bends a hazard"),
                html.Div(["Jump to", *jump], className="presets"),
            ],
            className="lede",
        ),
        html.P("Setting up the lab…", id="answer"),
        _pickers(),
        html.Div(id="notices", role="alert"),
        html.Div([_controls(), _charts()], id="board", className="board"),
        assumed_beside_observed(),
        _crossover(),
    )


# A link that changes the view in place.
_GOES: dict[str, Any] = {"data-view": ""}


def _pickers() -> html.Div:
    baselines = options({name: name.capitalize() for name in BASELINES})
    families = options({name: family.title for name, family in FRAILTIES.items()})
    units = options({"days": "Days", "years": "Years"})
    return html.Div(
        [
            picker("lab-baseline", "Baseline", "The hazard at frailty 1", options=baselines),
            picker(
                "lab-frailty", "Frailty", "How frailty is distributed at birth", options=families
            ),
            picker(
                "lab-unit", "Law in", "The unit of age in the baseline's formula", options=units
            ),
            *cohort_pickers("lab", split=False, optional=True),
            timing_picker("lab-timing"),
        ],
        className="pickers",
    )


def _controls() -> html.Section:
    buttons = [
        html.Button("Play ages", id="play", className="pill"),
        html.Button("Fit to data", id="fit", className="pill", **sets(fit="on")),
    ]
    return card(
        "sliders",
        [html.H2("Assumptions"), html.Div(buttons, className="buttons")],
        html.Div(id="sliders", className="stack"),
        dcc.Checklist(id="lab-invert", options=[], value=[], className="switch"),
        html.P(_INVERSION, className="caption needs-server"),
    )


def _charts() -> html.Div:
    formula = dcc.Markdown(id="formula", mathjax=True)
    lines = key((theme.INK, "Population"), (theme.DIRECT, "Individuals, by frailty z"))
    return html.Div(
        [
            html.Div([formula, html.P(id="caveat", role="status")], className="card card-formula"),
            chart_card("hazards", term("hazard", "Hazard"), "Hazards by age", lines),
            chart_card("survival", term("survival", "Survival"), "Survival by age"),
            chart_card("density", "Who is left", "The frailty of survivors beside that at birth"),
            method_card("kitagawa", "Kitagawa", "Selection's share of the change between ages"),
            method_card("vaupel-zhang", "Vaupel-Zhang", "The hazard's slope, split in two"),
            chart_card("moments", ["Survivors' ", term("frailty")], "Mean, variance and CV by age"),
            key(
                (theme.WITHIN, "Selection"),
                (theme.DIRECT_FILL, "Direct: each one's own risk changes"),
                of="kitagawa vaupel-zhang",
            ),
        ],
        className="views",
    )


def _crossover() -> html.Section:
    text: list[Any] = [
        "Each one in B runs a higher risk than its like in A, at every age. But if B is also more "
        "varied, it is selected harder, and its ",
        term("population hazard"),
        " can end up below A's. Both use the baseline above. Or compare two strata of real "
        "births, and see what frailty it takes to keep their individuals apart.",
    ]
    controls = card(
        "pair",
        [],
        data_picker(
            "lab-pair",
            "Compare",
            "Made-up populations, or two strata of a table",
            placeholder="Two made-up populations",
            optional=True,
        ),
        html.Div(
            [levels_picker("lab-first", "A"), levels_picker("lab-second", "B")], className="sides"
        ),
        html.Div(id="crossover-sliders", className="stack"),
    )
    lines = key((frailty.FIRST, "A"), (frailty.SECOND, "B"))
    return html.Section(
        [
            html.Div([html.H2(["The ", term("crossover")]), html.P(text)], className="prose"),
            controls,
            chart_card(
                "crossover",
                "Populations (solid) and individuals (dashed)",
                "Two populations' hazards",
                lines,
            ),
        ],
        id="the-crossover",
        className="chapter",
    )
