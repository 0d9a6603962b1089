"""The charts on causes of death, and on the hump in the residuals."""

import pandas as pd

from neomort.figures import axes, theme
from neomort.figures.grid import Grid
from neomort.figures.laws import COLOURS, AgeAxis, line, rate_axis
from neomort.figures.theme import Figure, rounded
from neomort.lifetable import LifeTable

CAUSES = {
    "perinatal": COLOURS[0],
    "congenital": COLOURS[2],
    "sudden": COLOURS[1],
    "other": COLOURS[3],
}
# By which deaths a fit counts: its name and its colour.
FITTED_TO = {"all": ("All deaths", COLOURS[1]), "without-sudden": ("Without sudden", COLOURS[0])}
# Days at first and then weeks, which hold enough deaths to show each cause's shape.
_DAYS, _WEEKS = (0, 1 / 24, *range(1, 7)), (*range(7, 358, 7), 365)
_MAX_RESIDUAL = 8


def hazards_figure(causes: LifeTable) -> Figure:
    """Draw each cause's rates by log age, which shows birth, and by plain age, the hump."""
    grid = Grid([1], [1, 1], (0.06, 0))
    for column, log in enumerate((True, False)):
        table = causes.merge_ages(_DAYS + _WEEKS if log else _WEEKS)
        axis, ages, traces = AgeAxis(table, log), axes.rate_ages(table, "interval"), []
        rows = zip(table.strata.labels(), table.deaths, table.rates, strict=True)
        for (cause,), deaths, rates in rows:
            words = [
                f"<b>{cause.capitalize()}</b><br>"
                f"{table.scale.interval(*table.breaks[j : j + 2]).capitalize()}: "
                f"{dead:,.0f} deaths, rate {rates[j]:.3g}"
                for j, dead in enumerate(deaths)
            ]
            drawn = line(axis.place(ages), rates, CAUSES[cause], cause, 2.2)
            traces.append(drawn | {"hovertext": words})
        title = "From the first hour" if log else "After the first week"
        grid.add((0, column), traces, axis.layout(), rate_axis(table, title=False), title)
    grid.axis_titles("", axes.rate_title(table.scale))
    return grid.figure(60, 8, 22, 42)


def hump_figure(rows: pd.DataFrame, hump: tuple[int, int]) -> Figure:
    """Draw one law's residuals in each timing, with and without sudden deaths."""
    timings = "interval", "start"
    grid = Grid([1], [1] * len(timings), (0.05, 0))
    for column, timing in enumerate(timings):
        band = {
            "mode": "none",
            "x": [*hump, *hump[::-1]],
            "y": [-_MAX_RESIDUAL, -_MAX_RESIDUAL, _MAX_RESIDUAL, _MAX_RESIDUAL],
            "fill": "toself",
            "fillcolor": f"{theme.BETWEEN}22",
            "hoverinfo": "skip",
        }
        traces = [band]
        for causes, part in rows[rows["timing"] == timing].groupby("causes"):
            (name, colour), x = FITTED_TO[causes], rounded(part["age_start"])
            marker = {"color": colour, "size": 3, "opacity": 0.35}
            points = {"mode": "markers", "x": x, "y": rounded(part["residual"]), "marker": marker}
            traces += [points | {"hoverinfo": "skip"}, line(x, part["smooth"], colour, name, 2.4)]
        x_axis = theme.axis(range=[0, 365], tickvals=list(range(0, 365, 60)), showgrid=False)
        y_axis = theme.axis(
            range=[-_MAX_RESIDUAL, _MAX_RESIDUAL], zeroline=True, zerolinecolor=theme.INK
        )
        title = "Interval timing" if timing == "interval" else "Start timing, as published"
        grid.add((0, column), traces, x_axis, y_axis, title)
    grid.axis_titles("Age in days", "Pearson residual")
    return grid.figure(56, 8, 22, 42)
