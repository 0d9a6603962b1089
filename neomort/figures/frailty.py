"""The live charts of the frailty lab and the lessons: their axes and styles."""

from typing import Any

from neomort.figures import axes, marks, theme
from neomort.figures.theme import Figure, Trace
from neomort.lifetable.ages import SINCE_BIRTH, AgeScale

Span = tuple[float, float]

SECOND = "#7b3f98"  # the frailer of two populations
FIRST = "#108a6c"
_OTHERS = "#8fb4d1"


def _by_age(
    span: Span,
    scale: AgeScale,
    traces: list[Trace],
    y_axis: dict[str, Any],
    room: float,
    left: int = 62,
    max_ticks: int = 7,
) -> Figure:
    """Lay out a chart by age. `room` is the part of its width kept at the right for labels."""
    x_axis = axes.age_axis(scale, *span, max_ticks=max_ticks, pad=0.015)
    start, end = x_axis["range"]
    x_axis["range"] = [start, end + room * (end - start)]
    x_axis = axes.titled(x_axis, f"Age in {scale.shown_unit}s")
    layout = theme.layout(left, 8, 6, 40, xaxis=x_axis, yaxis=y_axis, hovermode="x")
    return {"data": [*traces, marks.hover()], "layout": layout}


def _hazard_axis(scale: AgeScale) -> dict[str, Any]:
    return axes.titled(axes.hazard_axis(range(-30, 30)), f"Deaths per person-{scale.shown_unit}")


def _individuals() -> list[Trace]:
    return [
        marks.focus_line(),
        marks.line("others", _OTHERS, 1.5),
        marks.line("individual", theme.DIRECT, 2.2),
        marks.line("population", theme.INK, 3),
        marks.dot(theme.INK),
        marks.text("frailties", theme.DIRECT),
    ]


def hazards_figure(span: Span, scale: AgeScale = SINCE_BIRTH) -> Figure:
    traces = [marks.points("rates", "#9a968c90", 6), *_individuals()]
    return _by_age(span, scale, traces, _hazard_axis(scale), room=0.2)


def survival_figure(span: Span, scale: AgeScale = SINCE_BIRTH) -> Figure:
    y_axis = axes.titled(theme.axis(tickformat="~%", nticks=5), "Still alive")
    return _by_age(span, scale, _individuals(), y_axis, room=0.26, left=64, max_ticks=4)


def moments_figure(span: Span, scale: AgeScale = SINCE_BIRTH) -> Figure:
    colours = {"cv": FIRST, "variance": theme.WITHIN, "mean": theme.INK}
    traces = [
        marks.focus_line(),
        *(marks.line(uid, colour, 2.2) for uid, colour in colours.items()),
    ]
    traces += [marks.text(f"{uid}-label", colour) for uid, colour in colours.items()]
    y_axis = axes.titled(theme.axis(ticksuffix="%", nticks=4), f"Of that at {scale.exact(0)}")
    return _by_age(span, scale, traces, y_axis, room=0.5, left=58, max_ticks=4)


def slope_figure(span: Span, scale: AgeScale = SINCE_BIRTH) -> Figure:
    """Lay out each part in percent of both parts' sizes added up, which is never zero."""
    traces = [
        marks.area("direct", theme.DIRECT_FILL),
        marks.area("within", theme.WITHIN),
        marks.line("zero", theme.MUTED, 1),
        marks.line("slope", theme.INK, 2.5),
        marks.focus_line(),
        marks.dot(theme.INK),
    ]
    ticks = {"tickvals": [-100, 0, 100], "ticktext": ["falling", "flat", "rising"]}
    y_axis = axes.titled(theme.axis(showgrid=False, **ticks), "The slope's parts")
    return _by_age(span, scale, traces, y_axis, room=0)


def density_figure() -> Figure:
    traces = [
        marks.area("birth", theme.RULE),
        marks.area("survivors", "#c2412d30"),
        marks.line("outline", theme.WITHIN, 2),
        marks.line("mean", theme.INK, 1, "3px,3px"),
        marks.text("mean-label", theme.INK),
    ]
    x_axis = theme.axis(type="log", showgrid=False, tickcolor=theme.STROKE, nticks=4)
    x_axis |= {"minorloglabels": "none", "tickformat": "~g"}
    x_axis = axes.titled(x_axis, "Frailty, on a log scale")
    layout = theme.layout(14, 14, 6, 40, xaxis=x_axis, yaxis=theme.axis(visible=False))
    return {"data": traces, "layout": layout}


def crossover_figure(span: Span, scale: AgeScale = SINCE_BIRTH) -> Figure:
    traces = []
    for name, colour in ("first", FIRST), ("second", SECOND):
        traces += [
            marks.line(f"{name}-individual", colour, 1.5, "5px,4px"),
            marks.line(name, colour, 3),
            marks.text(f"{name}-label", colour),
        ]
    traces += [marks.focus_line(), marks.dot(theme.INK), marks.text("crossing", theme.INK)]
    return _by_age(span, scale, traces, _hazard_axis(scale), room=0.26)


def cohort_figure(columns: int, rows: int) -> Figure:
    """Lay out a dot for each baby."""
    traces = [
        marks.points("dead", theme.RULE, 5),
        marks.points("sturdy", theme.DIRECT, 9),
        marks.points("frail", theme.WITHIN, 9),
    ]
    x_axis = theme.axis(visible=False, range=[-1, columns])
    y_axis = theme.axis(visible=False, range=[rows, -1])
    return {"data": traces, "layout": theme.layout(0, 0, 0, 0, xaxis=x_axis, yaxis=y_axis)}


def waterfall_figure() -> Figure:
    """Lay out the way from one day's risk to the next, through its two parts."""
    rows = {
        "Day 0": theme.INK,
        "Direct": theme.DIRECT_FILL,
        "Selection": theme.BETWEEN,
        "Day 1": theme.INK,
    }
    traces = [
        marks.bar(f"row{i}", colour) | {"hoverinfo": "skip"}
        for i, colour in enumerate(rows.values())
    ]
    x_axis = axes.titled(theme.axis(range=[0, 70], ticksuffix="%", dtick=20), "Risk of dying")
    y_axis = theme.axis(
        range=[3.5, -0.5], tickvals=list(range(4)), ticktext=list(rows), showgrid=False
    )
    layout = theme.layout(76, 8, 4, 40, xaxis=x_axis, yaxis=y_axis, barmode="overlay")
    return {"data": [*traces, marks.text("values", theme.INK)], "layout": layout}


def share_figure(ages: list[float], shares: list[float], colour: str) -> Figure:
    """Draw selection's share of the slope by age. This chart is not live."""
    x = axes.position(SINCE_BIRTH, ages).tolist()
    filled = {"mode": "lines", "x": x, "line": {"width": 0}, "fill": "tozeroy"}
    hovertext = [
        f"At {SINCE_BIRTH.exact(a)}: selection is {s:.2f}%"
        for a, s in zip(ages, shares, strict=True)
    ]
    traces = [
        filled | {"y": [100] * len(x), "fillcolor": theme.DIRECT_FILL, "hoverinfo": "skip"},
        filled | {"y": shares, "fillcolor": colour, "hoverinfo": "text", "hovertext": hovertext},
        marks.half_line(x=[x[0], x[-1]], y=[50, 50]),
    ]
    y_axis = axes.titled(marks.share_axis() | {"range": [0, 101]}, "Share of the slope")
    figure = _by_age((ages[0], ages[-1]), SINCE_BIRTH, traces, y_axis, room=0)
    return figure | {"data": traces}
