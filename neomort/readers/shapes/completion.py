"""A life table's missing counts, worked out from those that it has."""

from dataclasses import replace

import numpy as np

from neomort.errors import DataError
from neomort.lifetable import LifeTable, Strata
from neomort.lifetable.ages import SINCE_BIRTH, write_age
from neomort.lifetable.survival import at_risk_from, is_cut_short
from neomort.readers.factors import name_of
from neomort.readers.log import Log, amount
from neomort.readers.units import OLD_AGE
from neomort.util.arrays import Floats, Mask

Counts = dict[str, Floats]  # strata × intervals, by name
_ROUNDING = 1.5  # published numbers at risk may be this far from counting down by the deaths


def from_births(
    strata: Strata,
    breaks: Floats,
    counts: Counts,
    births: Floats | None,
    present: Mask,
    unknown: Mask,
    log: Log,
) -> LifeTable:
    """Count down from the births; without them, everyone is dead or censored in the end."""
    leaving = counts["deaths"] + counts.get("censored", 0)
    if births is None:
        births = leaving.sum(axis=1)
        log.note("The censored are those last seen alive in each age group; nobody else was born.")
    absent = np.flatnonzero(~present.any(axis=0))
    if len(absent) and (np.diff(breaks)[present.any(axis=0)] != np.diff(breaks).min()).any():
        start, end = map(write_age, breaks[absent[0] : absent[0] + 2])
        raise DataError(f"No row covers the ages {start}-{end}. Add one, with 0 if nobody died.")
    if not present.all():
        log.note("Where a stratum has no row for an age, it is taken to have no deaths.")
    if breaks[0] > 0:
        log.warn(
            f"The ages begin at {SINCE_BIRTH.exact(breaks[0])}, and all births count as alive "
            "then. If the file counts the first day as 1, or numbers its groups, mend the ages."
        )
    at_risk = births[:, None] - np.cumsum(leaving, axis=1) + leaving
    # Fractional counts may leave the last to die a rounding error short.
    at_risk = np.where(np.isclose(at_risk, leaving, rtol=1e-12, atol=1e-9), leaving, at_risk)
    table = _table(strata, breaks, counts | {"at_risk": at_risk}, log)
    if not unknown.any():
        return table
    deaths, exposure = (np.where(unknown, 0, values) for values in (table.deaths, table.exposure))
    return replace(table, deaths=deaths, exposure=exposure, imputed_exposure=False)


def from_risk_sets(
    strata: Strata, breaks: Floats, counts: Counts, present: Mask, log: Log
) -> LifeTable:
    """Complete a table that has the numbers at risk, or exposure, or both."""
    deaths = counts["deaths"]
    between = ~present & _any_before(present) & _any_before(present[:, ::-1])[:, ::-1]
    if between.any():
        counts = _bridged(strata, breaks, counts, between)
        log.note("Where a stratum has no row for an age, the numbers at risk show that none died.")
    if (lacking := (~present & ~between).any(axis=0)).any():
        tell = log.note if breaks[lacking.argmax()] >= OLD_AGE else log.warn
        tell("Some strata lack rows at the first or last ages; nobody is at risk in them there.")
    if "at_risk" not in counts:
        log.note("The numbers at risk, and so the births, are estimated from exposure and deaths.")
        at_risk = at_risk_from(breaks, deaths, counts["exposure"])
        at_risk = np.maximum(at_risk, deaths + counts.get("censored", 0))
        return replace(_table(strata, breaks, counts | {"at_risk": at_risk}, log), open_cohort=True)

    at_risk = counts["at_risk"]
    lost = np.zeros_like(deaths)
    lost[:, :-1] = np.where(present[:, 1:], at_risk[:, :-1] - deaths[:, :-1] - at_risk[:, 1:], 0)
    if not {"censored", "exposure"} & counts.keys() and (lost > _ROUNDING).any():
        counts = counts | {"censored": lost.clip(0)}
        log.note(f"{amount(lost.clip(0).sum())} leave without dying, and count as censored.")
    if (lost < -_ROUNDING).any():
        log.warn("The numbers at risk rise with age in places, which is taken as late entry.")
    table = _table(strata, breaks, counts, log)
    is_open = (abs(lost) > _ROUNDING).any() or not (present | between).all()
    joining = (-lost).clip(0).sum(axis=1) if (lost < -_ROUNDING).any() else 0
    first = at_risk[np.arange(len(strata)), present.argmax(axis=1)]
    births = np.where(present[:, 0], first + joining, np.maximum(first, joining))
    return replace(table, births=births, open_cohort=table.open_cohort or bool(is_open))


def _any_before(present: Mask) -> Mask:
    return np.cumsum(present, axis=1) > 0


def _bridged(strata: Strata, breaks: Floats, counts: Counts, absent: Mask) -> Counts:
    """Fill in ages without a row, if as many are at risk after them as before."""
    at_risk = counts.get("at_risk", np.full(absent.shape, np.nan)).copy()
    left = at_risk - counts["deaths"] - counts.get("censored", 0)
    for j in np.flatnonzero(absent.any(axis=0)):
        gap = absent[:, j]
        at_risk[gap, j] = left[gap, j] = left[gap, j - 1]
        unproven = gap & ~absent[:, j + 1] & ~np.isclose(left[:, j], at_risk[:, j + 1], rtol=1e-12)
        if unproven.any():
            raise DataError(
                f"No row covers the ages {write_age(breaks[j])}-{write_age(breaks[j + 1])} in "
                f"{name_of(strata, int(unproven.argmax()))}, and its deaths there are unknown. "
                "Add the row."
            )
    bridged = {"at_risk": at_risk}
    if "exposure" in counts:
        bridged["exposure"] = np.where(absent, at_risk * np.diff(breaks), counts["exposure"])
    return counts | bridged


def _table(strata: Strata, breaks: Floats, counts: Counts, log: Log) -> LifeTable:
    at_risk, deaths, widths = counts["at_risk"], counts["deaths"], np.diff(breaks)
    censored = counts.get("censored", np.zeros_like(deaths))
    exposure = counts.get("exposure")
    if exposure is None and "dead_time" in counts:
        exposure = (at_risk - deaths - censored / 2) * widths + counts["dead_time"]
    if "exposure" not in counts and "dead_time" not in counts:
        log.note("There is no exposure, so those who die or leave count half of their age group.")
    table = LifeTable.from_counts(
        breaks,
        at_risk=at_risk,
        deaths=deaths,
        exposure=exposure,
        # Beside true exposure, the censored may well have stayed to the interval's end.
        censored=0 if "exposure" in counts else censored,
        strata=strata,
    )
    is_open = censored[:, :-1].any() or is_cut_short(breaks, at_risk, deaths, table.exposure).any()
    return replace(table, open_cohort=bool(is_open))
