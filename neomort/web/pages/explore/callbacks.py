"""Explore's answer to an address."""

from typing import Any

from dash import ClientsideFunction, Dash, Input

from neomort.analysis.overview import NoFit
from neomort.figures.hazards import hazard_figure
from neomort.fitting import Fit
from neomort.lifetable import LifeTable
from neomort.web import jobs
from neomort.web.pages.explore import captions
from neomort.web.pages.explore.scene import scene
from neomort.web.pages.explore.view import ExploreView, open_link
from neomort.web.state.links import ViewError
from neomort.web.state.pins import find_pin, pin_key
from neomort.web.state.scene import Resets, base_scene, problem_scene
from neomort.web.state.wiring import wire
from neomort.web.ui import indicators
from neomort.web.ui.cohort import strata_values
from neomort.web.ui.cohort_words import whole_group, with_cohort
from neomort.web.ui.pickers import options, switch_value

_PICKERS: Resets = {
    "data": ["by", "where", "ages", "breaks", "at", "model", "timing", "age", "pin", "variance"],
    "by": ["pin"],
    "where": ["pin"],
    "ages": ["age", "at", "breaks"],
    "model": [],
    "timing": [],
    "pin": [],
    "facets": [],
}
_TEXTS = "in-view", "indicators", "strata-caption", "strata-key", "pinned"
_PATIENCE = 0.1  # a quicker fit is not worth drawing the page twice


def register(app: Dash) -> None:
    others = {"strata-chart": "figure"} | dict.fromkeys(_TEXTS, "children")
    wire(app, "explore", show, _PICKERS, ("data", "by", "where", "ages", "pin"), others)
    for name, event in ("hover", "hoverData"), ("click", "clickData"):
        app.clientside_callback(
            ClientsideFunction("explore", name),
            Input("strata-chart", event),
            prevent_initial_call=True,
        )


class _ImpatientFitter:
    """Gives up on a fit that is not ready, so that the rates and Kitagawa need not wait for it."""

    job, unavailable = "", False

    def __call__(self, table: LifeTable, model: str, timing: str) -> Fit:
        try:
            return jobs.cached_fit(table, model, timing, _PATIENCE)
        except jobs.Pending as pending:
            self.job = pending.job
            raise NoFit("Fitting the curves…") from None
        except jobs.Unavailable as error:
            self.unavailable = True
            raise NoFit(str(error)) from None


def show(query: object) -> dict[str, Any]:
    fitter = _ImpatientFitter()
    try:
        opened = open_link(query, fitter)
    except ViewError as error:
        return {"scene": problem_scene(query, error, _PICKERS)} | _pickers(error.view, None)

    view, seen = opened.view, opened.seen
    base = base_scene(query, view.written(), opened.notices, _PICKERS)
    if fitter.job:
        base["meanwhile"] = fitter.job
    elif fitter.unavailable:
        base["unfinished"] = True
    return _pickers(view, seen.table) | {
        "timing value": seen.timing,
        "scene": scene(with_cohort(base, view, seen.table), view, seen, opened.pinned),
        "strata-chart": hazard_figure(seen, opened.pinned, view.facets, whole_group(view.where)),
        "in-view": captions.in_view(seen.table, view.where),
        "indicators": indicators.headline(seen.table) if seen.table.survey else [],
        "strata-caption": captions.hazards(seen, view.facets, view.where),
        "strata-key": captions.strata_key(seen.table),
        "pinned": captions.pinned(seen.table, opened.pinned),
    }


def _pickers(view: ExploreView, table: LifeTable | None) -> dict[str, Any]:
    pins = {}
    if table and view.pin:  # assets/js/explore/experiment.js offers the others
        strata = table.strata.labels()
        levels = strata[find_pin(view.pin, strata)]
        pins = {pin_key(levels): " · ".join(levels)}
    return strata_values(view, table) | {
        "pin value": view.pin,
        "pin options": options(pins),
        "facets value": switch_value(view.facets),
    }
