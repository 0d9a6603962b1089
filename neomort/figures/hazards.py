"""The strata's rates and fitted hazards, in one panel or a grid."""

from textwrap import wrap
from typing import Any, NamedTuple

import numpy as np

from neomort.analysis.overview import Exploration
from neomort.decomposition.vaupel_zhang import Mixture
from neomort.figures import axes, theme
from neomort.figures.grid import facet_factors, facet_grid
from neomort.figures.theme import Figure, Trace, rounded
from neomort.figures.thin_ages import without_thin_ages
from neomort.hazards.frailty import Hougaard
from neomort.lifetable import LifeTable, exact_interval
from neomort.util.arrays import Floats, Indices

MAX_POINTS = 8000
MAX_STRATA = 500  # more lines than this are one blur
# Each of Plotly's markers slows every frame of the page. Past this many they are marked invisible,
# and the page's overlay draws them as one path.
_MAX_MARKERS = 400
_CROWD = 30  # more strata than this are drawn faintly
_LANE = 0.07  # the strip for intervals without deaths, as a part of the axis


class Hazards(NamedTuple):
    """As much of an exploration as this chart needs."""

    table: LifeTable
    timing: str
    ages: Floats
    mixture: Mixture | None


def shown_strata(table: LifeTable) -> Indices:
    """Return the strata that are drawn: of too many, those with the most deaths."""
    return np.sort(np.argsort(-table.deaths.sum(axis=1), kind="stable")[:MAX_STRATA])


