"""Laws against the rates of one cohort."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from neomort.figures import axes, marks, theme
from neomort.figures.grid import Grid
from neomort.figures.theme import Figure, Trace, rounded
from neomort.fitting import Fit
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import YEAR
from neomort.util.arrays import Floats

# The first ones stay apart for the colour-blind. Past them, hovering names each curve.
COLOURS = "#0072b2", "#d55e00", "#2fb89a", "#aa3377", "#b8a9f0", "#7a5230", "#e0b323", "#5f6673"
POINTS = "rgba(120,116,106,0.45)"
# Log age has no place for birth, so ages are drawn this much later: about six minutes.
SHIFT = 0.004
_LOG_TICKS = {0: "birth", 1 / 24: "1 hour", 1: "1", 7: "7", 28: "28", 91: "91", 365: "365"}
_LOG_TICKS |= {5 * YEAR: "5y", 50 * YEAR: "50y"}


@dataclass(frozen=True)
class AgeAxis:
    table: LifeTable
    log: bool

    def place(self, ages: ArrayLike) -> list[float | None]:
        scale, (first, second) = self.table.scale, self.table.breaks[:2]
        shown = np.asarray(ages, dtype=float) / scale.per_shown
        if not self.log:
            return rounded(shown)
        if scale.of_infants:
            return rounded(np.log(scale.to_days(shown) + SHIFT))
        return rounded(np.log(shown + (0 if first else second / scale.per_shown / 4)))

    @property
    def grid(self) -> Floats:
        """Return ages at which a curve looks smooth on either axis."""
        first, last = self.table.ends
        close = first + np.geomspace(1e-3, last - first, 70)
        return np.union1d(np.linspace(first, last, 100), close.round(6)).clip(first, last)

    def layout(self, title: bool = True) -> dict[str, Any]:
        scale, (first, last) = self.table.scale, self.table.ends
        start, end = np.array(self.place([first, last]), dtype=float)
        found = theme.axis(
            range=[start - (end - start) * 0.04, end + (end - start) * 0.01],
            showgrid=False,
            tickcolor=theme.STROKE,
            showticklabels=title,
        )
        if title:
            name = "Gestational age" if scale.origin else "Age"
            name += f" in {scale.shown_unit}s"
            found = axes.titled(found, f"{name}, on a log scale" if self.log else name)
        if self.log:
            ticks = self._log_ticks()
            found |= {"tickvals": self.place(list(ticks)), "ticktext": list(ticks.values())}
        return found

    def _log_ticks(self) -> dict[float, str]:
        scale, (first, last) = self.table.scale, self.table.ends
        if scale.of_infants:
            return {age: f"{age}" for age in (23, 24, 30, 40, 90)} if scale.origin else _LOG_TICKS
        ages = axes.age_ticks(scale, first, last, 5)
        if last > 5 * first:
            ages = [scale.per_shown * age for age in (0, 1, 3, 10, 30, 100, 300)]
        return {age: axes.tick_text(scale, age) for age in ages if first <= age <= last}


def rate_axis(table: LifeTable, title: bool = True) -> dict[str, Any]:
    rates = table.scale.per_shown * table.rates[table.rates > 0]
    low, high = np.log10([rates.min(), rates.max()])
    axis = axes.log_axis_between(min(low - 0.2, high - 1), high + 0.35)
    return axes.titled(axis, axes.rate_title(table.scale)) if title else axis


def rate_points(axis: AgeAxis, timing: str, colour: str = POINTS, row: int = 0) -> Trace:
    """Draw rates with areas that grow with their deaths, and triangles where there are none."""
    table = axis.table
    deaths, rates = table.deaths[row], table.scale.per_shown * table.rates[row]
    floor = 10 ** (rate_axis(table)["range"][0] + 0.06)
    return {
        "mode": "markers",
        "x": axis.place(axes.rate_ages(table, timing)),
        "y": rounded(np.where(deaths > 0, rates, floor)),
        "marker": {
            "color": colour,
            "size": rounded(
                np.maximum(3.5, 26 * np.sqrt(deaths / max(table.deaths.max(), 4 * deaths.mean())))
            ),
            "symbol": np.where(deaths > 0, "circle", "triangle-down-open").tolist(),
            "line": {"width": 0},
        },
        "hoverinfo": "text",
        "hovertext": [
            f"{table.scale.interval(*table.breaks[j : j + 2]).capitalize()}: "
            + (f"{dead:,.0f} deaths, rate {rates[j]:.3g}" if dead else "no deaths")
            for j, dead in enumerate(deaths)
        ],
    }


def line(
    x: object, y: ArrayLike, colour: str, name: str, width: float = 2, dash: str = "solid"
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {
        "mode": "lines",
        "x": x,
        "y": rounded(y),
        "line": style,
        "hoverinfo": "text",
        "hovertext": theme.as_text(name),
    }


def _curve(axis: AgeAxis, rows: pd.DataFrame, colour: str, name: str) -> list[Trace]:
    rows = rows.assign(
        **{c: axis.table.scale.per_shown * rows[c] for c in ("hazard", "low", "high")}
    )
    banded = rows.dropna()
    band = {
        "mode": "none",
        "x": axis.place(np.append(banded["age"], banded["age"][::-1])),
        "y": rounded(np.append(banded["high"], banded["low"][::-1]).clip(1e-30, 1e30)),
        "fill": "toself",
        "fillcolor": f"{colour}38",
        "hoverinfo": "skip",
    }
    return [band, line(axis.place(rows["age"]), rows["hazard"].clip(1e-30), colour, name, 1.8)]


def comparison_figure(
    fits: list[Fit], colours: Mapping[str, str], focus: Fit, timing: str
) -> Figure:
    """Draw log-log and log-linear panels, over their residuals if the counts are observed."""
    table = focus.table
    residuals = {} if table.stand_in else {fit.model: fit.residuals() for fit in fits}
    curves = {fit.model: fit.hazards(AgeAxis(table, True).grid) for fit in fits}
    grid = Grid([3, 1.15] if residuals else [1], [1, 1], (0.06, 0.06))
    for column, axis in enumerate(AgeAxis(table, log) for log in (True, False)):
        traces = [rate_points(axis, timing)]
        for name, rows in curves.items():
            traces += _curve(axis, rows, colours[name], name)
        title = (
            "Log-log: a power law is straight"
            if axis.log
            else "Log-linear: an exponential is straight"
        )
        y_axis = rate_axis(table, title=not column)
        grid.add((0, column), traces, axis.layout(title=not residuals), y_axis, title)
        if residuals:
            x = axis.place(axes.rate_ages(table, timing))
            traces = [_residual_points(x, residuals[focus.model], colours[focus.model])]
            traces += [
                line(x, _squeezed(r["smooth"]), colours[name], name, 1.8)
                for name, r in residuals.items()
            ]
            wide = any(rows["smooth"].abs().max() > 20 for rows in residuals.values())
            ticks = (-100, -10, 0, 10, 100) if wide else (-10, -2, 0, 2, 10)
            y_axis = theme.axis(
                tickvals=_squeezed(ticks).tolist(),
                ticktext=[f"{tick}".replace("-", "−") for tick in ticks],
                zeroline=True,
                zerolinecolor=theme.MUTED,
            )
            title = f"Pearson residuals of {focus.model}, and each law's smooth"
            grid.add((1, column), traces, axis.layout(), y_axis, "" if column else title)
    return grid.figure(60, 8, 20, 42)


def _squeezed(residuals: ArrayLike) -> Floats:
    """Scale residuals linearly near zero and by their log far out: a poor law's reach hundreds."""
    return np.arcsinh(np.asarray(residuals, dtype=float) / 2)


