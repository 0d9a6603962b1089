"""The distribution of risk. Points and steps are the table's; smooth lines are the model's."""

import numpy as np
import pandas as pd

from neomort.figures import axes, theme
from neomort.figures.axes import titled
from neomort.figures.decomposition import ages_along, curve, dots, log_axis, number, percent
from neomort.figures.theme import Figure, Trace, rounded
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import AgeScale

TABLE, MODEL = theme.MUTED, theme.DIRECT
_MAX_STEPS = 600


def _figure(traces: list[Trace], x_axis: object, y_axis: object, **more: object) -> Figure:
    return {
        "data": traces,
        "layout": theme.layout(70, 14, 22, 42, xaxis=x_axis, yaxis=y_axis, **more),
    }


def _names(rows: pd.DataFrame, factors: tuple[str, ...]) -> list[str]:
    return [theme.as_text(" · ".join(levels)) for levels in rows[list(factors)].to_numpy(str)]


def spread_figure(
    scale: AgeScale, observed: pd.DataFrame, fitted: pd.DataFrame | None, marked: dict[str, float]
) -> Figure:
    """Draw the distribution function. Rates of zero lie off the log axis, at its left edge."""
    x_axis = log_axis(scale.per_shown * observed["rate"], pad=0.6)
    left, right = 10 ** np.array(x_axis["range"])
    traces = []
    for rows, colour in (observed, TABLE), (fitted, MODEL):
        if rows is None:
            continue
        rows = rows.assign(rate=scale.per_shown * rows["rate"]).drop_duplicates("rate", keep="last")
        if len(rows) > _MAX_STEPS:  # the largest steps stay, and enough of the others
            large = rows["share"] >= rows["share"].nlargest(_MAX_STEPS // 2).min()
            rows = rows[large | (np.arange(len(rows))[::-1] % (2 * len(rows) // _MAX_STEPS) == 0)]
        words = [f"{percent(r.cumulative)} at or below {number(r.rate)}" for r in rows.itertuples()]
        x = [left, *rows["rate"].clip(left, right), right]
        traces.append(curve(x, [0, *rows["cumulative"], 100], colour, ["", *words, ""], shape="hv"))
    labels = []
    for name, side in zip(marked, ("left", "right"), strict=True):
        if (rate := scale.per_shown * marked[name]) > 0:
            traces.append(curve([rate, rate], [0, 100], theme.SELECTION, "", 1, dash="3px,3px"))
            style = {"xanchor": side, "yanchor": "bottom", "font": {"color": theme.SELECTION}}
            labels.append(theme.label(f"{name} {number(rate)}", np.log10(rate), 101, **style))
    y_axis = titled(theme.axis(range=[0, 101], ticksuffix="%", dtick=25), "Share of the time lived")
    return _figure(traces, titled(x_axis, axes.rate_title(scale)), y_axis, annotations=labels)


def ratio_figure(scale: AgeScale, observed: pd.DataFrame, fitted: pd.DataFrame | None) -> Figure:
    def drawn(rows: pd.DataFrame) -> tuple[np.ndarray, pd.Series]:
        return axes.position(scale, rows["age"]), rows["mean_mode"]

    words = [f"From {scale.exact(r.age)}: {number(r.mean_mode)}" for r in observed.itertuples()]
    traces = [dots(*drawn(observed), TABLE, words, 6 if len(words) < 60 else 3)]
    if fitted is not None:
        traces.append(curve(*drawn(fitted), MODEL, ""))
    y_axis = titled(log_axis([1, *observed["mean_mode"]]), "Mean rate over modal rate")
    return _figure(traces, ages_along(scale, observed["age"]), y_axis)


def taylor_figure(
    scale: AgeScale, observed: pd.DataFrame, fitted: pd.DataFrame | None, law: pd.DataFrame
) -> Figure:
    per = scale.per_shown

    def shown(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.assign(mean=per * rows["mean"], variance=per**2 * rows["variance"])

    rows = shown(observed[observed["variance"] > 0])
    words = [
        f"From {scale.exact(r.age)}: mean {number(r.mean)}, variance {number(r.variance)}"
        for r in rows.itertuples()
    ]
    slope, intercept = law["estimate"]
    ends = rows["mean"].agg(["min", "max"]).to_numpy()
    line = per**2 * np.exp(intercept) * (ends / per) ** slope
    traces = [
        curve(ends, line, theme.SELECTION, "", 1, dash="3px,3px"),
        dots(rows["mean"], rows["variance"], TABLE, words, 6 if len(words) < 60 else 3),
    ]
    if fitted is not None:
        traces.append(curve(shown(fitted)["mean"], shown(fitted)["variance"], MODEL, ""))
    title = f"Mean of the strata's rates, per person-{scale.shown_unit}"
    x_axis = titled(log_axis(rows["mean"]), title)
    return _figure(traces, x_axis, titled(log_axis(rows["variance"], 0.3), "Their variance"))


def survivors_figure(scale: AgeScale, rows: pd.DataFrame, factor: str) -> Figure:
    """Draw each level's share of the survivors, over its share at first."""
    colours = theme.level_colours(list(rows[factor].cat.categories))
    traces = []
    for level, part in rows.groupby(factor, observed=True):
        words = [
            f"<b>{theme.as_text(level)}</b><br>"
            f"{number(r.share)}% of those alive at {scale.exact(r.age)}"
            for r in part.itertuples()
        ]
        colour = colours[part[factor].cat.codes.iloc[0]]
        traces.append(curve(axes.position(scale, part["age"]), part["relative"], colour, words))
    y_axis = titled(theme.axis(tickformat="~%", nticks=6), "Share, relative to the first")
    return _figure(traces, ages_along(scale, rows["age"]), y_axis)


def survival_figure(everyone: LifeTable) -> Figure:
    scale, ages, alive = everyone.scale, everyone.breaks, everyone.survival[0]
    dead = 100 * (alive[0] - alive) / (alive[0] - alive[-1])
    words = [
        f"At {scale.exact(age)}: {1000 * (1 - left):.3g} per 1,000 have died"
        f"<br>{percent(part)} of the deaths are past"
        for age, left, part in zip(ages, alive, dead, strict=True)
    ]
    trace = curve(axes.position(scale, ages), alive, theme.INK, words) | {"y": alive.tolist()}
    y_axis = titled(theme.axis(tickformat=".2~%", nticks=6), "Share still alive")
    return _figure([trace], ages_along(scale, ages), y_axis)


def pace_figure(
    scale: AgeScale, rows: pd.DataFrame, factors: tuple[str, ...], everyone: float
) -> Figure:
    """Draw each stratum's fall against its first hazard. Markers grow with deaths."""
    rows = rows.assign(hazard_first=scale.per_shown * rows["hazard_first"])
    last = rows[factors[-1]].cat
    colours = np.array(theme.level_colours(list(last.categories)))[last.codes].tolist()
    words = [
        f"<b>{name}</b><br>Starts at {number(r.hazard_first)}, {number(r.fall)} times its last"
        for name, r in zip(_names(rows, factors), rows.itertuples(), strict=True)
    ]
    sizes = rounded(4 + 18 * np.sqrt(rows["deaths"] / rows["deaths"].max()))
    x_axis = log_axis(rows["hazard_first"], 0.25)
    traces = [
        curve(10 ** np.array(x_axis["range"]), [everyone] * 2, theme.INK, "", 1, dash="3px,3px"),
        dots(rows["hazard_first"], rows["fall"], colours, words, sizes) | {"opacity": 0.75},
    ]
    y_axis = titled(log_axis(rows["fall"].clip(1e-3, 1e9), 0.2), "First hazard over last")
    return _figure(
        traces, titled(x_axis, f"Fitted hazard at the first age, per {scale.shown_unit}"), y_axis
    )
