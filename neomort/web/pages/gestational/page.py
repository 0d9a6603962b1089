"""The page's fixed parts. assets/js/laws/gestational.js fills the sliders and the sentences."""

from typing import Any

from dash import dcc, html

from neomort.figures import gestational, studies, theme
from neomort.web.ui.components import card, chart, chart_card, frame, key, scroller, term
from neomort.web.ui.pickers import options, picker, timing_picker

# Each part of the model, with its name and its parameters. Setting the last to 0 turns it off.
PARTS = {
    "robustness": ("Acquired robustness", ("alpha1", "lambda")),
    "selection": ("Selection", ("gamma",)),
    "hump": ("Birth hump", ("s1", "s2", "alpha2")),
}


def layout() -> html.Main:
    primer: list[Any] = [
        "Counting weeks of ",
        term("gestation"),
        " puts fetuses and infants on one clock, and spreads the danger of the day of birth "
        "into a ",
        term("birth hump"),
        ".",
    ]
    sexes = options({"both": "Both sexes", "Female": "Female", "Male": "Male"})
    pickers = [
        picker("gestational-cohort", "Conceived in", "The year of conception"),
        picker("gestational-sex", "Sex", "", options=sexes),
        timing_picker("gestational-timing"),
        html.P(id="gestational-counts", className="caption"),
    ]
    lines = key(
        (theme.INK, "Population"),
        (theme.DIRECT, "One with frailty 1"),
        (theme.WITHIN, "Less selection"),
        (gestational.HUMP, "Plus the hump"),
    )
    return frame(
        "gestational",
        "Gestational age",
        html.Div(
            [html.H1("What if age began before birth?"), html.P(primer, className="caption")],
            className="lede",
        ),
        html.P("Loading the cohort…", id="answer"),
        html.Div(pickers, className="pickers"),
        html.Div(id="notices", role="alert"),
        html.Div(
            [
                _controls(),
                chart_card(
                    "model", "Fetal and infant deaths per person-week", "The model's parts", lines
                ),
                chart_card(
                    "accounts",
                    "The deaths that each part accounts for",
                    "Deaths added or prevented",
                ),
                _still(
                    "weeks",
                    "The joint life table",
                    key((gestational.FETAL, "Fetal"), (gestational.INFANT, "Infant")),
                ),
                _still(
                    "days",
                    "The same cohort's infants, by day of age",
                    html.P("With a power-exponential fit", className="caption"),
                ),
                _still(
                    "cohorts",
                    "The parameters across cohorts, with 95% intervals",
                    key(*((c, sex) for sex, c in studies.SEXES.items())),
                ),
            ],
            id="board",
        ),
    )


def _controls() -> html.Section:
    groups = [
        html.Div(
            [
                dcc.Checklist(
                    id=f"gestational-{part}",
                    options=options({"on": name}),
                    value=["on"],
                    className="switch",
                ),
                html.Div(id=f"{part}-sliders", className="stack"),
            ],
            className=f"part part-{part}",
        )
        for part, (name, _) in PARTS.items()
    ]
    reset = html.Button("Back to the fit", id="reset", className="pill")
    return card("sliders", [html.H2("The model's parts"), reset], *groups)


def _still(name: str, title: str, beside: Any) -> html.Section:
    return card(
        name,
        [html.H2(title), beside],
        scroller(chart(f"{name}-chart", title)),
    )
