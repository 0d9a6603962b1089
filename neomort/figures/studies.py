"""The charts of the studies across populations, months and ages."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from neomort.figures import axes, theme
from neomort.figures.grid import Grid
from neomort.figures.laws import COLOURS, AgeAxis, line, rate_axis, rate_points
from neomort.figures.theme import Figure, Trace, rounded
from neomort.fitting import Fit
from neomort.hazards.competing_risks import causes

SEXES = {"Female": COLOURS[1], "Male": COLOURS[0]}
_MAX_POINTS = 28
_QUANTITIES = {
    "a": ("a: level", True),
    "p": ("p: power", False),
    "c": ("c: offset, days", True),
    "b": ("b: daily fall in the tail", False),
    "fall_first_week": ("Fall in week 1, times", True),
}


def intervals(
    along: object,
    rows: pd.DataFrame,
    colour: str,
    names: list[str],
    upright: bool,
    filled: bool = True,
) -> Trace:
    """Draw estimates with their whiskers; `along` places them on the other axis."""
    estimate = rows["estimate"].to_numpy()
    bars = {
        "array": rounded(rows["high"] - estimate),
        "arrayminus": rounded(estimate - rows["low"]),
    }
    value, other = ("y", "x") if upright else ("x", "y")
    return {
        "mode": "markers",
        value: rounded(estimate),
        other: along,
        f"error_{value}": bars
        | {"type": "data", "symmetric": False, "color": colour, "thickness": 1.2, "width": 0},
        "marker": {
            "color": colour if filled else theme.CARD,
            "size": 6,
            "line": {"color": colour, "width": 1.2},
        },
        "hoverinfo": "text",
        "hovertext": [
            f"{theme.as_text(name)}<br>{_with_interval(row.estimate, row.low, row.high)}"
            for name, row in zip(names, rows.itertuples(), strict=True)
        ],
    }


def _with_interval(estimate: float, low: float, high: float) -> str:
    if low <= high:
        return f"{estimate:.4g} ({low:.4g} to {high:.4g})"
    return f"{estimate:.4g}"


def multiples_figure(fit: Fit) -> Figure:
    """Draw a panel for each cohort and sex, with a line for each level of the third factor."""
    table = fit.table.coarsened(_MAX_POINTS)
    panels, members = table.strata.grouped(table.factors[:2])
    colours, labels = theme.level_colours(table.strata.levels[-1]), table.strata.labels()
    axis, grid = AgeAxis(table, log=True), Grid([1], [1] * len(panels), (0.015, 0))
    hazards = fit.law.hazard(axis.grid, fit.values)
    for column, levels in enumerate(panels.labels()):
        traces = []
        for k in np.flatnonzero(members == column).tolist():
            colour = colours[table.strata.codes[k, -1]]
            points = rate_points(axis, "start", colour, k)
            points |= {
                "x": axis.place(axes.rate_ages(fit.table, fit.timing, table)),
                "opacity": 0.5,
                "marker": points["marker"] | {"size": 4},
            }
            traces += [points, line(axis.place(axis.grid), hazards[k], colour, labels[k][-1], 1.6)]
        x_axis = axis.layout() | {"title": None, "tickangle": 0}
        grid.add(
            (0, column),
            traces,
            x_axis,
            rate_axis(table, title=False) | {"showticklabels": not column},
            ", ".join(levels),
        )
    grid.axis_titles("Age in days, on a log scale", axes.rate_title(table.scale))
    return grid.figure(56, 4, 20, 40)


def parameters_figure(rows: pd.DataFrame) -> Figure:
    levels = list(dict.fromkeys(zip(rows["factor"], rows["level"], strict=True)))
    factors = list(dict.fromkeys(rows["factor"]))
    heights = {level: i + 0.6 * factors.index(level[0]) for i, level in enumerate(levels)}
    names = [
        theme.as_text(f"Apgar: {level}" if factor == "apgar" else level) for factor, level in levels
    ]
    grid = Grid([1], [1] * len(_QUANTITIES), (0.025, 0))
    for column, (parameter, (title, log)) in enumerate(_QUANTITIES.items()):
        traces = []
        groups = rows[rows["parameter"] == parameter].groupby(["cohort", "sex"])
        for place, ((cohort, sex), part) in enumerate(groups):
            along = [
                heights[key] + (place - 1.5) * 0.18
                for key in zip(part["factor"], part["level"], strict=True)
            ]
            words = [f"{level}, {sex}, {cohort}" for level in part["level"]]
            traces.append(
                intervals(along, part, SEXES[sex], words, upright=False, filled=place > 1)
            )
        x_axis = (
            axes.hazard_axis(range(-10, 5, 3 if parameter == "c" else 1))
            if log
            else theme.axis(nticks=5)
        )
        y_axis = theme.axis(
            range=[max(heights.values()) + 0.6, -0.6],
            tickvals=list(heights.values()),
            ticktext=names,
            showticklabels=not column,
        )
        grid.add((0, column), traces, x_axis, y_axis, title)
    return grid.figure(200, 8, 22, 26)


def second_differences_figure(rows: pd.DataFrame) -> Figure:
    names = ["Week 1", "Weeks 2–4", *(f"Month {n}" for n in range(2, len(rows)))]
    trace = intervals(
        names, rows.rename(columns={"mean": "estimate"}), COLOURS[0], names, upright=True
    )
    y_axis = axes.titled(theme.axis(zeroline=True, zerolinecolor=theme.INK), "Second difference")
    return {
        "data": [trace],
        "layout": theme.layout(58, 8, 6, 30, xaxis=theme.axis(showgrid=False), yaxis=y_axis),
    }


def contest_figure(rows: pd.DataFrame, rivals: tuple[str, ...]) -> Figure:
    """Draw each month's margin of deviance. Above zero, the exponential has the lower one."""
    grid = Grid([1], [1] * len(rivals), (0.05, 0))
    for column, rival in enumerate(rivals):
        traces, wins = [], []
        for sex, part in rows.groupby("sex"):
            margin = part[rival] - part["negative-gompertz"]
            wins.append(f"{sex.lower()} {(margin > 0).sum()}")
            marker = {"color": SEXES[sex], "size": 5, "opacity": 0.75}
            words = [
                f"{month}, {sex}: {value:+.1f}"
                for month, value in zip(part["month"], margin, strict=True)
            ]
            points = {"mode": "markers", "x": part["month"].tolist(), "y": rounded(margin)}
            traces.append(points | {"marker": marker, "hoverinfo": "text", "hovertext": words})
        title = f"Against {rival}<br>wins of {rows['month'].nunique()}: {', '.join(wins)}"
        y_axis = theme.axis(zeroline=True, zerolinecolor=theme.INK)
        grid.add(
            (0, column),
            traces,
            theme.axis(
                type="date", dtick="M24", tick0="2005-01-01", tickformat="%Y", showgrid=False
            ),
            y_axis,
            title,
        )
    grid.axis_titles("Month of birth", "Lead in deviance")
    return grid.figure(56, 8, 40, 40)


