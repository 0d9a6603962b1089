"""The recipes of the pages on laws, and on gestational age."""

from dataclasses import replace
from typing import Any

import numpy as np

import neomort
from neomort.analysis.question import Question
from neomort.fitting import Fit
from neomort.fitting.posterior import has_priors
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import write_ages
from neomort.papers import studies
from neomort.util.options import write_number
from neomort.web.pages.gestational import callbacks as gestational
from neomort.web.pages.gestational.page import PARTS
from neomort.web.pages.laws import callbacks as comparison
from neomort.web.sharing.calls import Call
from neomort.web.sharing.recipe import Recipe, made_explicit, on_data
from neomort.web.ui.live_law import slider_values

_LAW = "power-exponential"
_FITTED = "Poisson maximum likelihood"
_HOW = "model", "timing", "bootstrap"
_MAX_AGES = 70


def _recipe(calls: list[Call], method: str, fit: Fit, data: str, **more: Any) -> Recipe:
    paper = "gestational-age" if fit.table.scale.origin else _LAW
    return Recipe(calls, method, paper, fit.timing, data, **more)


def _curve(title: str, law: str, values: dict[str, float], table: LifeTable) -> Call:
    """Return the call for a law with given values, over the table's ages."""
    weekly = bool(table.scale.origin)
    ages = {"ages": write_ages(table.coarsened(_MAX_AGES).breaks)} | (
        {"gestational": True} if weekly else {}
    )
    rounded = {name: float(write_number(value)) for name, value in values.items()}
    return Call(title, "population", law, {"frailty": "none"}, "to_frame", ages, rounded)


def of_comparison(query: str) -> dict[str, Recipe]:
    view, found, _ = comparison.open_link(query)
    fits, focus = comparison.sound_and_focus(view, found)
    table = focus.table
    whole = made_explicit(Question(view.data, (), view.where, view.ages, view.breaks), table)
    rates = on_data("The rates", "load", whole)

    def of_fit(fit: Fit, title: str, member: str, intervals: str = "wald") -> Call:
        replicates = studies.REPLICATES if intervals == "bootstrap" else None
        question = replace(whole, model=fit.model, timing=fit.timing, bootstrap=replicates)
        call = on_data(f"{title}: {fit.model}", "fit", question, *_HOW, member=member)
        if intervals == "dispersion" or (intervals == "posterior" and has_priors(fit.model)):
            return replace(call, options=call.options | {intervals: True})
        return call

    calls = [rates, *(of_fit(fit, "Hazard", "hazards", view.intervals) for fit in fits)]
    calls += [of_fit(fit, "Residuals", "residuals") for fit in fits if not table.stand_in]
    own = query if view.focus in (None, focus.model) else ""
    yours = _curve("Your values", focus.model, slider_values(focus, own, [])[1], table)
    method = f"{_FITTED}, with {view.intervals} intervals."
    recipes = {
        "curves": _recipe(calls, method, focus, view.data),
        "feel": _recipe(
            [yours, of_fit(focus, "Hazard", "hazards", view.intervals), rates],
            f"The {focus.model} law with your values, beside its fit by {_FITTED}.",
            focus,
            view.data,
        ),
    }
    ranked = [of_fit(fit, "Goodness of fit", "to_frame") for fit in fits]
    recipes["ranking"] = _recipe(ranked, f"{_FITTED}, ranked by AIC.", focus, view.data)
    estimates = of_fit(focus, "Estimates", "to_frame", view.intervals)
    recipes["profile"] = _recipe([estimates], method, focus, view.data)
    if comparison.has_profile(focus):
        recipes["profile"] = _recipe(
            [of_fit(focus, "Profile", "profile"), estimates],
            f"{method} The profile is the deviance at each c, with the others at their best.",
            focus,
            view.data,
            note="The chart shows the deviance above its least value.",
        )
    return recipes


def _study(name: str, title: str, method: str, data: str, timing: str = "start") -> Recipe:
    return Recipe([Call(title, "study", name, member="")], method, _LAW, timing, data, stored=True)


