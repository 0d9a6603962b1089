"""The model, timing and weights that a question leaves to the data. They are chosen only here."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from neomort.analysis.question import Question
from neomort.datasets import CATALOGUE, find
from neomort.fitting import MULTILEVEL, law_of
from neomort.fitting.multilevel import MAX_FACTORS
from neomort.fitting.spline import SPLINE
from neomort.hazards import GESTATIONAL, LOG_QUADRATIC, POWER_EXPONENTIAL
from neomort.lifetable import LifeTable

Q = TypeVar("Q", bound=Question)
_MAX_NEONATAL_DAYS = 60
_MAX_OWN_FACTORS = 4  # links leave the default model out, so this must not change


def with_model(question: Q, table: LifeTable) -> Q:
    """Return the question with its model, timing and weights written in."""
    model = question.model or default_model(table)
    timing = chosen_timing(question.timing, table.dataset)
    # The papers weight by exposure. Any hazard that adds up to the deaths starts from the births.
    as_published = timing == "start" and model != SPLINE and law_of(model).regular_at_birth
    weights = question.weights or ("exposure" if as_published else "births")
    return replace(question, model=model, timing=timing, weights=weights)


def chosen_timing(asked: str | None, data: str | None) -> str:
    """Return the timing asked for, or else the papers' on built-in data and `interval` on any."""
    return asked or ("start" if data in CATALOGUE else "interval")


def default_model(table: LifeTable) -> str:
    if table.scale.origin:
        return GESTATIONAL.name
    if table.dataset:
        year_long = find(table.dataset).year_long
    else:
        year_long = (
            table.scale.to_days(table.breaks)[-1] > _MAX_NEONATAL_DAYS
            and len(table.starts) >= len(POWER_EXPONENTIAL.parameters)
            and falls(table)
        )
    if year_long:  # a power law cannot rise
        return POWER_EXPONENTIAL.name
    deepest = MAX_FACTORS if table.dataset else _MAX_OWN_FACTORS
    can_nest = len(table.strata) > 1 and len(table.factors) <= deepest
    return MULTILEVEL if can_nest else LOG_QUADRATIC.name


def falls(table: LifeTable) -> bool:
    """Tell whether the earlier half of the time lived has the higher rate."""
    deaths, exposure = (
        np.append(0, n.sum(axis=0).cumsum()) for n in (table.deaths, table.exposure)
    )
    return bool(np.interp(exposure[-1] / 2, exposure, deaths) >= deaths[-1] / 2)
