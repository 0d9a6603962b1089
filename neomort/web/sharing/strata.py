"""The recipes of the pages on strata: Explore and the workbench."""

from dataclasses import replace

from neomort.analysis.decompose.between import comparison
from neomort.analysis.decompose.methods import method_of
from neomort.analysis.defaults import with_model
from neomort.analysis.question import Question
from neomort.fitting.spline import SPLINE
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import write_ages
from neomort.web.pages.decompose import callbacks as workbench
from neomort.web.pages.decompose import risk
from neomort.web.pages.decompose.view import (
    WorkbenchView,
    for_every_method,
    for_stratum_chart,
    narrowed,
    step_of,
)
from neomort.web.pages.explore import view as explore
from neomort.web.sharing.calls import Call
from neomort.web.sharing.recipe import Recipe, made_explicit, on_data
from neomort.web.ui import indicators
from neomort.web.ui.pickers import factor_words

_FRAILTY = "variance", "index"
_HAZARDS = "model", "timing", "weights"
_ALL = "method", "measure", "at", *_FRAILTY, *_HAZARDS, "between", "from", "to", "bootstrap", "seed"
_RATES = "Deaths over exposure, with exact Poisson intervals."


def _modelled(question: Question, table: LifeTable) -> Question:
    chosen = with_model(question, table)
    timing = None if chosen.model == SPLINE else chosen.timing
    return replace(question, model=chosen.model, timing=timing)


def _decomposition(question: Question, *calls: Call, note: str = "") -> Recipe:
    declared = method_of(question)
    method, timing = declared.description, ""
    if "model" in declared.options:
        method, timing = f"{method}, on {question.model} hazards", question.timing or ""
    if question.variance:
        method += f", with hidden frailty of variance {question.variance:g}"
        method += f" and index {question.index:g}"
    elif "variance" in declared.options:
        method += ", with no hidden frailty"
    return Recipe(list(calls), f"{method}.", declared.paper, timing, question.data, note)


def of_explore(query: str) -> dict[str, Recipe]:
    opened = explore.open_link(query)
    seen = opened.seen
    steps = _modelled(made_explicit(opened.view, seen.table), seen.table)
    steps = replace(steps, timing=seen.timing)
    slopes = replace(steps, method="vaupel-zhang", at=tuple(seen.ages))
    how = "method", *_HAZARDS, *_FRAILTY, "at"
    by_age = on_data("Vaupel-Zhang's parts by age", "decompose", slopes, *how)
    by_stratum = replace(by_age, title="Each stratum's hazard by age", member="strata")
    rates = [
        on_data("The strata's rates", "load", steps),
        on_data("The whole group's rates", "load", replace(steps, by=())),
    ]
    fitted = [by_stratum, replace(by_age, title="The whole group's hazard")] if seen.mixture else []
    found = {
        "strata": Recipe(
            rates + fitted,
            f"{_RATES} Lines are the {steps.model} model.",
            timing=seen.timing,
            data=steps.data,
        ),
        "kitagawa": _decomposition(
            steps, on_data("Kitagawa's parts by step", "decompose", steps, "at", *_FRAILTY)
        ),
    }
    if seen.mixture:
        found["vaupel-zhang"] = _decomposition(slopes, by_age)
        found["individual"] = _decomposition(
            slopes,
            by_age if opened.pinned is None else by_stratum,
            note="The group's line is hazard, and one individual's is hazard_individual.",
        )
    return found


def of_workbench(query: str) -> dict[str, Recipe]:
    view, opened, _ = workbench.open_link(query)
    table, answer = opened.table, opened.answer
    question = made_explicit(view.question, table)
    one = narrowed(view, table, answer.frame.iloc[opened.focus])
    one = made_explicit(one, table)
    if "breaks" in method_of(view).options:  # where naming the breaks would choose the ranges too
        question = replace(question, breaks=view.breaks)
    if "model" in method_of(view).options:
        question, one = _modelled(question, table), _modelled(one, table)
    factors = on_data("The share by factor", "decompose", one, *_ALL, member="factors")
    parts = on_data("The parts, step by step", "decompose", question, *_ALL)
    by_factor = [factors, parts] if "coefficients" in answer.frame else [factors]
    recipes = {
        "factors": _decomposition(one, *by_factor),
        "stratum": _stratum(made_explicit(view.question, table), opened),
        "parts": _decomposition(question, parts),
        "strata": _decomposition(
            one, replace(factors, title="The strata's parts", member="strata")
        ),
        "methods": _every_method(view, opened),
    }
    if "coefficients" in answer.frame:
        ratios = replace(factors, title="The adjusted rate ratios", member="coefficients")
        recipes["ratios"] = _decomposition(one, ratios)
    if answer.curves is None:
        return recipes | {"change": _decomposition(question, parts)}
    dense = replace(question.without("bootstrap"), at=tuple(answer.curves["age"]))
    curves = _decomposition(dense, on_data("The parts by age", "decompose", dense, *_ALL))
    return recipes | {"slope": curves, "counterfactual": curves}


