"""Deaths with a column for each age group."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError, quoted
from neomort.lifetable.ages import SAME_AGE, SINCE_BIRTH
from neomort.readers.factors import Factor
from neomort.readers.headings import RATE_ROLES, given_meaning, meaning_of
from neomort.readers.log import Log, listed
from neomort.readers.plan import Plan
from neomort.readers.shapes.across import unsaid_error
from neomort.readers.shapes.intervals import column_bounds
from neomort.readers.shapes.long import other_labels
from neomort.readers.shapes.rows import check_total, data_rows, frame_of
from neomort.readers.sheet import Batch
from neomort.readers.units import INFANCY, UNIT_PATTERN

Bounds = dict[int, tuple[float, float]]  # by column
_NOT_APPLICABLE = r"(?i)^\[?(z|not applicable)\]?$"
_AGE_LIKE = re.compile(rf"\d(?:.*_)?(?:{UNIT_PATTERN})(?:_|$)|(?:^|_)(?:{UNIT_PATTERN})_?\d|\d_\d")


def wide_cells(plan: Plan, factors: Sequence[Factor], log: Log) -> pl.DataFrame:
    batch, totals = data_rows(plan, log)
    bounds = _before_childhood(plan, column_bounds(plan, plan.all("deaths"), log), log)
    _check_headings(plan, log)
    deaths = _by_finest_group(plan, batch, bounds, log)
    everyone = pl.DataFrame({str(ages): n for ages, n in deaths.items()}).sum_horizontal()
    if any((counts % 1 > 0).any() for counts in deaths.values()):
        if not (given_meaning(plan.sheet, plan.options) or plan.all("births")):
            raise unsaid_error(batch.file, "and they are not whole numbers")
        log.warn("Some deaths are no whole numbers. They are read as counts, so must not be rates.")
    check_total(plan, totals, _widest(bounds), float(everyone.sum()), "deaths", log)
    if "total" in plan.sheet.keys:
        stated = plan.numbers.parse(batch, plan.sheet.keys.index("total")).sum()
        if abs(gap := float(stated) - float(everyone.sum())) > 1e-6:
            log.warn(f"The Total column differs from the sum of the age groups by {gap:,g}.")

    rows = frame_of(plan, batch, factors, log).with_columns(**other_labels(plan, batch))
    if (column := plan.one("births")) is not None:
        # Deaths that could not be linked to their birth have a row, but no births.
        unlinked = batch.matches(column, _NOT_APPLICABLE)
        batch = batch.with_cells(column, batch.cells[column].set(unlinked, "0"))
        rows = rows.with_columns(births=plan.numbers.amounts(batch, column, people=True))
        too_few = (everyone > rows["births"]) & ~unlinked
        batch.refuse(column, too_few, "is fewer births than the row has deaths.")
        if unlinked.any():
            rows = rows.rename({"births": "linked_births"})
    return pl.concat(
        rows.with_columns(start=start, end=end, deaths=counts)
        for (start, end), counts in deaths.items()
    )


def _check_headings(plan: Plan, log: Log) -> None:
    """Refuse counts among the age groups whose heading seems to be an age, but cannot be read."""
    sheet, groups = plan.sheet, plan.all("deaths")
    numbered = [c for c in groups if re.fullmatch(r"deaths?_?[1-9]\d*", sheet.keys[c])]
    if numbered == groups and plan.assumes_days and not any(map(plan.is_given, groups)):
        raise ChoiceError(
            "header",
            f"In {sheet.file}, {listed((sheet.names[c] for c in groups), 3)} seem to be numbered, "
            "not to name ages. Write their ages as in 7-27 days, in the file or with --header.",
        )
    others = [c for c in plan.all("factor") if c >= groups[0] - 1 and not plan.is_given(c)]
    counts = [c for c in others if sheet.head.matches(c, r"^([\d.,]+|-)$").all()]
    if unread := [c for c in counts if _AGE_LIKE.search(sheet.keys[c]) and not _is_rate(plan, c)]:
        raise ChoiceError(
            "header",
            f"{sheet.file} has age groups as columns, but these headings cannot be read as ages: "
            f"{listed(quoted(sheet.names[c]) for c in unread)}. Write them as in 7-27 days, in the "
            "file or with --header. If they are no deaths by age, add --column NAME=ignore.",
        )
    if unused := [
        sheet.names[c]
        for c in counts
        if groups[0] < c <= groups[-1] + 1 and sheet.keys[c] != "year"
    ]:
        log.warn(
            f"{listed(unused)} holds numbers beside the age groups, but is read as a factor. If it "
            "counts deaths, head it with its ages; if births, add --column NAME=births."
        )


def _is_rate(plan: Plan, column: int) -> bool:
    return meaning_of(plan.sheet.names[column]) in RATE_ROLES


def _before_childhood(plan: Plan, bounds: Bounds, log: Log) -> Bounds:
    """Leave out the ages after infancy, where the infants' own are split more finely."""
    ends = {end for _, end in bounds.values() if end <= INFANCY}
    older = [column for column, (start, _) in bounds.items() if start >= INFANCY]
    if not older or INFANCY not in ends or len(ends) < 2 or plan.options.until:
        return bounds
    names = listed(plan.sheet.names[column] for column in older)
    log.note(f"Deaths after infancy are of earlier births, and were not read: {names}.")
    return {column: ages for column, ages in bounds.items() if ages[1] <= INFANCY}


