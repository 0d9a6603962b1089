"""What the browser gets once for each view, so that dragging needs no request."""

from typing import Any, TypedDict

import numpy as np
import pandas as pd

from neomort.analysis.decompose import status
from neomort.analysis.overview import Exploration
from neomort.figures import axes, components
from neomort.figures.theme import Figure
from neomort.hazards.frailty import INDEX, MAX_VARIANCE, VARIANCE, Hougaard
from neomort.web.pages.explore.view import ExploreView
from neomort.web.state.pins import pin_key
from neomort.web.state.scene import Scene
from neomort.web.ui.cohort_words import entrants_of
from neomort.web.ui.components import packed
from neomort.web.ui.pickers import factor_words
from neomort.web.ui.sliders import Slider, age_slider, short_number, slider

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


class Arrays(TypedDict):
    """The results without hidden frailty, as assets/js/maths/hidden-frailty.js takes them."""

    steps: dict[str, list[Any]]  # for Kitagawa's method
    mixture: dict[str, Any] | None  # for Vaupel and Zhang's, if there is a fit


class Doubt(TypedDict):
    """Why a share is not to be trusted."""

    status: str
    label: str
    detail: str


class Doubts(TypedDict):
    """For the steps and the slopes: a list without hidden frailty, and one for when it matters."""

    steps: list[list[Doubt | None]]
    slopes: list[list[Doubt | None]]
    matters: dict[str, float]  # by how many points, and what part of a share, it must move it


class ExploreScene(Scene, Arrays):
    """assets/js/explore reads it."""

    values: dict[str, float]
    sliders: dict[str, Slider]
    ages: dict[str, list[Any]]  # the curves' ages: as values, as positions, and in words
    intervals: list[str]
    perShown: float  # hazards are drawn times this
    strata: dict[str, list[Any]]
    pinned: int | None
    doubts: Doubts
    noFit: str  # why there is no mixture
    figures: dict[str, Figure]


def scene(base: Scene, view: ExploreView, seen: Exploration, pinned: int | None) -> ExploreScene:
    table, scale = seen.table, seen.table.scale
    figures = {"kitagawa": components.kitagawa_figure(seen.interval_names)}
    if seen.mixture:
        figures["vaupel-zhang"] = components.vaupel_zhang_figure(seen)
        figures["individual"] = components.individual_figure(seen)
    return {
        **base,
        **arrays(seen),
        "notes": list(seen.notes),
        "values": {
            "variance": view.variance,
            "index": view.index,
            "age": float(seen.ages[0] if view.age is None else view.age),
        },
        "sliders": _sliders(view, seen),
        "ages": {
            "values": seen.ages.tolist(),
            "positions": axes.position(scale, seen.ages).tolist(),
            "words": [scale.exact(age) for age in seen.ages],
        },
        "intervals": seen.interval_names,
        "perShown": scale.per_shown,
        "strata": {
            "factors": [factor_words(factor) for factor in table.factors],
            "levels": table.strata.labels(),
            "pins": [pin_key(levels) for levels in table.strata.labels()],
            "births": entrants_of(table)[0].tolist(),
            "deaths": table.deaths.sum(axis=1).tolist(),
        },
        "pinned": pinned,
        "doubts": {
            "steps": [_doubts(statuses) for statuses in seen.step_statuses],
            "slopes": [_doubts(statuses) for statuses in seen.slope_statuses],
            "matters": {"points": status.POINTS, "part": status.PART},
        },
        "noFit": seen.no_fit,
        "figures": figures,
    }


def _doubts(statuses: pd.DataFrame) -> list[Doubt | None]:
    return [
        None if name == "ok" else Doubt(status=name, label=status.LABELS[name], detail=detail)
        for name, detail in zip(statuses["status"], statuses["detail"], strict=True)
    ]


def arrays(seen: Exploration) -> Arrays:
    """Return the results without hidden frailty, and the arrays from which the browser adds it."""
    steps, mixture = seen.steps, seen.mixture
    parts = steps.parts(Hougaard())
    found: Arrays = {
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


def _sliders(view: ExploreView, seen: Exploration) -> dict[str, Slider]:
    # A power of ten that brings the nearest tipping point, and the link's value, within reach.
    tipping = [seen.steps.tipping_point(step, 0) for step in range(len(seen.steps.ages) - 1)]
    near = 1.25 * min((variance for variance in tipping if variance > 0), default=0)
    reach = max(near, view.variance, _VARIANCES[-1]) / _VARIANCES[-1]
    times = 10 ** np.ceil(np.log10(reach))

    stops = np.unique((_VARIANCES * times).round(2).clip(0, MAX_VARIANCE))
    ticks = {tick * times: short_number(tick * times) for tick in (0, 1, 2, 5, 10, 20)}
    plain = {"default": 0, "unit": "", "meaning": ""}
    table = seen.table
    return {
        "variance": slider(VARIANCE, stops, ticks) | plain,
        "index": slider(INDEX) | plain,
        # Only the server has the hazards at an age between the stops.
        "age": age_slider(table.scale, seen.ages, table.breaks[-1])
        | {"onlyStops": True, "meaning": ""},
    }
