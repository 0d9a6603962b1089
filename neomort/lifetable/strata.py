"""Which level of each factor every stratum has."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from neomort.errors import ChoiceError, DataError, quoted, unknown
from neomort.util.arrays import Indices, Mask
from neomort.util.options import items

MISSING = "(Missing)"

Levels = tuple[tuple[str, str], ...]  # (factor, level) pairs
# As people type them: "sex,apgar" or a list; "apgar=9", a list of those, or {"apgar": [9, 10]}.
Factors = str | Iterable[str]
Where = str | Iterable[str] | Iterable[tuple[str, object]] | Mapping[str, object]


def is_missing(level: str) -> bool:
    """Tell whether a level stands for values that are not known."""
    return level.casefold() in ("(missing)", "missing", "unknown", "not stated")


def read_factors(value: Any) -> tuple[str, ...]:
    names = tuple(map(str, items(value)))
    return () if names in (("none",), ("None",)) else names


def read_levels(value: Any) -> Levels:
    """Read the levels to keep, from a mapping, or from texts or pairs that may name several."""
    pairs = []
    for item in value.items() if isinstance(value, Mapping) else _listed(value):
        pair = [part.strip() for part in item.split("=", 1)] if isinstance(item, str) else item
        if len(pair) != 2:
            raise ValueError(f"{quoted(item)} names no level. Write factor=level, as in apgar=9.")
        factor, levels = pair
        if not (levels := _listed(levels)):
            raise ValueError("The selection is empty: a factor has no level to keep.")
        pairs += [(str(factor), str(level)) for level in levels]
    return tuple(dict.fromkeys(pairs))


def _listed(value: Any) -> list[Any]:
    """Return a list's items, or a lone value as a list. A level may have commas in its name."""
    return [value] if isinstance(value, str) else items(value)


def write_levels(levels: Levels) -> list[str]:
    return [f"{factor}={level}" for factor, level in levels]


@dataclass(frozen=True, eq=False)
class Strata:
    factors: tuple[str, ...]
    levels: tuple[tuple[str, ...], ...]  # for each factor, in their natural order
    codes: Indices  # strata × factors: positions in `levels`

    @classmethod
    def from_columns(cls, columns: Mapping[str, Iterable[object]]) -> Self:
        """Make strata whose levels keep a categorical column's order, or else that of the rows."""
        series = [pd.Series(column) for column in columns.values()]
        if len({len(column) for column in series}) > 1:
            raise DataError(
                "Every factor needs one level for each stratum, but their counts differ."
            )
        coded = [
            pd.factorize(column, sort=column.dtype == "category", use_na_sentinel=False)
            for column in series
        ]
        levels = tuple(
            tuple(MISSING if pd.isna(name) else str(name) for name in names) for _, names in coded
        )
        codes = np.column_stack([c for c, _ in coded]) if coded else np.empty((1, 0))
        return cls(tuple(columns), levels, codes.astype(np.intp))

    def __len__(self) -> int:
        return len(self.codes)

    def labels(self) -> list[tuple[str, ...]]:
        return [
            tuple(names[code] for names, code in zip(self.levels, row, strict=True))
            for row in self.codes.tolist()
        ]

    def to_frame(self, repeat: int = 1) -> pd.DataFrame:
        """Return one column for each factor, and `repeat` rows for each stratum."""
        codes = np.repeat(self.codes, repeat, axis=0)
        columns = {
            factor: pd.Categorical.from_codes(codes[:, i], self.levels[i], ordered=True)
            for i, factor in enumerate(self.factors)
        }
        return pd.DataFrame(columns, index=range(len(codes)))

    def take(self, rows: Mask | Indices) -> "Strata":
        return Strata(self.factors, self.levels, self.codes[rows])

    def without_unused_levels(self) -> "Strata":
        found = [np.unique(column, return_inverse=True) for column in self.codes.T]
        levels = (
            tuple(own[i] for i in used) for own, (used, _) in zip(self.levels, found, strict=True)
        )
        codes = np.column_stack([codes for _, codes in found]) if found else self.codes
        return Strata(self.factors, tuple(levels), codes)

    def matching(self, where: Iterable[tuple[str, str]], option: str = "where") -> Mask:
        """Mark the strata that have, for every factor named, one of the levels named."""
        wanted: dict[int, list[int]] = {}
        for factor, level in where:
            column = _find(self.factors, factor)
            if column is None:
                raise ChoiceError(option, unknown("factor", factor, self.factors), (factor, level))
            code = _find(self.levels[column], level)
            if code is None:
                message = unknown(f"{self.factors[column]} level", level, self.levels[column])
                raise ChoiceError(option, message, (factor, level))
            wanted.setdefault(column, []).append(code)
        keep = np.ones(len(self), dtype=bool)
        for column, codes in wanted.items():
            keep &= np.isin(self.codes[:, column], codes)
        return keep

    def grouped(self, by: Sequence[str]) -> tuple["Strata", Indices]:
        """Return the coarser strata that `by` defines, sorted, and the one that each joins."""
        columns: list[int] = []
        for factor in by:
            column = _find(self.factors, factor)
            if column is None:
                raise ChoiceError("by", unknown("factor", factor, self.factors), factor)
            if column in columns:
                raise ChoiceError("by", f"The factor {factor!r} is named twice. Name it once.")
            columns.append(column)
        codes, groups = np.unique(self.codes[:, columns], axis=0, return_inverse=True)
        factors = tuple(self.factors[column] for column in columns)
        levels = tuple(self.levels[column] for column in columns)
        return Strata(factors, levels, codes), groups.reshape(-1)


def _find(names: tuple[str, ...], name: str) -> int | None:
    """Return the position of a name, or else of the only one that differs from it in spelling."""
    if name in names:
        return names.index(name)
    alike = [i for i, known in enumerate(names) if _folded(known) == _folded(name)]
    return alike[0] if len(alike) == 1 else None


def _folded(name: str) -> str:
    # A column of whole numbers turns to floats in pandas as soon as one is missing.
    return name.strip().casefold().replace(" ", "_").removesuffix(".0")
