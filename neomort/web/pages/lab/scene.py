"""What the browser gets of the lab. It computes every curve itself, from the sliders."""

from typing import Any

import numpy as np

from neomort.analysis.defaults import chosen_timing
from neomort.analysis.overview import curve_ages
from neomort.analysis.steps import USUAL_DAYS
from neomort.datasets import DEFAULT_DATA
from neomort.figures import axes, components, frailty
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import YEAR, AgeScale
from neomort.lifetable.nouns import nouns_of, reworded
from neomort.util.arrays import Floats
from neomort.web.pages.lab.view import GAP, SPREADS, LabView, Setting, scale_of
from neomort.web.ui.live_law import for_deviance
from neomort.web.ui.sliders import age_slider, slider

# A steep hazard needs more points in its first hour than the age slider has stops.
_FIRST_MOMENTS = 1e-3, 4e-3, 0.015, 0.07, 0.15
_MAX_STEPS = 6
_CROSSOVER_LABELS = {
    "gap": "Gap in hazard, B over A",
    "spread_a": "Spread in A",
    "spread_b": "Spread in B",
}


def scene(view: LabView, setting: Setting, values: dict[str, float]) -> dict[str, Any]:
    (first, last), table, timing = setting.span, setting.table, timing_of(view)
    observed = table and _rates(table, timing) | for_deviance(table, timing)
    at, scale = step_ages(view, setting), setting.scale
    names = [_step_name(scale, age) for age in at]
    span = first, float(at[-1])

    sliders = {parameter.name: slider(parameter) for parameter in view.parameters}
    for parameter in GAP, *SPREADS:
        if parameter.name in sliders:
            tone = "individual" if parameter is GAP else "frailty"
            label = _CROSSOVER_LABELS[parameter.name]
            sliders[parameter.name] |= {"host": "crossover-sliders", "label": label, "tone": tone}
    for each in sliders.values():
        each["meaning"] = reworded(each["meaning"], scale)
    sliders["age"] = age_slider(scale, _stops(scale, at), last)
    pair = [_rates(side) for side in setting.pair]
    pair_span = (pair[0]["starts"][0], pair[0]["ages"][-1]) if pair else span
    pair_scale = scale_of(setting.pair[0]) if pair else scale
    return {
        "baseline": view.baseline,
        "frailty": view.frailty,
        "frailtyParameters": [parameter.name for parameter in view.family.parameters],
        "invert": view.invert,
        "held": view.held,
        "values": values | {"age": first if view.age is None else view.age},
        "sliders": sliders,
        "daysPerUnit": view.days_per_unit,
        "scale": _described(scale),
        "pairScale": _described(pair_scale),
        "grid": grid_of(scale, at).tolist(),
        "at": at.tolist(),
        "intervals": names,
        "observed": observed,
        "pair": pair,
        "figures": {
            "hazards": frailty.hazards_figure(span, scale),
            "survival": frailty.survival_figure(span, scale),
            "density": frailty.density_figure(),
            "moments": frailty.moments_figure(span, scale),
            "kitagawa": components.kitagawa_figure(names),
            "vaupel-zhang": frailty.slope_figure(span, scale),
            "crossover": frailty.crossover_figure(pair_span, pair_scale),
        },
    }


def step_ages(view: LabView, setting: Setting) -> Floats:
    """Return the ages that Kitagawa's steps join: the paper's days, or else round years."""
    (first, last), table = setting.span, setting.table
    if view.unit == "years" and setting.scale.in_years:
        final = table.starts[-1] if table and len(table.starts) > 1 else last
        usual = axes.age_ticks(setting.scale, first, final, _MAX_STEPS)
    else:
        final = max(table.scale.to_days(table.starts)[-1], last - 1) if table else last - 1
        usual = list(USUAL_DAYS)
    return np.unique([first, *(age for age in usual if first < age < final), final])


def grid_of(scale: AgeScale, at: Floats) -> Floats:
    """Return the ages at which the curves are drawn."""
    early = [age for age in _FIRST_MOMENTS if at[0] < age < at[-1]]
    return np.union1d(_stops(scale, at), early)


def _stops(scale: AgeScale, at: Floats) -> Floats:
    if not scale.in_years:
        return curve_ages(scale, at)
    return np.union1d(at, YEAR * np.arange(np.ceil(at[0] / YEAR), at[-1] / YEAR))


def _step_name(scale: AgeScale, age: float) -> str:
    if scale.in_years and (age == 0 or age >= YEAR):
        return f"age {age / YEAR:.4g}"
    return f"day {age:g}" if age == round(age) else scale.exact(age)


def _described(scale: AgeScale) -> dict[str, Any]:
    """Describe a scale for assets/js/lab/scale.js."""
    nouns = nouns_of(scale)
    return {
        "unit": scale.shown_unit,
        "days": scale.per_shown,
        "stretched": axes.is_stretched(scale),
        "start": scale.exact(0),
        "one": f"{'an' if nouns.one[0] in 'aeiou' else 'a'} {nouns.one}",
        "many": nouns.many,
    }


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
