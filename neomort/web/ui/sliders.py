"""Sliders, described for assets/js/slider.js."""

from typing import Any

import numpy as np

from neomort.analysis.frailty_models import limits
from neomort.figures.axes import age_ticks, tick_text
from neomort.hazards import Parameter
from neomort.hazards.parameter import LOG
from neomort.lifetable.ages import AgeScale, write_age
from neomort.util.arrays import Floats

Slider = dict[str, Any]

_LABELS = {
    "variance": "Frailty variance",
    "index": "Index",
    "share": "Frail share",
    "ratio": "Hazard ratio",
}
_FRAILTY = {"variance", "index", "share", "ratio"}
# Round numbers that are about evenly spaced by ratio.
_DECADE = (*range(10, 17), 18, 20, 22, 25, 28, 30, 33, 36, *range(40, 75, 5), 80, 90)
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def short_number(value: float) -> str:
    size, sign = abs(value), "−" if value < 0 else ""
    if 0 < size < 0.01:
        return f"{sign}10" + f"{np.log10(size):.0f}".translate(_SUPERSCRIPT)
    for limit, suffix in (1e6, "M"), (1e3, "K"):
        if size >= limit:
            return f"{sign}{size / limit:g}{suffix}"
    return f"{sign}{size:g}"


def slider(
    parameter: Parameter, stops: Floats | None = None, ticks: dict[float, str] | None = None
) -> Slider:
    usual_stops, usual_ticks = _by_ratio(parameter) if parameter.span[0] > 0 else _even(parameter)
    ticks = ticks or {tick: short_number(tick) for tick in usual_ticks}
    return {
        "label": _LABELS.get(parameter.name, parameter.name),
        "unit": parameter.unit,
        "meaning": parameter.meaning,
        "default": parameter.typical,
        "limits": limits(parameter),
        "stops": usual_stops if stops is None else stops.tolist(),
        "ticks": list(ticks.items()),
        "tone": "frailty" if parameter.name in _FRAILTY else "individual",
        "host": "sliders",
    }


def slider_around(parameter: Parameter) -> Slider:
    """Return a slider that is centred on the parameter's typical value, which is a fit's."""
    fit, low, high = parameter.typical, *limits(parameter)
    if parameter.level and parameter.scale is LOG:
        stops = fit * np.geomspace(0.01, 100, 201)
        ticks = {stops[0]: "÷100", stops[50]: "÷10", stops[150]: "×10", stops[-1]: "×100"}
    else:
        stops = fit * np.linspace(0, 2, 201)
        ticks = {0: "0", stops[50]: "÷2", stops[-1]: "×2"}
    stops, ticks[fit] = np.unique([_rounded(stop) for stop in stops]), "fit"
    named = {_rounded(tick): ticks[tick] for tick in sorted(ticks)}
    return slider(parameter, stops[(stops >= low) & (stops <= high)], named)


def _rounded(value: float) -> float:
    return float(f"{value:.7g}")


def age_slider(scale: AgeScale, ages: Floats, last: float) -> Slider:
    return {
        "label": "Age in focus",
        "unit": f"{scale.shown_unit}s",
        "per": scale.per_shown,
        "meaning": "The age that the numbers refer to",
        "default": float(ages[0]),
        "limits": [float(ages[0]), float(last)],
        "stops": ages.tolist(),
        "written": [write_age(age) for age in ages],
        "ticks": [
            (age, tick_text(scale, age)) for age in age_ticks(scale, ages[0], ages[-1], max_ticks=6)
        ],
        "tone": "age",
        "host": "sliders",
    }


def _by_ratio(parameter: Parameter) -> tuple[list[float], list[float]]:
    low, high = parameter.span
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    stops = [float(f"{m}e{power - 1}") for power in powers for m in _DECADE]
    stops = [stop for stop in stops if low <= stop <= high]
    ticks = [stop for stop in stops if f"{stop:e}".startswith("1.0")][
        :: 2 if len(powers) > 4 else 1
    ]
    if len(ticks) < 3:
        ticks = [stop for stop in stops if f"{stop:e}".startswith(("1.0", "2.0", "5.0"))]
    if parameter.either_sign:
        ticks = ticks[1:]
        return [*(-s for s in stops[::-1]), 0, *stops], [*(-t for t in ticks[::-1]), 0, *ticks]
    if limits(parameter)[0] == 0:
        return [0, *stops], [0, *ticks[1:]]
    return stops, ticks


def _even(parameter: Parameter) -> tuple[list[float], list[float]]:
    low, high = parameter.span
    step = next(s for s in (0.001, 0.01, 0.02, 0.05, 0.1, 1, 10) if (high - low) / s <= 200)
    every = next(s for s in (0.05, 0.25, 0.5, 1, 2, 4, 25, 250) if (high - low) / s <= 4)
    stops = np.arange(round(low / step), round(high / step) + 1) * step
    ticks = np.arange(np.ceil(low / every), np.floor(high / every) + 1) * every
    return stops.round(6).tolist(), ticks.tolist()
