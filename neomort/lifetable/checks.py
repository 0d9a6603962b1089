"""Counts that no cohort can have."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from neomort.errors import DataError
from neomort.lifetable.ages import write_age
from neomort.lifetable.strata import Strata
from neomort.util.arrays import Floats
from neomort.util.options import items


def read_strata(value: Any) -> Strata:
    """Read each stratum's level by factor, from a mapping or a data frame. None is one stratum."""
    columns = dict(value.items()) if isinstance(value, pd.DataFrame | Mapping) else value or {}
    if not isinstance(columns, dict):
        raise ValueError("Give the strata's levels by factor, as in {'sex': ['girl', 'boy']}.")
    return Strata.from_columns({str(name): levels for name, levels in columns.items()})


def as_numbers(name: str, counts: ArrayLike) -> Floats:
    """Return counts as an array of strata × intervals."""
    try:
        if isinstance(counts, str | bytes):
            counts = items(counts)
        return np.array(counts, dtype=float, ndmin=2)
    except (TypeError, ValueError, OverflowError):
        raise DataError(
            f"{name} must be numbers, with one for each interval in every stratum's row."
        ) from None


def check_counts(
    strata: Strata,
    breaks: Floats,
    at_risk: Floats,
    deaths: Floats,
    exposure: Floats,
    censored: Floats,
) -> None:
    rising = breaks.ndim == 1 and len(breaks) > 1 and np.isfinite(breaks).all()
    if not (rising and breaks[0] >= 0 and (np.diff(breaks) > 0).all()):
        raise DataError("Breaks must be two or more finite, rising ages, from 0 up.")
    if len(np.unique(strata.codes, axis=0)) < len(strata):
        raise DataError("Two strata have the same levels. Add them up, or tell them apart.")

    shape = len(strata), len(breaks) - 1
    columns = {"at_risk": at_risk, "deaths": deaths, "exposure": exposure}
    columns["censored"] = (
        np.broadcast_to(censored.item(), shape) if censored.size == 1 else censored
    )
    for name, counts in columns.items():
        if counts.shape != shape:
            raise DataError(
                f"{name} has the shape {counts.shape}, but there are {shape[0]} strata "
                f"and {shape[1]} intervals."
            )

    faults = {
        f"{name} is negative or not a number": ~(np.isfinite(counts) & (counts >= 0))
        for name, counts in columns.items()
    }
    faults["there are more deaths than people at risk"] = deaths > at_risk
    faults["more die or are censored than are at risk"] = deaths + censored > at_risk * (1 + 1e-9)
    faults["there are deaths but no exposure"] = (deaths > 0) & (exposure == 0)
    for fault, cells in faults.items():
        if cells.any():
            stratum, interval = np.argwhere(cells)[0]
            place = " / ".join(strata.labels()[stratum]) or "the table"
            raise DataError(f"In {place} at age {write_age(breaks[interval])}, {fault}.")