def _by_finest_group(
    plan: Plan, batch: Batch, bounds: Bounds, log: Log
) -> dict[tuple[float, float], pl.Series]:
    """Return the deaths between each age that a heading names and the next.

    Each column links the deaths before its two ages, so nested groups give the others by
    difference. A column whose ages are linked already must agree with the narrower ones.
    """
    ages = np.unique(list(bounds.values()))
    ages = ages[np.append(True, np.diff(ages) > SAME_AGE)]
    links = {c: tuple(np.searchsorted(ages, np.array(b) - SAME_AGE)) for c, b in bounds.items()}
    before = {0: pl.repeat(0.0, len(batch), eager=True)}
    left = sorted(links, key=lambda column: links[column][1] - links[column][0])
    used = []
    while usable := [c for c in left if (links[c][0] in before) != (links[c][1] in before)]:
        (first, last), counts = (
            links[usable[0]],
            plan.numbers.amounts(batch, usable[0], people=True),
        )
        if first in before:
            before[last] = before[first] + counts
        else:
            before[first] = before[last] - counts
        left.remove(usable[0])
        used.append(usable[0])
    for column in left:
        first, last = links[column]
        if first not in before or first >= last:
            known = max(place for place in before if place <= first)
            raise DataError(
                f"{batch.file}: the age groups overlap or leave a gap after "
                f"{SINCE_BIRTH.exact(ages[known])}, at the column {quoted(batch.names[column])}."
            )
        stated = plan.numbers.parse(batch, column, people=True)
        batch.refuse(
            column,
            (stated - (before[last] - before[first])).abs() > 1e-6,
            "overlaps other age groups, but is not their sum. Leave out one or the other with "
            "--column NAME=ignore.",
        )
    if left:
        names = listed(batch.names[column] for column in sorted(left))
        log.note(f"These columns add up others, and were not counted: {names}.")

    deaths = {}
    for place, (start, end) in enumerate(pairwise(map(float, ages))):
        deaths[start, end] = counts = (before[place + 1] - before[place]).round(9)
        if wider := [c for c in used if links[c][0] <= place < links[c][1] > links[c][0] + 1]:
            batch.refuse(wider[0], counts < 0, "is fewer deaths than in an age group inside it.")
            log.note(
                f"The deaths in {batch.names[wider[0]]} include those of a narrower age group, "
                "which are taken out of them."
            )
    return deaths


def _widest(bounds: Bounds) -> list[int]:
    """Return columns that follow one another from the youngest age, each as wide as can be."""
    chosen, age = [], min(start for start, _ in bounds.values())
    while found := [c for c, (a, b) in bounds.items() if abs(a - age) < SAME_AGE and b > a]:
        chosen.append(max(found, key=lambda column: bounds[column][1]))
        age = bounds[chosen[-1]][1]
    return chosen
