"""Columns as factors: numbers cut into groups, spellings merged, levels put in order."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np
import polars as pl

from neomort.errors import ChoiceError, DataError, quoted, unknown
from neomort.lifetable import Strata
from neomort.lifetable.strata import MISSING
from neomort.readers.cuts import Groups
from neomort.readers.limits import MAX_CELLS, MAX_FACTORS, MAX_LABEL_LENGTH
from neomort.readers.log import Log, listed
from neomort.readers.numbers import Numbers
from neomort.readers.sheet import BLANKS, Batch, key_of, tidy
from neomort.readers.synonyms import RESERVED
from neomort.util.arrays import Indices


def factor_name(name: str) -> str:
    """Return a name that is fit for a link and for --by, and unlike any column of a result."""
    key = key_of(name)[:60] or "group"
    return f"{key}_group" if RESERVED.fullmatch(key) else key


@dataclass(frozen=True)
class Factor:
    name: str
    column: int
    order: Sequence[str] = ()
    groups: Groups | None = None

    @property
    def slot(self) -> str:
        """Return its column's name in the readers' own frames."""
        return f"factor:{self.name}"

    def levels(self, batch: Batch, numbers: Numbers, log: Log) -> pl.Series:
        cells = batch.cells[self.column]
        if not self.groups:
            why = f"is over {MAX_LABEL_LENGTH} characters, too long for a level. Leave it out."
            batch.refuse(self.column, cells.str.len_chars() > MAX_LABEL_LENGTH, why)
            return cells.alias(self.slot)
        values = numbers.parse(batch, self.column)
        if values.has_nulls():
            absent = batch.is_blank(self.column) | cells.str.contains(UNKNOWN)
            batch.refuse(self.column, values.is_null() & ~absent, "is not a number to group.")
        low, high = self.groups.possible
        if (odd := (values < low) | (values > high)).any():
            log.note(f"Values of {self.name} outside {low:g}-{high:g} count as missing.")
            values = values.set(odd.fill_null(False), None)
        found = np.searchsorted(self.groups.points, values.to_numpy(), side="right")
        names = pl.Series(self.slot, [*self.groups.names, MISSING])
        return names.gather(np.where(values.is_null().to_numpy(), len(names) - 1, found))


UNKNOWN = (
    r"(?i)unknown|not stated|not known|not specified|unspecified|missing|don't know|ignorad"
    r"|desconocid|no especificad|unlinked|unbekannt|inconnu|okänd|^unk$|^#n/a$"
)


def chosen(factors: Sequence[Factor], by: Sequence[str] | None) -> list[Factor]:
    """Return the factors that `by` names, in its order, or else all."""
    if by is not None:
        named = {factor.name: factor for factor in factors}
        for name in by:
            if factor_name(name) not in named:
                raise ChoiceError("by", unknown("factor", name, named), name)
        factors = [named[name] for name in dict.fromkeys(map(factor_name, by))]
    if len(factors) > MAX_FACTORS:
        raise ChoiceError(
            "by",
            f"There are {len(factors)} factors ({listed(f.name for f in factors)}), and a table "
            f"holds at most {MAX_FACTORS}. Name the ones to keep with --by.",
        )
    return list(factors)


def require_room(strata: int, intervals: int) -> None:
    if strata * intervals > MAX_CELLS:
        raise DataError(
            f"The table would have {strata:,} strata × {intervals:,} ages, and at most "
            f"{MAX_CELLS:,} cells are kept. Name fewer factors with --by, or fewer ages with "
            "--breaks."
        )


def strata_of(
    rows: pl.DataFrame, factors: Sequence[Factor], as_listed: bool = False
) -> tuple[Strata, Indices]:
    """Return the strata and each row's stratum. Levels are sorted, unless `as_listed`."""
    if not factors:
        return Strata.from_columns({}), np.zeros(len(rows), dtype=np.intp)
    labels = pl.DataFrame([_one_spelling(rows, factor.slot) for factor in factors])
    levels, codes = [], []
    for i, factor in enumerate(factors):
        found = labels[factor.slot].unique().to_list()
        order = factor.groups.names if factor.groups else factor.order
        if as_listed and not order and not all(map(_is_number, set(found) - {MISSING})):
            order = _listed_order(labels[:, : i + 1])
        levels.append(_in_order(found, order))
        numbered = {level: code for code, level in enumerate(levels[-1])}
        codes.append(labels[factor.slot].replace_strict(numbered, return_dtype=pl.Int32))
    frame = pl.DataFrame(codes)
    stratum = frame.select(pl.struct(pl.all()).rank("dense")).to_series().to_numpy() - 1
    first = np.unique(stratum, return_index=True)[1]
    names = tuple(factor.name for factor in factors)
    return Strata(names, tuple(levels), frame[first].to_numpy().astype(np.intp)), stratum.astype(
        np.intp
    )


def _one_spelling(rows: pl.DataFrame, slot: str) -> pl.Series:
    """Give levels that differ only in letter case or spacing their commonest spelling."""
    weight = pl.col("records").sum() if "records" in rows.columns else pl.len()
    counts = rows.group_by(slot, maintain_order=True).agg(weight.alias("count"))
    spellings: dict[str, str] = {}
    merged = {}
    for text in counts.sort("count", descending=True, maintain_order=True)[slot]:
        level = re.sub(r"^(-?\d+)\.0$", r"\1", tidy(text))
        is_blank = level.lower() in (*BLANKS, "#n/a")
        key = unicodedata.normalize("NFKC", level).casefold().rstrip(".")
        merged[text] = MISSING if is_blank else spellings.setdefault(key, level)
    return rows[slot].replace_strict(merged, return_dtype=pl.String)


def _listed_order(labels: pl.DataFrame) -> list[str]:
    """Return the order of the last column's levels, if every outer level has the same."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    rows = labels.unique(maintain_order=True).rows()
    for row in rows:
        sorter.add(row[-1])
    for earlier, later in pairwise(rows):
        if earlier[:-1] == later[:-1]:
            sorter.add(later[-1], earlier[-1])
    try:
        return list(sorter.static_order())
    except CycleError:
        return []


def _is_number(level: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", level))


def _in_order(levels: list[str], order: Sequence[str]) -> tuple[str, ...]:
    places = {tidy(level).casefold(): place for place, level in enumerate(order)}

    def natural(level: str) -> tuple[object, ...]:
        bound = re.sub(r"^[<>≤≥]=?\s*(?=[0-9])", "", level.casefold())
        parts = re.split(r"((?:^-)?[0-9]+(?:\.[0-9]+)?)", bound)
        pieces = [float(part) if i % 2 else part for i, part in enumerate(parts)]
        side = -1 if level.startswith(("<", "≤")) else int(level.startswith((">", "≥")))
        place = places.get(level.casefold(), len(places))
        return level == MISSING, place, pieces[:2], side, pieces, level

    return tuple(sorted(levels, key=natural))


def name_of(strata: Strata, stratum: int) -> str:
    levels = strata.take(np.array([stratum])).labels()[0]
    return quoted(" / ".join(levels)) if levels else "the table"
