"""What the browser gets of the lab. It computes every curve itself, from the sliders."""

from typing import Any

import numpy as np

from neomort.analysis.defaults import chosen_timing
from neomort.analysis.overview import curve_ages
from neomort.analysis.steps import USUAL_DAYS
from neomort.datasets import DEFAULT_DATA
from neomort.figures import axes, components, frailty
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SINCE_BIRTH
from neomort.util.arrays import Floats
from neomort.web.pages.lab.view import GAP, SPREADS, LabView, Setting
from neomort.web.ui.live_law import for_deviance
from neomort.web.ui.sliders import age_slider, slider

# A steep hazard needs more points in its first hour than the age slider has stops.
_FIRST_MOMENTS = 1e-3, 4e-3, 0.015, 0.07, 0.15
_CROSSOVER_LABELS = {
    "gap": "Gap in hazard, B over A",
    "spread_a": "Spread in A",
    "spread_b": "Spread in B",
}


def scene(view: LabView, setting: Setting, values: dict[str, float]) -> dict[str, Any]:
    (first, last), table, timing = setting.span, setting.table, timing_of(view)
    observed = table and _rates(table, timing) | for_deviance(table, timing)
    at = step_ages(setting)
    final = float(at[-1])
    names = [f"day {age:g}" if age == round(age) else SINCE_BIRTH.exact(age) for age in at]
    span = first, final

    sliders = {parameter.name: slider(parameter) for parameter in view.parameters}
    for parameter in GAP, *SPREADS:
        if parameter.name in sliders:
            tone = "individual" if parameter is GAP else "frailty"
            label = _CROSSOVER_LABELS[parameter.name]
            sliders[parameter.name] |= {"host": "crossover-sliders", "label": label, "tone": tone}
    sliders["age"] = age_slider(SINCE_BIRTH, curve_ages(SINCE_BIRTH, at), last)
    pair = [_rates(side) for side in setting.pair]
    return {
        "baseline": view.baseline,
        "frailty": view.frailty,
        "frailtyParameters": [parameter.name for parameter in view.family.parameters],
        "invert": view.invert,
        "held": view.held,
        "values": values | {"age": first if view.age is None else view.age},
        "sliders": sliders,
        "grid": grid_of(at).tolist(),
        "at": at.tolist(),
        "intervals": names,
        "observed": observed,
        "pair": pair,
        "figures": {
            "hazards": frailty.hazards_figure(span),
            "survival": frailty.survival_figure(span),
            "density": frailty.density_figure(),
            "moments": frailty.moments_figure(span),
            "kitagawa": components.kitagawa_figure(names),
            "vaupel-zhang": frailty.slope_figure(span),
            "crossover": frailty.crossover_figure((0, pair[0]["ages"][-1]) if pair else span),
        },
    }


def step_ages(setting: Setting) -> Floats:
    (first, last), table = setting.span, setting.table
    final = max(table.scale.to_days(table.starts)[-1], last - 1) if table else last - 1
    return np.unique([first, *(age for age in USUAL_DAYS if first < age < final), final])


def grid_of(at: Floats) -> Floats:
    early = [age for age in _FIRST_MOMENTS if at[0] < age < at[-1]]
    return np.union1d(curve_ages(SINCE_BIRTH, at), early)


def timing_asked(view: LabView) -> str:
    return chosen_timing(view.timing, view.data or DEFAULT_DATA)


def timing_of(view: LabView) -> str:
    return timing_asked(view) if view.law.regular_at_birth else "interval"


def _rates(table: LifeTable, timing: str = "interval") -> dict[str, Any]:
    """Return one stratum's rates per day, and the ages at which to draw them."""
    return {
        "starts": table.scale.to_days(table.starts).tolist(),
        "ages": table.scale.to_days(axes.rate_ages(table, timing)).tolist(),
        "rates": np.nan_to_num(table.rates[0] / table.scale.days_per_unit).tolist(),
        "cumulative": table.cumulative_hazard[0].tolist(),
    }
