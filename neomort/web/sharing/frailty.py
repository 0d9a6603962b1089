"""The recipes of the lab, and of the lessons that are parts of it."""

from dataclasses import replace
from typing import Any

import numpy as np

from neomort.analysis.frailty_models import write_held
from neomort.analysis.question import Question
from neomort.analysis.tables import select
from neomort.lifetable.ages import write_age, write_ages
from neomort.util.options import write_number
from neomort.web.pages.lab import callbacks as lab
from neomort.web.pages.lab import published
from neomort.web.pages.lab.scene import grid_of, step_ages
from neomort.web.pages.lab.view import LabView, Setting, setting_of, sides_of
from neomort.web.pages.learn import callbacks as learn
from neomort.web.pages.learn import scenes
from neomort.web.pages.learn.lessons import Lesson
from neomort.web.sharing import strata
from neomort.web.sharing.calls import Call
from neomort.web.sharing.recipe import Recipe, on_data

_OTHERS = "An individual with frailty z has z times the individual hazard."
_NOTES = {
    "hazards": _OTHERS,
    "survival": _OTHERS,
    "moments": "The chart shows each in percent of its value at birth.",
    "vaupel-zhang": "The chart shows direct and selection in percent of their sizes added up.",
}


def of_lab(query: str) -> dict[str, Recipe]:
    view, setting, values, _ = lab.open_link(query)
    recipes, in_years = _of_model(view, setting, values), view.unit == "years"
    return {name: replace(each, in_years=in_years) for name, each in recipes.items()} | _published()


def _of_model(view: LabView, setting: Setting, values: dict[str, float]) -> dict[str, Recipe]:
    days, per = step_ages(view, setting), view.days_per_unit
    at, stops = days / per, write_ages(grid_of(setting.scale, days) / per)
    frailty = {p.name: values[p.name] for p in view.family.parameters}
    options: dict[str, Any] = {"frailty": view.frailty}
    if view.invert == "on":
        options |= {"held": write_held(view.held)} if view.held else {"invert": True}
    parameters = {name: values[name] for name in view.law.names} | frailty
    curves = Call(
        "The model by age",
        "population",
        view.baseline,
        options,
        "to_frame",
        {"ages": stops},
        parameters,
    )
    method = f"A {view.baseline} hazard with {view.frailty} frailty"
    method += "." if view.invert == "off" else ", inverted to find the individual's hazard."
    if view.unit == "years":
        method += " Its ages are in years, and its rates per year."
    crossover = {"crossover": _crossover(view, setting, values, stops)}

    rates = []
    if view.data:
        question = Question(view.data, (), view.where, view.ages)
        rates.append(on_data("The data's rates", "load", question))
    if view.invert == "table":
        inversion = on_data("The inverted table", "invert", question)
        inversion = replace(inversion, options=inversion.options | options, parameters=frailty)
        method = f"The table's rates, inverted under {view.frailty} frailty."
        charts = *_NOTES, "kitagawa", "density"
        note = "Every curve and bar follows from these rows; the manual has the formulas."
        return (
            dict.fromkeys(charts, Recipe([inversion], method, data=view.data, note=note))
            | crossover
        )

    steps = replace(
        curves,
        title="Kitagawa's parts by step",
        member="kitagawa",
        arguments={"at": write_ages(at)},
    )
    found = {name: Recipe([curves], method, note=note) for name, note in _NOTES.items()}
    return (
        found
        | crossover
        | {
            "hazards": replace(found["hazards"], calls=[curves, *rates], data=view.data),
            "kitagawa": Recipe([steps], method),
            "density": Recipe(
                _distributions(curves, at[0] if view.age is None else view.age / per), method
            ),
        }
    )


def _distributions(curves: Call, age: float) -> list[Call]:
    """Return the calls for frailty's density, or for its mean where there is no closed form."""
    ages = dict.fromkeys(map(write_age, (0, age)))
    variance, index = (curves.parameters.get(name) for name in ("variance", "index"))
    if variance == 0 or index not in (None, 0, 0.5):
        return [replace(curves, arguments={"ages": ",".join(ages)})]
    return [
        replace(curves, title=f"Frailty at age {at}", member="distribution", arguments={"age": at})
        for at in ages
    ]


def _crossover(view: LabView, setting: Setting, values: dict[str, float], stops: str) -> Recipe:
    calls, names = [], {"first": "A", "second": "B"}
    for place, (side, name) in enumerate(names.items()):
        spread = {"variance": values[f"spread_{name.lower()}"]}
        if view.pair:
            levels = sides_of(view, select(Question(view.pair)))[side]
            question = Question(view.pair, (), levels, breaks=tuple(setting.pair[place].breaks))
            calls.append(
                replace(on_data(f"Population {name}", "invert", question), parameters=spread)
            )
            continue
        law = {p.name: values[p.name] for p in view.law.parameters}
        for p in view.law.parameters:
            if p.level and side == "second":
                raised = p.scale.to_natural(p.to_working(law[p.name]) + np.log(values["gap"]))
                law[p.name] = float(write_number(raised))
        calls.append(
            Call(
                f"Population {name}",
                "population",
                view.baseline,
                {},
                "to_frame",
                {"ages": stops},
                law | spread,
            )
        )
    baseline = "" if view.pair else f" on a {view.baseline} hazard"
    method = f"Two populations{baseline}, each with its own gamma frailty."
    return Recipe(calls, method, data=view.pair)


def _published() -> dict[str, Recipe]:
    ages = tuple(published.AGES)
    model = Call(
        "The model by age",
        "population",
        "gompertz",
        {"frailty": "hougaard"},
        arguments={"ages": write_ages(ages)},
        parameters=published.papers_fit(),
    )
    method = "A Gompertz hazard with Hougaard's frailty, fitted to the cohort's first year."
    return {
        "assumed": Recipe([model], method, timing="start", data=published.COHORT, stored=True),
        "observed": strata.of_explore("")["vaupel-zhang"],
    }


def of_lesson(lesson: Lesson, query: str) -> dict[str, Recipe]:
    given = scenes.settings(lesson) | learn.open_link(lesson, query)[0]
    if lesson.experiment == "births":
        found = strata.of_explore(f"variance={given['variance']!r}")
    elif lesson.experiment == "two-days":
        found = {"waterfall": _two_days(given)}
    else:
        view, values = scenes.in_the_lab(given)
        found = _of_model(view, setting_of(view), values)
        note = "The dots are one random cohort; the tables give what it is expected to be."
        calls = [*found["density"].calls, *found["survival"].calls]
        found["cohort"] = replace(found["density"], calls=calls, note=note)
    return {name: found[name] for name in lesson.charts}


def _two_days(given: dict[str, Any]) -> Recipe:
    method = "Kitagawa's decomposition of the change in the chance of dying."
    return Recipe([Call("Kitagawa's parts", "decompose", scenes.two_days_rows(given))], method)
