"""The page on the paper's open question: would congenital anomalies make it selection?"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from dash import Dash, html

from neomort.datasets.catalogue import CLINICAL
from neomort.errors import ChoiceError
from neomort.figures import theme
from neomort.figures.anomalies import Part, bars_figure
from neomort.figures.decomposition import percent
from neomort.lifetable.ages import SINCE_BIRTH, parse_age, write_age
from neomort.papers import anomalies
from neomort.papers.anomalies import AT_BIRTH, EVERY_CONGENITAL, STEPS
from neomort.util.options import Choices, spelling
from neomort.web import hosting, jobs
from neomort.web.pages.decompose import cohort
from neomort.web.state.links import notice_for, read_link
from neomort.web.state.scene import ReportScene, base_scene
from neomort.web.state.wiring import wire
from neomort.web.ui.components import card, chart_card, frame, key, sets, term
from neomort.web.ui.pickers import factor_words

_CHARTS = "added", "added-slope", "missed", "unmissed"
_STEPS = list(pairwise(STEPS.at or ()))
_VIEW = f"data={CLINICAL.id}&ages=0-28"
# The name and colour of each part of a bar.
_BEFORE, _ADDED = ("The factors above", theme.STROKE), ("This factor", theme.BETWEEN)
_CLASSED, _RECORDED = ("In the strata", theme.BETWEEN), ("Recorded only", theme.DIRECT_FILL)
_MISSED = "Missed", theme.RULE
_FIVE, _REST = ("Five factors", theme.BETWEEN), ("Congenital deaths", theme.WITHIN)


@dataclass(frozen=True)
class AnomaliesView(Choices):
    age: float = field(default=0.0, metadata=spelling(parse_age, write_age))


def layout() -> html.Main:
    def legend(*parts: tuple[str, str]) -> html.Ul:
        return key(*((colour, name) for name, colour in parts))

    steps: dict[str, Any] = {"role": "group", "aria-label": "The step in focus"}
    cards = [
        chart_card(
            "added",
            [term("Kitagawa"), ", as factors are added"],
            "Selection's share of the fall, by the factors used",
            legend(_BEFORE, _ADDED),
        ),
        chart_card(
            "added-slope",
            [term("Vaupel-Zhang"), " at birth"],
            "Selection's share of the slope at birth, by the factors used",
            legend(_BEFORE, _ADDED),
        ),
        chart_card(
            "missed",
            "What the birth record misses",
            "Congenital deaths with an anomaly on the birth record",
            legend(_CLASSED, _RECORDED, _MISSED),
        ),
        chart_card(
            "unmissed",
            "If it missed nothing",
            "The share with the whole fall of congenital mortality counted as selection",
            legend(_FIVE, _REST),
        ),
        card("open", [html.H2("What stays open")], html.P(id="still-open")),
    ]
    return frame(
        "anomalies",
        "Congenital anomalies",
        cohort.lede("Would anomalies make it selection?", "/decompose/anomalies"),
        html.P("Adding the factors one by one…", id="answer"),
        html.P(
            "Schöley's paper on heterogeneity ends by asking whether the fall after birth is "
            "mainly the vanishing of newborns with anomalies that are incompatible with life. The "
            "US births of 2005–2010 have his three factors, and anomalies and plurality too.",
            className="question",
        ),
        html.Div(id="steps", className="presets", **steps),
        html.Div(id="notices", role="alert"),
        html.Div(cards, id="board"),
        kind="report anomalies",
    )


def register(app: Dash) -> None:
    others = {f"{name}-chart": "figure" for name in _CHARTS}
    written = *(f"{name}-caption" for name in _CHARTS), "steps", "still-open"
    wire(app, "anomalies", show, others=others | dict.fromkeys(written, "children"))


def show(query: object) -> dict[str, Any]:
    view, notices = read_link(AnomaliesView, query, elsewhere=cohort.OFFERS)
    first, last = _STEPS[0][0], _STEPS[-1][1]
    if not first <= view.age <= last:
        outside = f"Age {view.age:g} lies outside the ages in view, {first:g}-{last:g}."
        view, notices = AnomaliesView(), [*notices, notice_for(ChoiceError("age", outside))]
    start, end = next((step for step in _STEPS if view.age < step[1]), _STEPS[-1])

    rows = jobs.result_of("anomalies", anomalies.shares)
    steps = rows[rows["method"] == STEPS.method]
    step = steps[steps["age_from"] == start].set_index("added")
    slope = rows[rows["method"] == AT_BIRTH.method].set_index("added")
    before, after, utmost = step["share"][["apgar", "anomalies", EVERY_CONGENITAL]]
    answer = [
        f"{'Yes' if after > 50 else 'No'}. From day {start:g} to day {end:g}, recorded anomalies "
        f"take selection's share from {percent(before)} to ",
        percent(after),
        f". A record that missed none might take it to {utmost:.0f}%.",
    ]
    scene: ReportScene = {**base_scene(query, view.written(), notices), "answer": answer}
    return {
        "scene": scene,
        "steps": [_step_button(*each, pressed=each == (start, end)) for each in _STEPS],
        "added-chart": _ladder(step.drop(EVERY_CONGENITAL), "Selection's share of the fall"),
        "added-caption": [
            f"From day {start:g} to day {end:g}. The five factors make "
            f"{step['strata'].max():,} strata. ",
            _link("Try another order", f"/decompose?{_VIEW}&age={start:g}"),
        ],
        "added-slope-chart": _ladder(slope, "Selection's share of the slope"),
        "added-slope-caption": [
            "From multilevel fits to days 0–27, with start timing. ",
            _link("See later ages", f"/decompose?{_VIEW}&method=vaupel-zhang"),
        ],
        **_missed(anomalies.recorded()),
        **_unmissed(steps),
        "still-open": _still_open(step.iloc[-2], slope.iloc[-1]),
    }


def _step_button(start: float, end: float, pressed: bool) -> html.Button:
    state: dict[str, Any] = {"aria-pressed": str(pressed).lower()}
    changes = sets(age=write_age(start) if start else None)
    return html.Button(f"Day {start:g} → day {end:g}", className="pill", **state, **changes)


def _link(words: str, to: str) -> html.A:
    return html.A(words, href=hosting.url(to))


def _ladder(rows: pd.DataFrame, title: str) -> theme.Figure:
    shares = rows["share"].to_numpy()
    gains = np.diff(shares, prepend=0)
    names = [f"{'+ ' if i else ''}{factor_words(name)}" for i, name in enumerate(rows.index)]
    labels = [
        f"<b>{percent(share)}</b>"
        + (f" ({gain:+.1f})" if i else "")
        + ("" if status == "ok" else f", {status}")
        for i, (share, gain, status) in enumerate(zip(shares, gains, rows["status"], strict=True))
    ]
    return bars_figure(names, [Part(*_BEFORE, shares - gains), Part(*_ADDED, gains)], labels, title)


def _missed(rows: pd.DataFrame) -> dict[str, Any]:
    counts = ["deaths", "recorded", "in_strata"]
    by_age = rows.groupby(["age_start", "age_end"])[counts].sum()
    by_years = rows.groupby("years")[counts].sum()
    names = [f"Died on {SINCE_BIRTH.interval(*ages)}" for ages in by_age.index]
    names += [f"Born {years.replace('-', '–')}" for years in by_years.index]
    bars = pd.concat([by_age, by_years], ignore_index=True)
    classed, shown = (100 * bars[name] / bars["deaths"] for name in ("in_strata", "recorded"))
    labels = [
        f"<b>{100 - part:.0f}%</b> of {deaths:,} missed"
        for part, deaths in zip(shown, bars["deaths"], strict=True)
    ]
    parts = [
        Part(*_CLASSED, classed),
        Part(*_RECORDED, shown - classed),
        Part(*_MISSED, 100 - shown),
    ]
    deaths, recorded, in_strata = rows[counts].sum()
    return {
        "missed-chart": bars_figure(names, parts, labels, "Congenital deaths", half=False),
        "missed-caption": f"Of the {deaths:,} infants who died of a congenital cause, only "
        f"{in_strata:,} are in a stratum with anomalies, and {1 - recorded / deaths:.0%} have "
        f"none recorded on any item. {anomalies.FEW_ITEMS}",
    }


def _unmissed(steps: pd.DataFrame) -> dict[str, Any]:
    shares = steps.pivot(index="age_from", columns="added", values="share")
    seen, utmost = shares[CLINICAL.factors[-1]], shares[EVERY_CONGENITAL]
    figure = bars_figure(
        [f"Day {start:g} → {end:g}" for start, end in _STEPS],
        [Part(*_FIVE, seen), Part(*_REST, utmost - seen)],
        [f"<b>{share:.0f}%</b>" for share in utmost],
        "Selection's share of the fall",
    )
    return {
        "unmissed-chart": figure,
        "unmissed-caption": "Suppose that congenital mortality falls only because those affected "
        "die, and count all of its fall as selection. The share then reaches "
        f"{utmost.min():.0f}% to {utmost.max():.0f}%. This is a generous supposition and no "
        "estimate, though it leaves out deaths that an anomaly brings about under another cause.",
    }


def _still_open(step: pd.Series, slope: pd.Series) -> list[Any]:
    variance = step["tipping_point"]
    view = f"/?{_VIEW}&variance={variance:.4g}&age={step['age_from']:g}"
    return [
        "Any other ",
        term("frailty"),
        " may still hide inside the strata. Selection would explain half of this step if it were "
        f"gamma with a variance of {variance:.1f}, and half of the slope at birth with a variance "
        f"of {slope['tipping_point']:.1f}. ",
        _link("Move that slider on Explore", view),
        ". And these are the paper's conventions: at birth, ",
        _link("others give very different shares", f"/decompose?{_VIEW}#methods-table"),
        ".",
    ]