def _residual_points(x: object, rows: pd.DataFrame, colour: str) -> Trace:
    marker = {"color": colour, "size": 3, "opacity": 0.4}
    return {
        "mode": "markers",
        "x": x,
        "y": rounded(_squeezed(rows["residual"])),
        "marker": marker,
        "hoverinfo": "skip",
    }


def feel_figure(axis: AgeAxis, colour: str) -> Figure:
    """Return the live chart, in which the fitted curve stays and the sliders move a copy."""
    traces = [
        marks.points("rates", POINTS, 5),
        marks.line("fitted", theme.INK, 1, "4px,3px"),
        marks.line("moved", colour, 3),
    ]
    layout = theme.layout(60, 8, 6, 42, xaxis=axis.layout(), yaxis=rate_axis(axis.table))
    return {"data": traces, "layout": layout}


def profile_figure(rows: pd.DataFrame, colour: str) -> Figure:
    excess = rows["deviance"] - rows["deviance"].min()
    near = rows["c"][excess < 60]
    traces = [
        line(rounded(rows["c"]), excess.clip(upper=1e3), colour, "Profile deviance"),
        line(rounded(rows["c"].iloc[[0, -1]]), [3.84] * 2, theme.INK, "95% interval", 1, "3px,3px"),
    ]
    x_axis = theme.axis(
        type="log", range=np.log10([near.min() / 1.02, near.max() * 1.02]).tolist(), showgrid=False
    )
    x_axis |= {
        "nticks": 4,
        "tickformat": ".2~g",
        "minorloglabels": "complete",
        "title": {"text": "c, in days", "standoff": 4},
    }
    y_axis = axes.titled(theme.axis(range=[-0.5, 20]), "Deviance above the best")
    return {"data": traces, "layout": theme.layout(44, 16, 6, 42, xaxis=x_axis, yaxis=y_axis)}
