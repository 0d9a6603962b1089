"""A fitted law for the browser to move: its formula, its sliders, and the rates behind it."""

from dataclasses import replace
from typing import Any, TypedDict

import numpy as np

from neomort.figures.axes import rate_ages
from neomort.figures.laws import AgeAxis
from neomort.figures.theme import Figure
from neomort.fitting import Fit
from neomort.fitting.likelihood import observed_in
from neomort.fitting.watch import Watch
from neomort.hazards import Law, Parameter
from neomort.hazards.expression import traced
from neomort.hazards.quadrature import Mesh
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import AgeScale
from neomort.lifetable.nouns import reworded
from neomort.util.options import write_number
from neomort.web.state.links import read_sliders
from neomort.web.state.scene import Scene
from neomort.web.ui.sliders import Slider, slider, slider_around

# These hazards can be all but infinite at birth, where quadrature would miss the first deaths.
_STEEP_AT_BIRTH = "weibull", "hougaard-gompertz", "two-point-mixture"


class LiveLaw(TypedDict):
    """A fitted law, as assets/js/laws/laws.js takes it."""

    law: dict[str, Any]
    fitted: dict[str, float]
    values: dict[str, float]
    sliders: dict[str, Slider]
    grid: list[float]  # the curves' ages, in days
    positions: list[float | None]  # and their places on the axis
    daysPerUnit: float
    rates: dict[str, list[float | None]]
    observed: dict[str, Any]


class LawScene(Scene, LiveLaw):
    figures: dict[str, Figure]


def for_deviance(table: LifeTable, timing: str) -> dict[str, Any]:
    """Return one stratum's counts, in days, as assets/js/maths/population.js takes them."""
    deaths, exposure, kind, watch = observed_in(table, timing)
    days, parts = table.scale.to_days(table.breaks), None
    if timing == "interval":
        watch = watch or Watch.whole(days)
        mesh = Mesh(watch.days, 1e-9, order=4)
        parts = {
            "breaks": watch.days.tolist(),
            "groups": watch.groups.tolist(),
            "shares": watch.weights[0].tolist(),
            "estimated": watch.estimated.tolist(),
        } | {name: getattr(mesh, name).tolist() for name in ("nodes", "weights", "intervals")}
    return {
        "counts": table.counts,
        "binomial": kind == "cumulative",
        "deaths": deaths[0].tolist(),
        "exposure": exposure[0].tolist(),
        "starts": days[:-1].tolist(),
        "breaks": days.tolist(),
        "mesh": parts,
    }


def for_browser(law: Law) -> dict[str, Any]:
    """Return a law as assets/js/maths/expression.js takes it."""
    found = {
        "tree": traced(law.log_hazard, law.names),
        "shift": min(law.shift, 1e-3),
        "floors": {p.name: p.low for p in law.parameters if p.low > 0},
    }
    if law.integral and law.name in _STEEP_AT_BIRTH:
        found["integral"] = traced(law.integral, law.names)
    return found


def slider_values(
    fit: Fit, query: object, notices: list[str]
) -> tuple[list[Parameter], dict[str, float]]:
    """Return the parameters with the fit as their default, and their values in the link."""
    estimates = zip(fit.law.parameters, fit.values[0], strict=True)
    parameters = [replace(p, typical=float(f"{value:.7g}")) for p, value in estimates]
    return parameters, read_sliders(parameters, query, notices)


def live_law(
    fit: Fit, axis: AgeAxis, query: object, notices: list[str]
) -> tuple[LiveLaw, dict[str, str]]:
    """Return the scene's part, and the link's keys for sliders that are away from the fit."""
    law, table = fit.law, fit.table
    parameters, values = slider_values(fit, query, notices)
    fitted = {p.name: p.typical for p in parameters}
    scene: LiveLaw = {
        "law": for_browser(law),
        "fitted": fitted,
        "values": values,
        "sliders": {p.name: _slider(p, table.scale) for p in parameters},
        "grid": table.scale.to_days(axis.grid).tolist(),
        "positions": axis.place(axis.grid),
        "daysPerUnit": table.scale.days_per_unit * table.scale.per_shown,
        "rates": {
            "x": axis.place(rate_ages(table, fit.timing)),
            "y": np.nan_to_num(table.scale.per_shown * table.rates[0]).tolist(),
        },
        "observed": for_deviance(table, fit.timing),
    }
    return scene, {name: write_number(v) for name, v in values.items() if v != fitted[name]}


def _slider(parameter: Parameter, scale: AgeScale) -> Slider:
    """Return the usual slider for newborns. Its span would be of no use to any other cohort."""
    size = abs(parameter.typical)
    is_zero = size == 0 or size < parameter.negligible or (size < 1e-6 and not parameter.level)
    usual = slider(parameter) if scale.of_infants or is_zero else slider_around(parameter)
    return usual | {"label": parameter.name, "meaning": reworded(parameter.meaning, scale)}