def readings_figure(fit: Fit, readings: Mapping[str, tuple[str, str]]) -> Figure:
    """Draw the power-exponential's two factors, each 1 at birth, under different names."""
    _, p, c, b = fit.values[0]
    axis, grid = AgeAxis(fit.table, log=True), Grid([1], [1] * len(readings), (0.05, 0))
    ages, x = axis.grid, axis.place(axis.grid)
    power, exponential = (1 + ages / c) ** -p, np.exp(-b * ages)
    for column, (title, (first, second)) in enumerate(readings.items()):
        curves = [
            (power * exponential, theme.INK, "Their product: the hazard", 30),
            (power, COLOURS[1], first, 22),
            (exponential, COLOURS[0], second, 30),
        ]
        traces = [line(x, values, colour, name, 2.2) for values, colour, name, _ in curves]
        for (_, colour, name, _), place, height in zip(
            curves, (x[0], x[40], x[0]), (1.5e-4, 0.04, 1.7), strict=True
        ):
            words = {
                "mode": "text",
                "x": [place],
                "y": [height],
                "text": [name],
                "textposition": "middle right",
            }
            traces.append(words | {"textfont": {"color": colour, "size": 13}, "hoverinfo": "skip"})
        grid.add((0, column), traces, axis.layout(), axes.hazard_axis(range=[-4.4, 0.5]), title)
    grid.axis_titles("", "Relative to birth")
    return grid.figure(56, 8, 22, 42)


def causes_figure(fits: list[Fit]) -> Figure:
    grid = Grid([1], [1] * len(fits), (0.05, 0))
    for column, fit in enumerate(fits):
        axis = AgeAxis(fit.table, log=True)
        x, (power, exponential) = axis.place(axis.grid), causes(axis.grid, *fit.values[0])
        traces = [
            rate_points(axis, fit.timing),
            line(x, power + exponential, theme.INK, "Both causes", 1.5),
            line(x, power, COLOURS[1], "The power-law cause"),
            line(x, exponential, COLOURS[0], "The exponential cause"),
        ]
        title = (
            f"{fit.timing.capitalize()} timing: the exponential cause takes "
            f"{exponential_share(fit):.0%} of deaths"
        )
        grid.add((0, column), traces, axis.layout(), rate_axis(fit.table, not column), title)
    return grid.figure(60, 8, 22, 42)


def exponential_share(fit: Fit) -> float:
    """Return the part of the deaths that a competing-risks fit gives to its exponential cause."""
    _, exponential = causes(axes.rate_ages(fit.table, fit.timing), *fit.values[0])
    return float(exponential @ fit.table.exposure[0] / fit.table.deaths.sum())
