"""Mortality by gestational age."""

import pandas as pd

from neomort.figures import axes, marks, theme
from neomort.figures.grid import Grid
from neomort.figures.laws import POINTS, AgeAxis, line, rate_axis, rate_points
from neomort.figures.studies import SEXES, intervals
from neomort.figures.theme import Figure, rounded
from neomort.fitting import Fit
from neomort.lifetable import LifeTable
from neomort.util.arrays import Floats

HUMP = "#7b3f98"
FETAL, INFANT = "#4b5563", "#c9c2b3"
PARTS = {"robustness": theme.DIRECT, "selection": theme.WITHIN, "hump": HUMP}


def model_figure(table: LifeTable) -> Figure:
    """Lay out an individual's line, from which selection leads down and the hump back up."""
    traces = [
        marks.area("selection", f"{theme.WITHIN}38"),
        marks.area("hump", f"{HUMP}66"),
        marks.line("individual", theme.DIRECT, 2),
        marks.line("background", theme.WITHIN, 1.5),
        marks.points("rates", POINTS, 6),
        marks.line("population", theme.INK, 2.5),
        marks.hover(),
    ]
    x_axis = AgeAxis(table, log=False).layout()
    return {
        "data": traces,
        "layout": theme.layout(60, 8, 6, 42, xaxis=x_axis, yaxis=rate_axis(table), hovermode="x"),
    }


def accounts_figure() -> Figure:
    traces = [
        marks.bar(part, colour, 0.55) | {"hoverinfo": "skip"} for part, colour in PARTS.items()
    ]
    names = ["Robustness", "Selection", "Birth hump"]
    y_axis = theme.axis(range=[2.5, -0.5], tickvals=[0, 1, 2], ticktext=names, showgrid=False)
    x_axis = axes.titled(theme.axis(zeroline=True, zerolinecolor=theme.INK, nticks=5), "Deaths")
    layout = theme.layout(76, 8, 2, 36, xaxis=x_axis, yaxis=y_axis, barmode="overlay")
    return {"data": [*traces, marks.text("counts", theme.INK)], "layout": layout}


def life_table_figure(table: LifeTable, rows: pd.DataFrame) -> Figure:
    fetal, infant, born = rows[["fetal_deaths", "infant_deaths", "live_births"]].to_numpy().T
    weeks, axis = table.starts, AgeAxis(table, log=False)

    def bars(values: Floats, colour: str, name: str, base: Floats | float = 0) -> theme.Trace:
        words = [
            f"Week {week:g}: {value:,.0f} {name}" for week, value in zip(weeks, values, strict=True)
        ]
        shape = {
            "type": "bar",
            "x": rounded(weeks + 0.5),
            "y": rounded(values),
            "base": rounded(base + 0 * values),
        }
        return shape | {
            "width": 0.85,
            "marker": {"color": colour},
            "hoverinfo": "text",
            "hovertext": words,
        }

    grid = Grid([2, 1], [1], (0, 0.1))
    deaths = [
        bars(fetal, FETAL, "fetal deaths"),
        bars(infant, INFANT, "infant deaths", fetal),
    ]
    grid.add((0, 0), deaths, axis.layout(title=False), theme.axis(nticks=5), "Deaths")
    grid.add(
        (1, 0),
        [bars(born, HUMP, "live births")],
        axis.layout(),
        theme.axis(nticks=3),
        "Live births",
    )
    return grid.figure(44, 8, 20, 42, barmode="overlay")


def by_day_figure(fit: Fit) -> Figure:
    axis = AgeAxis(fit.table, log=True)
    curve = fit.law.hazard(axis.grid, fit.values)[0]
    traces = [
        rate_points(axis, fit.timing, POINTS),
        line(axis.place(axis.grid), curve, theme.INK, fit.model),
    ]
    return {
        "data": traces,
        "layout": theme.layout(60, 8, 6, 42, xaxis=axis.layout(), yaxis=rate_axis(fit.table)),
    }


def cohorts_figure(fit: Fit) -> Figure:
    """Draw each parameter over the cohorts of conception, by sex."""
    rows, grid = fit.to_frame(), Grid([1, 1], [1, 1, 1], (0.06, 0.17))
    for place, parameter in enumerate(fit.law.parameters):
        traces = []
        for side, (sex, part) in enumerate(
            rows[rows["parameter"] == parameter.name].groupby("sex", observed=True)
        ):
            years = part["cohort"].astype(int).to_numpy()
            names = [f"{year}, {sex}" for year in years]
            traces.append(
                intervals(rounded(years + 0.3 * side - 0.15), part, SEXES[sex], names, upright=True)
            )
        x_axis, y_axis = theme.axis(showgrid=False, dtick=5), theme.axis(nticks=5, tickformat="~g")
        title = f"<b>{parameter.name}</b>: {parameter.meaning[0].lower()}{parameter.meaning[1:]}"
        grid.add(divmod(place, 3), traces, x_axis, y_axis, title)
    grid.axis_titles("Year of conception", "Estimate")
    return grid.figure(60, 8, 22, 40)
