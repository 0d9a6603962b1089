"""What the browser gets of a lesson: a part of the lab, or of Explore, or a sum of its own."""

from typing import Any
from urllib.parse import urlencode

import numpy as np

from neomort.analysis.overview import explore
from neomort.analysis.question import Question
from neomort.analysis.tables import select
from neomort.figures import components, frailty
from neomort.figures.theme import Figure
from neomort.web.jobs import cached_fit
from neomort.web.pages.explore.scene import arrays
from neomort.web.pages.lab import scene as lab
from neomort.web.pages.lab.presets import hougaard_fit
from neomort.web.pages.lab.published import papers_fit
from neomort.web.pages.lab.view import LabView, setting_of
from neomort.web.pages.learn.lessons import Lesson
from neomort.web.ui.sliders import slider

COLUMNS, ROWS = 25, 16
SEED = 1
_LARGE_TEXT = 15
_GRADUATED = "These are graduated counts; see the top of the page."
_TWO_DAYS_LABELS = {"frail": "Frail share", "improvement": "Improvement"}
_CHOICES = "baseline", "frailty", "invert"


def settings(lesson: Lesson) -> dict[str, Any]:
    """Return the numbers that a lesson starts from."""
    found = lesson.lab | {control.name: control.typical for control in lesson.controls}
    if lesson.lab.get("invert"):
        found |= papers_fit(str(lesson.lab["baseline"]))
    if lesson.experiment == "births":
        table = select(Question())
        found |= {"births": table.births.sum(), "strata": len(table.strata)}
    return found


def scene(lesson: Lesson, values: dict[str, float]) -> dict[str, Any]:
    make = {"lab": _lab, "two-days": _two_days, "births": _births}[lesson.experiment]
    found = make(lesson, settings(lesson) | values)
    usual = found.get("sliders", {})
    sliders = {}
    for control in lesson.controls:
        sliders[control.name] = slider(control)
        if control.name in usual:
            sliders[control.name] |= {key: usual[control.name][key] for key in ("label", "tone")}
        if control.name in _TWO_DAYS_LABELS:
            sliders[control.name]["label"] = _TWO_DAYS_LABELS[control.name]
    if lesson.age is not None:
        sliders["age"] = usual["age"] | {"default": lesson.age}
    figures = {name: _enlarged(found["figures"][name]) for name in lesson.charts}
    return found | {"experiment": lesson.experiment, "sliders": sliders, "figures": figures}


def lab_link(lesson: Lesson) -> str:
    """Return the lesson's view in the lab. The browser adds the values of the sliders."""
    if lesson.experiment == "births":
        return f"/frailty{hougaard_fit()}#assumed-beside-observed"
    if lesson.experiment == "two-days":
        return "/frailty?baseline=gompertz&frailty=two-groups&ages=0-7"
    place = "#the-crossover" if "crossover" in lesson.charts else ""
    return f"/frailty?{urlencode(settings(lesson))}{place}"


def two_days_rows(given: dict[str, Any]) -> dict[str, list[Any]]:
    """Return a life table in which all at risk count for a whole day, so rates are chances."""
    born = given["births"] * np.array([given["frail"], 1 - given["frail"]])
    risks = np.array([given["frail_risk"], given["sturdy_risk"]])
    alive = np.concatenate([born, born * (1 - risks)])
    deaths = alive * np.concatenate([risks, risks * (1 - given["improvement"])])
    rows: dict[str, list[Any]] = {
        "group": ["frail", "sturdy"] * 2,
        "age_start": [0, 0, 1, 1],
        "age_end": [1, 1, 2, 2],
    }
    counts = {"at_risk": alive, "exposure": alive, "deaths": deaths}
    return rows | {name: values.round(9).tolist() for name, values in counts.items()}


def in_the_lab(given: dict[str, Any]) -> tuple[LabView, dict[str, float]]:
    view = LabView.read(age=given.get("age"), **{key: given.get(key) for key in _CHOICES})
    return view, {p.name: given.get(p.name, p.typical) for p in view.parameters}


def _lab(lesson: Lesson, given: dict[str, Any]) -> dict[str, Any]:
    view, values = in_the_lab(given)
    found = lab.scene(view, setting_of(view), values)
    found["figures"]["cohort"] = frailty.cohort_figure(COLUMNS, ROWS)
    return found | {
        # A baby dies when its own cumulative hazard reaches its draw.
        "draws": np.random.default_rng(SEED).exponential(size=COLUMNS * ROWS).round(5).tolist(),
        "columns": COLUMNS,
    }


def _two_days(lesson: Lesson, given: dict[str, Any]) -> dict[str, Any]:
    return {"values": given, "figures": {"waterfall": frailty.waterfall_figure()}}


def _births(lesson: Lesson, given: dict[str, Any]) -> dict[str, Any]:
    seen = explore(Question(), select(Question()), 0, cached_fit)
    return {
        "values": given,
        "steps": arrays(seen)["steps"],
        "intervals": seen.interval_names,
        "figures": {"kitagawa": components.kitagawa_figure(seen.interval_names)},
        "notes": [_GRADUATED] if seen.table.stand_in else [],
    }


def _enlarged(figure: Figure) -> Figure:
    """Return the figure with text that the back row of a lecture room can read."""
    layout, grow = figure["layout"], _LARGE_TEXT / figure["layout"]["font"]["size"]
    margin = layout["margin"] | {side: round(layout["margin"][side] * grow) for side in "lb"}
    data = [
        trace | {"textfont": trace["textfont"] | {"size": _LARGE_TEXT}}
        if "textfont" in trace
        else trace
        for trace in figure["data"]
    ]
    return {
        "data": data,
        "layout": layout | {"margin": margin, "font": layout["font"] | {"size": _LARGE_TEXT}},
    }
