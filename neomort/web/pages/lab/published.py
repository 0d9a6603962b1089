"""The published frailty models, and the paper's comparison of assumed with observed selection."""

from typing import Any

import numpy as np
from dash import html

import neomort
from neomort.analysis import stored_fits
from neomort.analysis.overview import curve_ages
from neomort.datasets import DEFAULT_DATA
from neomort.figures import frailty, theme
from neomort.lifetable.ages import SINCE_BIRTH
from neomort.web.ui.components import card, chart, term

COHORT = stored_fits.PAPERS_COHORT
AGES = curve_ages(SINCE_BIRTH, np.array([0.0, 27.0])).tolist()


def papers_fit(model: str = stored_fits.PAPERS_FRAILTY_MODEL) -> dict[str, float]:
    """Return the precomputed fit to the first year of the 2008-2012 cohort."""
    fit = neomort.fit(COHORT, model)
    return {name: float(f"{v:.6g}") for name, v in zip(fit.law.names, fit.values[0], strict=True)}


def assumed_beside_observed() -> html.Section:
    model = neomort.population("gompertz", "hougaard", invert=False, held=None, **papers_fit())
    assumed = model.to_frame(AGES)["share"].tolist()
    table = neomort.load(DEFAULT_DATA)
    observed = neomort.decompose(table, "vaupel-zhang", at=AGES).to_frame()["share"].tolist()
    panels = [
        _panel(
            "assumed",
            ["Assumed: the ", term("Hougaard"), "-", term("Gompertz"), " fit"],
            f"{assumed[0]:.2f}%",
            "Frailty inferred from the shape of the cohort's hazard alone",
            frailty.share_figure(AGES, assumed, theme.WITHIN),
        ),
        _panel(
            "observed",
            [f"Observed: {len(table.strata)} ", term("stratum", "strata")],
            f"{observed[0]:.0f}%",
            "Differences recorded at birth: gestation, birth weight and Apgar score",
            frailty.share_figure(AGES, observed, theme.BETWEEN),
        ),
    ]
    text: list[Any] = [
        f"Both charts show selection's share of the hazard's slope for the same "
        f"{table.births.sum():,.0f} US births of 2008–2012. A frailty model follows the cohort's "
        f"curve closely, and gives selection {assumed[0]:.2f}% of the slope at birth. The strata "
        f"that can be seen give it {observed[0]:.0f}%. A close fit says little about why a hazard "
        "falls: that is the ",
        term("identification problem"),
        ".",
    ]
    return html.Section(
        [html.Div([html.H2("Assumed beside observed"), html.P(text)], className="prose"), *panels],
        id="assumed-beside-observed",
        className="chapter",
    )


def _panel(
    name: str, title: list[Any], share: str, caption: str, figure: theme.Figure
) -> html.Section:
    return card(
        name,
        [
            html.H3(title),
            html.Strong([share, html.Small(" at birth")], id=f"{name}-share", className="share"),
        ],
        html.P(caption, className="caption"),
        chart(f"{name}-chart", f"Selection's share of the slope by age, {name}", figure=figure),
    )
