"""The lab's charts. There the browser fills in the numbers; here they come from the results."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from neomort.analysis.inversion import Inversion
from neomort.analysis.population import Population
from neomort.analysis.tables import require_deaths
from neomort.errors import DataError
from neomort.figures import axes, frailty, marks, theme
from neomort.figures.decomposition import ages_along, log_axis, number
from neomort.figures.notebook.standalone import MAX_KEYS, standalone
from neomort.figures.theme import Figure, Trace, rounded
from neomort.hazards.frailty import TwoGroups
from neomort.lifetable.ages import SINCE_BIRTH
from neomort.util.arrays import Floats

_POINTS = 200


def population(model: Population, kind: str, span: tuple[float, float]) -> go.Figure:
    first, last = axes.position(SINCE_BIRTH, span)
    x = np.linspace(first, last, _POINTS)
    rows = model.to_frame(np.expm1(x).tolist())
    frailties: list[Any] = [1, 0.1, 10]
    if isinstance(model.frailty, TwoGroups):
        frailties = [1, model.frailty.sturdy, model.frailty.sturdy * model.frailty.ratio]
    if kind == "hazards":
        figure, everyone = frailty.hazards_figure(span), rows["hazard"].to_numpy()
        own = np.outer(frailties, rows["individual_hazard"])
        # Inversion can send individuals far above the population, which must stay readable.
        peak = everyone[np.isfinite(everyone)].max(initial=1e-300)
        figure["layout"]["yaxis"] = log_axis(np.clip([everyone, *own], peak / 1e9, peak * 3e3))
        title, y_title = "Individuals' hazards and the population's", "Deaths per person-day"
    else:
        figure, everyone = frailty.survival_figure(span), rows["survival"].to_numpy()
        own = rows["individual_survival"].to_numpy() ** np.array(frailties)[:, None]
        figure["layout"]["yaxis"]["tickformat"] = ".3~%"
        title, y_title = "Individuals' survival and the population's", "Share alive"
    series = {
        "population": _line(x, everyone, "Population"),
        "individual": _line(x, own[0], "Frailty 1"),
        "others": {"x": rounded([*x, np.nan, *x]), "y": rounded([*own[1], np.nan, *own[2]])},
        "frailties": {
            "x": [x[-1] + 0.02 * (x[-1] - x[0])] * 3,
            "y": rounded(own[:, -1]),
            "text": [f"z = {number(z)}" for z in frailties],
        },
    }
    key = [(theme.INK, "Population"), (theme.DIRECT, "Individuals, by frailty z")]
    return standalone(_filled(figure, series), title, y_title=y_title, key=key)


def inversion(found: Inversion) -> go.Figure:
    """Draw each stratum as the lab draws two populations: solid, with its individual dashed."""
    table = found.table
    require_deaths(table)
    if len(table.strata) > MAX_KEYS:
        raise DataError(
            f"This chart has room for {MAX_KEYS} strata, and the table has {len(table.strata):,}. "
            "Choose fewer with by or where."
        )
    names = [" · ".join(levels) or "Everyone" for levels in table.strata.labels()]
    colours = [frailty.FIRST, frailty.SECOND] if len(names) <= 2 else theme.level_colours(names)
    x, traces = axes.position(table.scale, axes.rate_ages(table, "interval")), []
    own = np.where(table.deaths > 0, table.scale.per_shown * found.individual_rates, np.nan)
    rates = np.where(table.deaths > 0, table.scale.per_shown * table.rates, np.nan)
    for k, (name, colour) in enumerate(zip(names, colours, strict=False)):
        dashed, solid = marks.line(f"own{k}", colour, 1.5, "5px,4px"), marks.line(f"{k}", colour, 3)
        dots = {"mode": "lines+markers", "marker": {"size": 3}, "connectgaps": True}
        traces += [
            dashed | _line(x, own[k], f"{name}, frailty 1") | dots,
            solid | _line(x, rates[k], name) | dots,
        ]
    y_axis = log_axis([rates, np.minimum(own, np.nanmax(rates) * 3e3)])
    layout = theme.layout(52, 10, 6, 42, xaxis=ages_along(table.scale, table.breaks), yaxis=y_axis)
    return standalone(
        {"data": traces, "layout": layout},
        "Death rates, and dashed those of an individual of frailty 1",
        y_title=axes.rate_title(table.scale),
        key=zip(colours, names, strict=False),
    )


def _line(x: Floats, y: Floats, name: str) -> Trace:
    # Survival close to 1 needs all its digits.
    exact = [value if np.isfinite(value) else None for value in y.tolist()]
    return {"x": rounded(x), "y": exact, "hoverinfo": "text+y", "hovertext": theme.as_text(name)}


def _filled(figure: Figure, series: dict[str, Trace]) -> Figure:
    """Return a live chart with these numbers, and without the traces that follow a slider."""
    traces = [trace | series[trace["uid"]] for trace in figure["data"] if trace["uid"] in series]
    return figure | {"data": traces}