def of_populations(_: str) -> dict[str, Recipe]:
    method = f"The {_LAW} law, fitted to each population by {_FITTED}"
    recipes = {}
    for factor in studies.FACTORS:
        question = Question(f"us-infant-by-{factor}", ("cohort", "sex", factor), model=_LAW)
        calls = [
            on_data("The fitted hazards", "fit", question, "model", member="hazards"),
            on_data("The rates", "load", question),
        ]
        note = "The chart merges the later days' rates into wider age groups."
        recipes[f"by-{factor}"] = Recipe(calls, f"{method}.", _LAW, "start", question.data, note)
    method += f", with intervals from {studies.REPLICATES:,} bootstrap replicates."
    parameters = _study("populations", "The parameters", method, "us-infant-by-apgar")
    return recipes | {"parameters": parameters}


def of_evidence(_: str) -> dict[str, Recipe]:
    data = studies.WHOLE_COHORT
    fit = neomort.fit(data, _LAW)
    table, (_a, p, c, b) = fit.table, fit.values[0]
    factors = [
        _curve("Their product", _LAW, {"a": c**p, "p": p, "c": c, "b": b}, table),
        _curve("The power", "shifted-power", {"a": c**p, "p": p, "c": c}, table),
        _curve("The exponential", "negative-gompertz", {"a": 1, "b": b}, table),
        on_data("The fit", "fit", Question(data, model=_LAW), "model"),
    ]
    causes = [on_data("The rates", "load", Question(data))]
    for timing in "start", "interval":
        question = Question(data, model="competing-risks", timing=timing)
        a1, p, c, a2, b = neomort.fit(data, "competing-risks", timing=timing).values[0]
        causes += [
            on_data(f"Both causes, {timing} timing", "fit", question, *_HOW, member="hazards"),
            _curve(f"The power, {timing}", "shifted-power", {"a": a1, "p": p, "c": c}, table),
            _curve(f"The exponential, {timing}", "negative-gompertz", {"a": a2, "b": b}, table),
        ]
    bend = "The mean second difference of daily log rates, with its t interval."
    contest = _study(
        "monthly-contest", "Each law's deviance", f"Four laws by {_FITTED}.", "us-infant-by-month"
    )
    both = "Start on the left, interval on the right."
    return {
        "bend": _study("second-differences", "Second differences", bend, data, timing=""),
        "contest": replace(contest, note="The chart shows each rival's less negative-gompertz's."),
        "readings": _recipe(factors, f"The {_LAW} law's two factors.", fit, data, stored=True),
        "causes": Recipe(causes, f"The competing-risks law by {_FITTED}.", _LAW, both, data),
    }


def of_gestational(query: str) -> dict[str, Recipe]:
    view, found, _ = gestational.open_link(query)
    (fit, *_fits), (by_week, by_day, every) = found, view.questions
    table, data = fit.table, by_week.data
    sliders = slider_values(fit, query, [])[1]

    def without(title: str, *parts: str) -> Call:
        off = [*parts, *(part for part in PARTS if not getattr(view, part))]
        return _curve(title, fit.model, sliders | {PARTS[part][1][-1]: 0 for part in off}, table)

    def at_the_end(call: Call) -> Call:
        return replace(call, arguments=call.arguments | {"ages": write_ages(np.array(table.ends))})

    lines = [
        without("The population"),
        without("Without the hump", "hump"),
        without("One with frailty 1", "hump", "selection"),
    ]
    accounts = [lines[0], *(without(f"Without the part {part}", part) for part in PARTS)]
    method = "Acquired robustness, gamma frailty and a beta-shaped hump of birth."
    note = f"Expected deaths are {table.births[0]:,.0f} times one minus survival at the last age."
    joint = Call("By week", "study", "joint-life-table", {"where": by_week.written()["where"]}, "")
    days = [
        on_data("The rates", "load", by_day),
        on_data("The fitted hazard", "fit", by_day, *_HOW, member="hazards"),
    ]
    cohorts = [on_data("The parameters", "fit", every, *_HOW)]
    return {
        "model": _recipe([*lines, on_data("The rates", "load", by_week)], method, fit, data),
        "accounts": _recipe([*map(at_the_end, accounts)], method, fit, data, note=note),
        "weeks": Recipe([joint], "Counts by week of gestation.", "gestational-age", data=data),
        "days": _recipe(days, f"The {_LAW} law by {_FITTED}.", fit, by_day.data),
        "cohorts": _recipe(cohorts, f"{method} Fitted by {_FITTED}.", fit, data),
    }