def shown_rates(table: LifeTable) -> LifeTable:
    """Return the table whose rates are drawn: with wider intervals, if they are thin or many."""
    table, strata = without_thin_ages(table), min(len(table.strata), MAX_STRATA)
    if strata * len(table.starts) <= MAX_POINTS:
        return table
    return table.coarsened(min(40, MAX_POINTS // strata))


def hazard_figure(
    seen: Exploration | Hazards, pinned: int | None, facets: bool, group: str = "Everyone"
) -> Figure:
    """Draw the strata in one panel or, with `facets`, in a grid if they make a legible one.

    `group` names all of them together.
    """
    chart, strata = _Chart(seen, pinned, group), seen.table.strata
    factors = facet_factors(strata) if facets else []
    across, up = axes.age_title(seen.table.scale), axes.rate_title(seen.table.scale)
    if not factors:
        x_axis = axes.titled(chart.age_axis(12), across)
        y_axis = axes.titled(chart.hazard_axis(small=False), up)
        layout = theme.layout(62, 62, 6, 40, xaxis=x_axis, yaxis=y_axis, annotations=chart.labels())
        return {"data": chart.traces(np.arange(len(strata)), small=False), "layout": layout}

    grid, panels = facet_grid(strata, factors)
    for panel in panels:
        x_axis = chart.age_axis(5)
        if not panel.is_lowest:
            x_axis |= {"showticklabels": False, "ticks": ""}
        y_axis = chart.hazard_axis(small=True) | {"showticklabels": panel.is_leftmost}
        grid.add(panel.place, chart.traces(panel.strata, small=True), x_axis, y_axis)
    right = 72 if len(factors) == 2 else 8
    grid.axis_titles(across, up)
    return grid.figure(56, right, 24, 40, plot_bgcolor="rgba(120,100,50,0.05)")


class _Chart:
    def __init__(self, seen: Exploration | Hazards, pinned: int | None, group: str) -> None:
        self.seen, self.pinned, self.group = seen, pinned, group
        self.table, self.legible = shown_rates(seen.table), without_thin_ages(seen.table)
        self.per = seen.table.scale.per_shown  # all rates are drawn times this
        self.point_ages = axes.rate_ages(seen.table, seen.timing, self.table)
        self.line_x = axes.position(seen.table.scale, seen.ages)
        self.point_x = axes.position(seen.table.scale, self.point_ages)

        # Fits to a death or two can plunge without end, so the axis follows the observed rates.
        rates = self.per * np.append(self.table.rates, self.table.pool().rates)
        low, high = np.log10([np.nanmin(rates[rates > 0]), np.nanmax(rates)])
        if seen.mixture:
            highest = self.per * seen.mixture.hazards.max()
            high = np.log10(np.clip(highest, 10**high, 10 ** (high + 1)))
        self.top = high + 0.2
        self.floor = min(low - 0.2, self.top - 1.1)
        self.bottom = self.floor
        if (self.table.rates == 0).any():
            self.bottom -= _LANE * (self.top - self.floor)
        self.lane = 10 ** ((self.floor + self.bottom) / 2)

    def age_axis(self, max_ticks: int) -> dict[str, Any]:
        first, last = self.seen.ages[0], max(self.seen.ages[-1], self.point_ages[-1])
        return axes.age_axis(self.table.scale, first, last, max_ticks, pad=0.02)

    def hazard_axis(self, small: bool) -> dict[str, Any]:
        powers = np.arange(np.ceil(self.floor + 0.1), self.top)[:: -3 if small else 1]
        axis = axes.hazard_axis(powers, range=[self.bottom, self.top])
        if not small and self.top - self.floor < 2:
            axis = axes.log_axis_between(self.floor, self.top) | {"range": [self.bottom, self.top]}
            ticks = zip(axis["tickvals"], axis["ticktext"], strict=True)
            above = {tick: text for tick, text in ticks if tick >= 10**self.floor}
            axis |= {"tickvals": list(above), "ticktext": list(above.values())}
        if self.bottom < self.floor and not small:
            axis["tickvals"].append(self.lane)
            axis["ticktext"].append("no<br>deaths")
        return axis

    def traces(self, strata: Indices, small: bool) -> list[Trace]:
        shown = np.intersect1d(strata, shown_strata(self.table))
        traces = self._strata(shown, small) if len(self.table.strata) > 1 else []
        traces += self._no_deaths(shown, small) + self._population(small)
        if self.pinned is not None and self.pinned in strata:
            traces += self._pinned(self.pinned, small)
        return traces

    def _strata(self, strata: Indices, small: bool) -> list[Trace]:
        """Return two traces for each colour, points and lines: Plotly is slow with hundreds."""
        crowded = len(strata) > _CROWD
        fade = 1 if self.pinned is None else 0.45
        dense = crowded or small or len(self.point_x) > 100
        levels = self.table.strata.codes[:, -1]
        points, lines = [], []
        for level, colour in enumerate(theme.level_colours(self.table.strata.levels[-1])):
            rows = strata[levels[strata] == level]
            if not len(rows):
                continue
            rates = self.per * self.table.rates[rows]
            row, interval = np.nonzero(rates > 0)
            points.append(
                {
                    "mode": "markers",
                    "x": rounded(self.point_x[interval]),
                    "y": rounded(rates[row, interval]),
                    "customdata": rows[row].tolist(),
                    "marker": {"color": colour, "size": 2.5 if dense else 5},
                    "opacity": fade * (0.3 if dense else 0.6),
                    "visible": self.table.rates.size <= _MAX_MARKERS or not self.seen.mixture,
                    "hoverinfo": "none",
                }
            )
            if self.seen.mixture:
                hazards = np.pad(
                    self._visible(self.seen.mixture.hazards.T[rows]),
                    ((0, 0), (0, 1)),
                    constant_values=np.nan,
                )
                lines.append(
                    {
                        "mode": "lines",
                        "x": rounded(np.append(self.line_x, np.nan)) * len(rows),
                        "y": rounded(hazards),
                        "customdata": np.repeat(rows, hazards.shape[1]).tolist(),
                        "line": {"color": colour, "width": 0.8 if crowded else 1 if small else 1.5},
                        "opacity": fade * (0.5 if crowded else 0.9),
                        "hoverinfo": "none",
                    }
                )
        return points + lines

    def _visible(self, hazards: Floats) -> Floats:
        """Return curves in the unit shown, cut short of the strip for intervals without deaths."""
        return np.where(self.per * hazards >= 10**self.floor, self.per * hazards, np.nan)

    def _no_deaths(self, strata: Indices, small: bool) -> list[Trace]:
        counts = (self.table.rates[strata] == 0).sum(axis=0)
        (intervals,) = np.nonzero(counts)
        if not len(intervals):
            return []
        size = 4 + (2 if small else 6) * np.sqrt(counts[intervals] / len(strata))
        return [
            {
                "name": "No deaths",
                "mode": "markers",
                "x": rounded(self.point_x[intervals]),
                "y": [self.lane] * len(intervals),
                "marker": {
                    "symbol": "triangle-down-open",
                    "color": theme.MUTED,
                    "size": rounded(size),
                },
                "opacity": 0.7,
                "hoverinfo": "text",
                "hovertext": [
                    f"{_interval_name(self.table, j)}: "
                    f"no deaths in {counts[j]} of {len(strata)} strata"
                    for j in intervals
                ],
            }
        ]

    def _population(self, small: bool) -> list[Trace]:
        traces, name = [], theme.as_text(self.group)
        if mixture := self.seen.mixture:
            fixed = mixture.individual_hazard(Hougaard())
            if not small:
                traces.append(self._line("", mixture.hazard, theme.CARD, 7))
            traces.append(self._line(name, mixture.hazard, theme.INK, 1.5 if small else 3.2))
            if not small and len(self.table.strata) > 1:
                traces.append(self._line("Without selection", fixed, theme.DIRECT, 2, "5px,3px"))
        if not small:
            everyone = self.legible.pool()
            traces += self._rates(everyone, 0, theme.INK, name, len(self.table.strata) == 1)
        return traces

    def _pinned(self, stratum: int, small: bool) -> list[Trace]:
        strata = self.table.strata
        colour = theme.level_colours(strata.levels[-1])[strata.codes[stratum, -1]]
        name = theme.as_text(" · ".join(strata.labels()[stratum]))
        traces = []
        if self.seen.mixture:
            hazard = self.seen.mixture.hazards[:, stratum]
            traces.append(self._line("", hazard, theme.CARD, 4 if small else 7))
            traces.append(self._line(name, hazard, colour, 2 if small else 3))
        return traces + self._rates(self.legible, stratum, colour, name, not small)

    def _line(
        self, name: str, hazard: Floats, colour: str, width: float, dash: str = "solid"
    ) -> Trace:
        scale = self.table.scale
        return {
            "name": name,
            "mode": "lines",
            "x": rounded(self.line_x),
            "y": rounded(self._visible(hazard)),
            "line": {"color": colour, "width": width, "dash": dash},
            "hoverinfo": "text" if name else "skip",
            "hovertext": [
                f"<b>{name}</b><br>Fitted hazard at {scale.exact(age)}: {value:.3g}"
                for age, value in zip(self.seen.ages, self.per * hazard, strict=True)
                if name
            ],
        }

    def _rates(
        self, table: LifeTable, row: int, colour: str, name: str, intervals: bool
    ) -> list[Trace]:
        """Draw one stratum's rates. Without deaths, a triangle marks the top of the interval."""
        (exposed,) = np.nonzero(table.exposure[row])
        deaths, exposure = table.deaths[row, exposed], table.exposure[row, exposed] / self.per
        rates, (low, high) = deaths / exposure, exact_interval(deaths, exposure)
        ages = axes.rate_ages(self.seen.table, self.seen.timing, table)
        x = axes.position(table.scale, ages)[exposed]
        kind, digits = ("expected deaths", 1) if table.stand_in else ("deaths", 0)
        dense = len(x) > 100
        points: Trace = {
            "name": f"{name}: rates",
            "mode": "markers",
            "x": rounded(x),
            "y": rounded(np.where(deaths > 0, rates, np.minimum(high, 10**self.top))),
            "marker": {
                "color": colour,
                "size": 3.5 if dense else 7,
                "symbol": np.where(deaths > 0, "circle", "triangle-down-open").tolist(),
                "line": {"color": theme.CARD, "width": 0 if dense else 1},
            },
            "hoverinfo": "text",
            "hovertext": [
                f"<b>{name}</b><br>{_interval_name(table, j)}: "
                + (f"{d:,.{digits}f} {kind}" if d else "no deaths")
                + f" in {e:,.0f} person-{table.scale.shown_unit}s"
                f"<br>Rate {d / e:.3g} (95% interval {a:.3g} to {b:.3g})"
                for j, d, e, a, b in zip(exposed, deaths, exposure, low, high, strict=True)
            ],
        }
        if not intervals:
            return [points]
        gaps = np.full(len(x), np.nan)
        whiskers = {
            "name": f"{name}: 95% intervals",
            "mode": "lines",
            "x": rounded(np.column_stack([x, x, gaps])),
            "y": rounded(np.column_stack([np.maximum(low, 10**self.floor), high, gaps])),
            "line": {"color": colour, "width": 1},
            "opacity": 0.25 if dense else 0.45,
            "hoverinfo": "skip",
        }
        return [whiskers, points]

    def labels(self) -> list[dict[str, Any]]:
        if not (mixture := self.seen.mixture):
            return []
        x = self.line_x[-1]
        name = "<br>".join(map(theme.as_text, wrap(self.group, 9)))
        lines = [(f"<b>{name}</b>", mixture.hazard[-1], theme.INK, "top")]
        if len(self.table.strata) > 1:
            fixed = mixture.individual_hazard(Hougaard())[-1]
            lines.append(("<b>Without<br>selection</b>", fixed, theme.DIRECT, "bottom"))
        return [
            theme.label(
                text,
                x,
                float(np.clip(np.log10(max(self.per * hazard, 1e-300)), self.floor, self.top)),
                font={"color": colour, "size": 13},
                xanchor="left",
                yanchor=anchor,
                xshift=8,
                yshift=3 if anchor == "top" else -3,
                align="left",
            )
            for text, hazard, colour, anchor in lines
        ]


def _interval_name(table: LifeTable, interval: int | np.intp) -> str:
    return table.scale.interval(*table.breaks[interval : interval + 2]).capitalize()
