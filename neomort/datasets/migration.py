"""Corrections to data sets that an earlier neomort imported. The file itself stays as it is."""

from dataclasses import replace

import numpy as np

from neomort.lifetable import LifeTable
from neomort.lifetable.survival import at_risk_from, is_cut_short, survival_of
from neomort.util.arrays import Floats, ratio

_OPEN_GROUP = "The last age group has no end"
_ESTIMATED = "The numbers at risk, and so the births, are estimated"
_NEGLIGIBLE = 1e-3  # a relative change of survival that is not worth making


def corrected(table: LifeTable) -> LifeTable:
    """Return the table with its open last group, and with survival that holds at high rates.

    Such a table has deaths at mid-interval wherever it took a chance of dying from a rate.
    """
    notes = table.receipt.notes if table.receipt else []
    estimated = any(note.startswith(_ESTIMATED) for note in notes)
    at_risk, births = table.at_risk, table.births
    if estimated:
        at_risk = at_risk_from(table.breaks, table.deaths, table.exposure)
        births = births * ratio(at_risk[:, 0], table.at_risk[:, 0], 1)
    survival, time_lived = survival_of(
        table.breaks, at_risk, table.deaths, table.exposure, imputed=table.imputed_exposure
    )
    # Survival that was carried over from finer ages is better than any from these counts.
    own = np.allclose(table.survival, _at_midpoints(table), rtol=1e-9, atol=0)
    if own and not np.allclose(table.survival, survival, rtol=_NEGLIGIBLE, atol=0):
        table = replace(
            table, at_risk=at_risk, births=births, survival=survival, time_lived=time_lived
        )
    ending = f" {table.scale.exact(table.breaks[-1])};"
    if any(note.startswith(_OPEN_GROUP) and ending in note for note in notes):
        return table.with_open_end(estimated)
    return table


def _at_midpoints(table: LifeTable) -> Floats:
    cut_short = is_cut_short(table.breaks, table.at_risk, table.deaths, table.exposure)
    actuarial = table.exposure / np.diff(table.breaks) + table.deaths / 2
    dying = ratio(table.deaths, np.where(cut_short, actuarial, table.at_risk), 0)
    return np.insert(np.cumprod(1 - dying.clip(0, 1), axis=1), 0, 1, axis=1)
