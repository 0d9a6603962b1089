"""What the browser gets once for each selection, so that dragging needs no request."""

from typing import Any

import numpy as np

from neomort.ages import write_age
from neomort.decomposition.parts import LARGEST_VARIANCE
from neomort.exploration import Exploration
from neomort.figures import axes, components
from neomort.hazards.frailty import Hougaard
from neomort.question import LOWEST_INDEX
from neomort.web.components import factor_words, packed
from neomort.web.links import ExploreView

# The variance slider's stops up to 20, finest where the tipping points of newborns lie.
_VARIANCES = (
    np.concatenate(
        [
            np.arange(0, 200, 2),
            np.arange(200, 500, 5),
            np.arange(500, 1000, 10),
            np.arange(1000, 2001, 25),
        ]
    )
    / 100
)


def scene(view: ExploreView, seen: Exploration, pinned: int | None) -> dict[str, Any]:
    table, scale = seen.table, seen.table.scale
    return {
        "values": {
            "variance": view.variance,
            "index": view.index,
            "age": float(seen.ages[0] if view.age is None else view.age),
        },
        "sliders": _sliders(view, seen),
        "ages": {
            "values": seen.ages.tolist(),
            "positions": axes.position(scale, seen.ages).tolist(),
            "written": [write_age(age) for age in seen.ages],
            "words": [scale.exact(age) for age in seen.ages],
        },
        "intervals": [scale.interval(*table.breaks[j : j + 2]) for j in seen.intervals],
        "strata": {
            "factors": [factor_words(factor) for factor in table.factors],
            "levels": table.strata.labels(),
            "births": table.births.tolist(),
            "deaths": table.deaths.sum(axis=1).tolist(),
        },
        "pinned": pinned,
        "noFit": seen.no_fit,
        "figures": {
            "kitagawa": components.kitagawa_figure(seen),
            "vaupel-zhang": components.vaupel_zhang_figure(seen),
            "individual": components.individual_figure(seen),
        },
    } | arrays(seen)


def arrays(seen: Exploration) -> dict[str, Any]:
    """The results without hidden frailty, and the arrays from which the browser adds it."""
    steps, mixture = seen.steps, seen.mixture
    parts = steps.parts(Hougaard())
    found: dict[str, Any] = {
        "steps": {
            "ages": steps.ages.tolist(),
            "before": (steps.weights[0] * steps.rates[0]).sum(axis=1).tolist(),
            "total": parts.total.tolist(),
            "between": parts.between.tolist(),
            "weights": [packed(side) for side in steps.weights],
            "rates": [packed(side) for side in steps.rates],
            "cumulative": [packed(side) for side in steps.cumulative],
        },
        "mixture": None,
    }
    if mixture:
        parts = mixture.parts(Hougaard())
        found["mixture"] = {
            "hazard": mixture.hazard.tolist(),
            "fixed": mixture.individual_hazard(Hougaard()).tolist(),
            "total": parts.total.tolist(),
            "between": parts.between.tolist(),
            "atBirth": packed(mixture.at_birth),
            "shares": packed(mixture.shares),
            "hazards": packed(mixture.hazards),
            "cumulative": packed(mixture.cumulative),
        }
    return found


def _sliders(view: ExploreView, seen: Exploration) -> dict[str, Any]:
    # A power of ten that brings the nearest tipping point, and the link's value, within reach.
    tipping = [seen.steps.tipping_point(step, 0) for step in range(len(seen.steps.ages) - 1)]
    near = 1.25 * min((variance for variance in tipping if variance > 0), default=0)
    reach = max(near, view.variance, _VARIANCES[-1]) / _VARIANCES[-1]
    times = 10 ** np.ceil(np.log10(reach))

    age_ticks = axes.age_ticks(seen.table.scale, seen.ages[0], seen.ages[-1], most=6)
    return {
        "variance": {
            "stops": np.unique((_VARIANCES * times).round(2).clip(0, LARGEST_VARIANCE)).tolist(),
            "ticks": [tick * times for tick in (0, 1, 2, 5, 10, 20)],
            "limits": [0, LARGEST_VARIANCE],
        },
        "index": {
            "stops": (np.arange(-100, 100, 5) / 100).tolist(),
            "ticks": [-1, -0.5, 0, 0.5],
            "limits": [LOWEST_INDEX, 0.999],
        },
        "age": {
            "stops": seen.ages.tolist(),
            "ticks": age_ticks,
            "limits": seen.table.breaks[[0, -1]].tolist(),
            "unit": f"{seen.table.scale.unit}s",
        },
    }
