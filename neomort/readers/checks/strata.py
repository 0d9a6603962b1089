"""Factors that are no trait of a birth, and levels that are a slip of the pen."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import combinations

import numpy as np
import polars as pl
from scipy.special import bdtrc

from neomort.errors import ChoiceError, DataError, quoted
from neomort.lifetable import LifeTable, Strata
from neomort.lifetable.ages import write_age
from neomort.readers.factors import Factor, name_of
from neomort.readers.headings import meaning_of
from neomort.readers.log import Log
from neomort.readers.plan import Plan
from neomort.readers.shapes.events import DEATH, ENTRY
from neomort.readers.sheet import BLANKS
from neomort.util.arrays import Floats, Mask

_MAX_COMPARED = 300  # levels or strata, since every pair is compared
_OUTCOME = re.compile(r"death|died|dead|surviv|outcome|status|alive")
_NOT_APPLICABLE = r"(?i)^(-+|\[?not (applicable|available)\]?)$"


def without_outcomes(
    plan: Plan, events: pl.DataFrame, factors: Sequence[Factor], log: Log
) -> list[Factor]:
    """Return the factors bar those that were filled in by the outcome, unless asked for."""
    people, kept = events.filter(pl.col("kind") != ENTRY), []
    for factor in factors:
        whom = _filled_for(people, factor.slot)
        is_asked = plan.is_given(factor.column) or plan.is_wanted(factor.column)
        found = f"{factor.name} is filled in only for {whom}, so it was not known at birth"
        if whom and is_asked:
            log.warn(f"{found}. Its strata make selection out of nothing; leave it out of --by.")
        elif whom:
            log.warn(f"{found}, and is pooled. --by {factor.name} keeps it.")
            continue
        kept.append(factor)
    return kept


def _filled_for(people: pl.DataFrame, slot: str) -> str:
    records, is_death = pl.col("records"), pl.col("kind") == DEATH
    levels = people.group_by(slot).agg(
        dead=records.filter(is_death).sum(), alive=records.filter(~is_death).sum()
    )
    dead, alive = int(levels["dead"].sum()), int(levels["alive"].sum())
    if not (dead and alive):
        return ""
    text = pl.col(slot)
    filled = levels.filter(
        ~text.str.to_lowercase().is_in(BLANKS) & ~text.str.contains(_NOT_APPLICABLE)
    )
    of_dead, of_alive = int(filled["dead"].sum()), int(filled["alive"].sum())
    is_fatal = (levels["alive"] == 0) & (levels["dead"] >= 5)
    if _OUTCOME.search(slot) and is_fatal.any():  # such as neonatal_death
        return "the dead"
    if of_dead == dead > 1 and not of_alive:
        return "the dead"
    by_chance = bdtrc(of_dead - 1, of_dead + of_alive, dead / (dead + alive)) if of_dead else 1
    if of_dead >= 4 * of_alive and of_alive < 0.05 * alive and by_chance < 1e-3:
        return "the dead"
    if dead >= 5 and of_dead <= 0.02 * dead and of_alive > alive / 2:
        return "survivors"
    # Survivors may have a word of their own, such as `none`, in place of a blank.
    theirs = levels.filter(pl.col("alive") > 0)
    has_own = len(theirs) == 1 and theirs["dead"][0] <= 0.05 * dead and alive >= 20 and dead >= 5
    return "the dead" if has_own else ""


def refuse_mixed_counts(plan: Plan) -> None:
    """Refuse a factor whose levels are kinds of counts, since pooling would add them up."""
    for column in plan.all("factor"):
        levels = plan.sheet.sample(column).unique(maintain_order=True)
        if plan.is_given(column) or len(levels) > 20:
            continue
        kinds = {kind: level for level in levels if (kind := meaning_of(level))}
        if len(kinds) > 1:
            first, second, *_ = map(quoted, kinds.values())
            raise ChoiceError(
                "column",
                f"In {plan.sheet.file}, {quoted(plan.sheet.names[column])} has the levels {first} "
                f"and {second}, so its rows count different things. Give each its own column, or "
                "its own file.",
            )


def refuse_torn_strata(
    file: str, strata: Strata, breaks: Floats, present: Mask, counts: dict[str, Floats]
) -> None:
    """Refuse a stratum that a mistyped level has torn in two, each with the other's gaps."""
    partial = np.flatnonzero(~present[:, present.any(axis=0)].all(axis=1))
    if len(partial) > _MAX_COMPARED:
        return
    labels = strata.take(partial).labels()
    for (a, ones), (b, others) in combinations(zip(partial, labels, strict=True), 2):
        differing = [pair for pair in zip(ones, others, strict=True) if pair[0] != pair[1]]
        if len(differing) != 1 or (present[a] & present[b]).any():
            continue
        if _go_together(
            present[[a, b]], {n: c[[a, b]] for n, c in counts.items()}, _look_alike(*differing[0])
        ):
            rare, usual = sorted((int(a), int(b)), key=lambda k: present[k].sum())
            raise DataError(
                f"{file}: {name_of(strata, rare)} has a row at age "
                f"{write_age(breaks[present[rare].argmax()])}, just where {name_of(strata, usual)} "
                "has none. If one is a misspelling of the other, correct it; if not, give both a "
                "row for every age."
            )


def _go_together(present: Mask, counts: dict[str, Floats], look_alike: bool) -> bool:
    complete = bool(present.any(axis=0).all())
    if "births" in counts:
        same_births = len(set(counts["births"].max(axis=1))) == 1
        return same_births and (look_alike or (complete and present.shape[1] > 2))
    if "at_risk" in counts:
        at_risk, deaths = (counts[name].sum(axis=0) for name in ("at_risk", "deaths"))
        crosses = (present[0, :-1] & present[1, 1:]) | (present[1, :-1] & present[0, 1:])
        goes_on = np.isclose(at_risk[:-1] - deaths[:-1], at_risk[1:], rtol=1e-9)[crosses]
        if goes_on.any() and goes_on.all() and (look_alike or at_risk.max() > 100):
            return True
    return look_alike and complete


def _look_alike(one: str, other: str) -> bool:
    """Say whether two words are a slip apart. Codes and numbered levels are meant to differ."""
    one, other = one.casefold(), other.casefold()
    if re.findall(r"\d+", one) != re.findall(r"\d+", other) or {one, other} == {"male", "female"}:
        return False
    return min(len(one), len(other)) > 2 and SequenceMatcher(None, one, other).ratio() >= 0.75


def warn_of_slips(table: LifeTable, log: Log) -> None:
    """Point out a level of one or two records that nearly spells a common one."""
    for place, (factor, levels) in enumerate(zip(table.factors, table.strata.levels, strict=True)):
        births = np.bincount(table.strata.codes[:, place], table.births, len(levels))
        rare, usual = np.flatnonzero(births <= 2), np.flatnonzero(births >= 20)
        pairs = ((levels[a], levels[b]) for a in rare for b in usual)
        if len(levels) <= 30 and (pair := next((p for p in pairs if _look_alike(*p)), None)):
            log.warn(
                f"In {factor}, the rare {quoted(pair[0])} may be a misspelt {quoted(pair[1])}."
            )
