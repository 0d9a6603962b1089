"""The workbench's charts."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from neomort.analysis.decompose.outline import Outline, part_names
from neomort.analysis.question import Question
from neomort.figures import axes, marks, theme
from neomort.figures.axes import titled
from neomort.figures.grid import Grid
from neomort.figures.theme import Figure, Trace, rounded
from neomort.lifetable import LifeTable, exact_interval
from neomort.lifetable.ages import AgeScale
from neomort.lifetable.nouns import nouns_of

MAX_PERCENT = 10_000


def number(value: float, pattern: str = ".3g") -> str:
    return format(value + 0.0, pattern).replace("-", "−") if np.isfinite(value) else "–"


def percent(value: float) -> str:
    """Write a percentage. One so large that its digits mean nothing is put in words."""
    if abs(value) >= MAX_PERCENT and np.isfinite(value):
        return "off the scale"
    return f"{number(round(value, 1), ',.1f')}%" if np.isfinite(value) else "–"


def curve(
    x: ArrayLike, y: ArrayLike, colour: str, words: list[str] | str, width: float = 2, **line: str
) -> Trace:
    style = {"color": colour, "width": width, **line}
    hover = {"hoverinfo": "text", "hovertext": words} if words else {"hoverinfo": "skip"}
    return {"mode": "lines", "x": rounded(x), "y": rounded(y), "line": style} | hover


def dots(x: ArrayLike, y: ArrayLike, colour: object, words: list[str], size: object = 7) -> Trace:
    marker = {"color": colour, "size": size, "line": {"width": 0}}
    points = {"mode": "markers", "x": rounded(x), "y": rounded(y), "marker": marker}
    return points | {"hoverinfo": "text", "hovertext": words}


def ages_along(scale: AgeScale, ages: ArrayLike) -> dict[str, object]:
    first, last = np.min(ages), np.max(ages)
    axis = axes.age_axis(scale, first, last if last > first else first + 1, pad=0.02)
    return titled(axis, axes.age_title(scale))


def log_axis(values: ArrayLike, pad: float = 0.15) -> dict[str, Any]:
    """Return an axis around the positive values, with ticks at 1, 2 and 5 if they span little."""
    found = np.ravel(values).astype(float)
    found = found[np.isfinite(found) & (found > 0)]
    low, high = np.log10([found.min(), found.max()]) if len(found) else (0, 0)
    return axes.log_axis_between(low - pad, high + pad)


def _bars(lengths: ArrayLike, colour: object, words: list[str], base: ArrayLike = 0) -> Trace:
    size = len(words)
    return {
        "type": "bar",
        "orientation": "h",
        "x": rounded(lengths),
        "y": list(range(size)),
        "base": rounded(np.broadcast_to(base, size)),
        "width": 0.62,
        "marker": {"color": colour},
        "hoverinfo": "text",
        "hovertext": words,
    }


def _beside(places: ArrayLike, words: list[str]) -> Trace:
    labels = {"x": rounded(places), "y": list(range(len(words))), "text": [f" {w}" for w in words]}
    return marks.text("", theme.INK) | labels | {"cliponaxis": False, "uid": None}


def _rows(names: list[str]) -> dict[str, object]:
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(_short, names))}
    return theme.axis(range=[len(names) - 0.5, -0.5], showgrid=False, **ticks)


def _short(name: str) -> str:
    return theme.as_text(name if len(name) <= 24 else name[:23] + "…")


def _margin(names: list[str]) -> int:
    return 16 + int(6.2 * min(24, max(map(len, names))))


def shown_as(question: Question, scale: AgeScale) -> tuple[float, str]:
    """Return what to multiply the measure by for showing, and its name and unit then."""
    if question.between:
        return 1000, f"Deaths per 1,000 {nouns_of(scale).entrants}"
    if question.measure == "mean":
        return scale.per_shown, axes.rate_title(scale)
    if question.measure == "variance":
        return scale.per_shown**2, f"Variance of deaths per person-{scale.shown_unit}"
    return 1, "Mean rate over modal rate"


def waterfall_figure(
    names: list[str], before: float, direct: float, selection: float, measure: str
) -> Figure:
    """Draw the way from one level to the other, through the two parts. `measure` names it."""
    lengths = np.array([before, direct, selection, before + direct + selection])
    base = np.array([0, before, before + direct, 0])
    colours = [theme.MUTED, theme.DIRECT_FILL, theme.BETWEEN, theme.MUTED]
    words = [
        number(v, pattern)
        for v, pattern in zip(lengths, (".3g", "+.3g", "+.3g", ".3g"), strict=True)
    ]
    ends = base + lengths
    links = curve(
        np.column_stack([ends, ends, ends * np.nan])[:3],
        np.arange(3)[:, None] + [0.31, 0.69, np.nan],
        theme.MUTED,
        "",
        1,
    )
    hover = [f"{theme.as_text(name)}: {word}" for name, word in zip(names, words, strict=True)]
    traces = [_bars(lengths, colours, hover, base), links, _beside(np.maximum(base, ends), words)]
    x_axis = theme.axis(
        range=[min(0, ends.min()), 1.02 * ends.max() or 1], nticks=5, tickformat="~g"
    )
    layout = theme.layout(
        _margin(names), 66, 4, 40, xaxis=titled(x_axis, measure), yaxis=_rows(names)
    )
    return {"data": traces, "layout": layout}


def step_figure(question: Question, scale: AgeScale, found: Outline, focus: int) -> Figure:
    """Draw one row of a decomposition as a waterfall, in the unit that its scale shows."""
    times, measure = shown_as(question, scale)
    first, second = (end[:1].upper() + end[1:] for end in found.ends[focus])
    direct, selection = times * found.frame[["direct", "selection"]].iloc[focus]
    names = [first, *part_names(question), second]
    return waterfall_figure(names, times * found.levels[focus], direct, selection, measure)


def shares_figure(scale: AgeScale, rows: pd.DataFrame, marked: pd.DataFrame) -> Figure:
    """Draw selection's share of the slope over continuous age, with the table's ages marked."""
    x = axes.position(scale, rows["age"])
    x_axis = ages_along(scale, rows["age"])
    words = [f"At {scale.exact(row.age)}: {percent(row.share)}" for row in marked.itertuples()]
    area = curve(x, rows["share"].clip(-1e3, 1e3), theme.SELECTION, "", 1.5)
    traces = [
        area | {"fill": "tozeroy", "fillcolor": f"{theme.BETWEEN}99"},
        curve(x[[0, -1]], [50, 50], theme.INK, "", 1, dash="3px,3px"),
        dots(axes.position(scale, marked["age"]), marked["share"], theme.SELECTION, words),
    ]
    low, high = np.clip([min(0, rows["share"].min()), max(55, rows["share"].max())], -100, 200)
    y_axis = theme.axis(range=[1.05 * low, 1.05 * high], ticksuffix="%", nticks=6)
    y_axis = titled(y_axis, "Share of the slope")
    return {"data": traces, "layout": theme.layout(60, 10, 6, 42, xaxis=x_axis, yaxis=y_axis)}


def counterfactual_figure(scale: AgeScale, rows: pd.DataFrame) -> Figure:
    x, traces = axes.position(scale, rows["age"]), []
    hazards = scale.per_shown * rows[["hazard", "hazard_fixed_composition"]]
    for column, colour, name, dash in (
        ("hazard", theme.INK, "As it is", "solid"),
        ("hazard_fixed_composition", theme.DIRECT, "Composition fixed", "5px,3px"),
    ):
        words = [
            f"{name} at {scale.exact(age)}: {number(value)}"
            for age, value in zip(rows["age"], hazards[column], strict=True)
        ]
        traces.append(curve(x, hazards[column], colour, words, 2.2, dash=dash))
    y_axis = titled(log_axis(hazards), axes.rate_title(scale))
    layout = theme.layout(66, 10, 6, 42, xaxis=ages_along(scale, rows["age"]), yaxis=y_axis)
    return {"data": traces, "layout": layout}


STRATUM_COLOURS = theme.INK, theme.SELECTION


def stratum_figure(lines: dict[str, LifeTable]) -> Figure:
    """Draw the rates and intervals of one or two tables, each of one stratum."""
    traces, shown = [], []
    for (name, table), colour in zip(lines.items(), STRATUM_COLOURS, strict=False):
        scale = table.scale
        deaths, rates = table.deaths[0], scale.per_shown * table.rates[0]
        x = axes.position(scale, axes.rate_ages(table, "interval"))
        low, high = exact_interval(deaths, table.exposure[0] / scale.per_shown)
        words = [
            f"<b>{theme.as_text(name)}</b><br>"
            f"{scale.interval(*table.breaks[j : j + 2]).capitalize()}: "
            + (f"{dead:,.0f} deaths, rate {number(rates[j])}" if dead else "no deaths")
            for j, dead in enumerate(deaths)
        ]
        points = dots(x, np.where(deaths > 0, rates, high), colour, words, 6)
        points["marker"]["symbol"] = np.where(deaths > 0, "circle", "triangle-down-open").tolist()
        ends = np.column_stack([np.where(deaths > 0, low, high), high, x * np.nan])
        traces += [
            curve(np.column_stack([x, x, x]), ends, colour, "", 1) | {"opacity": 0.4},
            points,
        ]
        shown += [np.where(deaths > 0, rates, high)]
    x_axis = ages_along(scale, table.breaks)
    y_axis = titled(log_axis(np.concatenate(shown), pad=0.3), axes.rate_title(scale))
    return {"data": traces, "layout": theme.layout(66, 10, 6, 42, xaxis=x_axis, yaxis=y_axis)}


def share_bars_figure(panels: dict[str, tuple[list[str], ArrayLike]]) -> Figure:
    """Draw panels of named percentages, one above the other, on one scale."""
    names = [name for labels, _ in panels.values() for name in labels]
    values = np.nan_to_num(np.concatenate([shares for _, shares in panels.values()]))
    reach = [min(0, 1.05 * values.min()), max(1, 1.02 * values.max())]
    grid = Grid(
        [len(labels) for labels, _ in panels.values()], [1], (0, 0.13 - 0.003 * min(len(names), 26))
    )
    for row, (title, (labels, shares)) in enumerate(panels.items()):
        words = [percent(share) for share in np.asarray(shares)]
        hover = [f"{theme.as_text(name)}: {word}" for name, word in zip(labels, words, strict=True)]
        traces = [_bars(shares, theme.BETWEEN, hover), _beside(np.fmax(shares, 0), words)]
        x_axis = theme.axis(range=reach, showticklabels=False, showgrid=False)
        x_axis |= {"zeroline": True, "zerolinecolor": theme.MUTED}
        grid.add((row, 0), traces, x_axis, _rows(labels), title)
    return grid.figure(_margin(names), 56, 22, 4)