def _every_method(view: WorkbenchView, opened: workbench.Opened) -> Recipe:
    table, frame = opened.table, opened.answer.frame
    one = made_explicit(narrowed(view, table, frame.iloc[opened.focus]), table)
    question = for_every_method(one, step_of(view, table, frame, opened.focus))
    call = on_data("Every method's share", "decompose", question, *_ALL, member="methods")
    return Recipe([call], "Each method's share of the same step.", data=view.data)


def _stratum(question: Question, opened: workbench.Opened) -> Recipe:
    shown = for_stratum_chart(opened.table)
    if shown is not opened.table:
        question = replace(question, ages=None, breaks=tuple(shown.breaks))
    # The same factor twice would keep both levels, so the stratum's own replace the view's.
    kept = [
        pair
        for pair in question.where
        if pair[0].casefold() not in map(str.casefold, opened.pinned)
    ]
    own = replace(question, by=(), where=(*kept, *opened.pinned.items()))
    if question.between:
        own = replace(own, by=(comparison(question, opened.table).factor,))
    calls = [on_data("The stratum's rates", "load", own)]
    if not own.by:
        calls.append(on_data("The whole group's rates", "load", replace(question, by=())))
    return Recipe(calls, _RATES, data=question.data)


def of_risk(query: str) -> dict[str, Recipe]:
    view, table, _ = risk.open_link(query)
    question = _modelled(made_explicit(view, table), table)

    def both(title: str, member: str, **more: object) -> list[Call]:
        fitted = {"fitted": True} | more
        return [
            on_data(f"{title}, from the table", "risk", question, member=member, **more),
            on_data(
                f"{title}, from the model", "risk", question, *_HAZARDS, member=member, **fitted
            ),
        ]

    def recipe(method: str, *calls: Call) -> Recipe:
        if not any("model" in call.options for call in calls):
            return Recipe(list(calls), method, data=view.data)
        method += f" The model is {question.model}."
        return Recipe(list(calls), method, timing=str(question.timing), data=view.data)

    age = {} if view.age is None else {"age": write_ages([view.age])}
    moments = both("Mean, mode and variance", "to_frame")
    recipes = {
        "spread": recipe(
            "The strata in order of their rates, weighted by the time lived in them.",
            *both("The distribution", "distribution", **age),
        ),
        "ratio": recipe("The mean rate over that of the largest stratum.", *moments),
        "taylor": recipe(
            "Least squares of the log variance of the strata's rates on their log mean.",
            *moments,
            on_data("Taylor's law", "risk", question, member="taylor"),
        ),
        "survival": recipe(
            "The life table's survival.", on_data("Survival", "load", replace(question, by=()))
        ),
        "levels": recipe(
            "Each level's counts, and its risk of dying over that of all.",
            on_data("By level", "risk", question, member="levels"),
        ),
        "pace": recipe(
            "Each stratum's fitted hazard at the first age, and its ratio to that at the last.",
            on_data("Level and pace", "risk", question, *_HAZARDS, member="pace"),
        ),
    }
    if indicators.pooled(table):
        groups = {"For all": ()} | {f"By {factor_words(f).lower()}": (f,) for f in table.factors}
        recipes["indicators"] = recipe(
            "Life-table probabilities of dying, per 1,000, with 95% intervals.",
            *(
                on_data(title, "load", replace(question, by=by), member="indicators")
                for title, by in groups.items()
            ),
        )
    if factor := view.factor or next(iter(table.factors), None):
        levels = on_data("Survivors", "risk", replace(question, by=(factor,)), member="survivors")
        recipes["survivors"] = recipe(
            "Each level's size times its survival, as shares of their sum.", levels
        )
    return recipes
