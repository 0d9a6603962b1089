"""What a chart's toolbar asks for: its sources, its code, and its numbers."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import numpy as np
import pandas as pd
from dash import Dash
from flask import Response, request

from neomort.errors import ChoiceError, NeomortError
from neomort.util.safe_csv import safe_csv
from neomort.web import hosting, jobs
from neomort.web.pages.learn.lessons import LESSONS
from neomort.web.sharing import frailty, laws, strata, studies
from neomort.web.sharing.calls import Call, python_script, shell_script
from neomort.web.sharing.recipe import Recipe
from neomort.web.state.versions import fingerprint_of, require_unchanged

__all__ = ["answering", "recipes_of", "register"]

MAX_ROWS_SHOWN = 400

# For each page, from a link's query to its charts' recipes by name.
_PAGES: dict[str, Callable[[str], dict[str, Recipe]]] = {
    "/": strata.of_explore,
    "/decompose": strata.of_workbench,
    "/decompose/risk": strata.of_risk,
    "/decompose/anomalies": studies.of_anomalies,
    "/frailty": frailty.of_lab,
    "/laws": laws.of_comparison,
    "/laws/populations": laws.of_populations,
    "/laws/evidence": laws.of_evidence,
    "/laws/causes": studies.of_causes,
    "/gestational": laws.of_gestational,
} | {f"/learn/{lesson.slug}": partial(frailty.of_lesson, lesson) for lesson in LESSONS}


def recipes_of(page: str, query: str) -> dict[str, Recipe]:
    return _PAGES[page](query) if page in _PAGES else {}


def answering(route: Callable[[], Any]) -> Callable[[], Any]:
    """Make a route tell the browser to ask again while it works, or why it has no answer."""

    @wraps(route)
    def wrapped() -> Any:
        try:
            require_unchanged(request.args.get("view", ""), request.args.get("counts", ""))
            return route()
        except jobs.Pending as pending:
            return {"waiting": jobs.state_of(pending.job)["stage"] or "Finishing"}, 202
        except NeomortError as error:
            return {"problem": hosting.for_visitor(str(error))}

    return wrapped


def register(app: Dash) -> None:
    @app.server.get("/recipe")
    @answering
    def answer() -> Any:
        """Describe a chart, or give one of its tables; without a `chart`, list all sources.

        `page` and `view` are a link's two parts.
        """
        asked = request.args
        recipes = recipes_of(asked.get("page", ""), asked.get("view", ""))
        if "chart" not in asked:
            return {name: recipe.sources() for name, recipe in recipes.items()}
        if not (recipe := recipes.get(asked["chart"])):
            raise ChoiceError("chart", "This chart is empty in this view.")
        if "table" not in asked:
            return _described(recipe)
        calls = {str(number): call for number, call in enumerate(recipe.calls)}
        if not (call := calls.get(asked["table"])):
            raise ChoiceError("table", "This chart has no such table.")
        rows = _rows(call)
        if asked.get("format") == "csv":
            if asked.get("about") == "on":
                rows = rows.assign(about=recipe.about(call))
            return Response(safe_csv(rows), mimetype="text/csv")
        shown = rows.head(MAX_ROWS_SHOWN).replace([np.inf, -np.inf], np.nan)
        cells = shown.astype(object).where(shown.notna(), None).to_numpy().tolist()
        return {"columns": list(rows), "rows": cells, "count": len(rows)}


def _described(recipe: Recipe) -> dict[str, Any]:
    return {
        "sources": recipe.sources(),
        "tables": [call.title for call in recipe.calls],
        "note": recipe.note,
        "units": recipe.units(),
        "setup": recipe.setup(),
        "python": python_script(recipe.calls),
        "command": shell_script(recipe.calls),
    }


def _rows(call: Call) -> pd.DataFrame:
    content = None
    if isinstance(call.subject, str) and call.function not in ("population", "study"):
        content = fingerprint_of(call.subject)
    if call.function == "study":  # quick, and from the counts that are here now
        return call.frame()
    return jobs.result_of((call, content), call.frame)
