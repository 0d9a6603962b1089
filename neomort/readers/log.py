"""What the readers set aside and assume, gathered for the receipt."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from neomort.lifetable import LifeTable, Receipt
from neomort.util.arrays import Indices

_MAX_RUNS_LISTED = 12


@dataclass
class _Rows:
    count: int = 0
    runs: list[list[int]] = field(default_factory=list)
    listed: int = 0

    def add(self, rows: Indices) -> None:
        self.count += len(rows)
        ends = np.append(np.flatnonzero(np.diff(rows) != 1) + 1, len(rows))[: _MAX_RUNS_LISTED + 1]
        for start, end in pairwise([0, *ends.tolist()]):
            if self.runs and self.runs[-1][1] == rows[start] - 1:
                self.runs[-1][1] = int(rows[end - 1])
            elif len(self.runs) < _MAX_RUNS_LISTED:
                self.runs.append([int(rows[start]), int(rows[end - 1])])
            else:
                return
            self.listed += end - start

    def __str__(self) -> str:
        runs = ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in self.runs)
        more = f" and {self.count - self.listed:,} more" if self.count > self.listed else ""
        return f"row {runs}" if self.count == 1 else f"{self.count:,} rows ({runs}{more})"


class Log:
    def __init__(self) -> None:
        self._rows: dict[tuple[str, str], _Rows] = {}
        self._notes: dict[str, None] = {}
        self._warnings: dict[str, None] = {}
        self.assumed_end: float | None = None  # of a last age group that has none

    def set_aside(self, file: str, rows: ArrayLike, reason: str) -> None:
        if len(numbers := np.asarray(rows, dtype=np.intp)):
            self._rows.setdefault((file, reason), _Rows()).add(numbers)

    def add(self, other: "Log") -> None:
        """Take over what another log has gathered."""
        self._rows |= deepcopy(other._rows)
        self._notes |= other._notes
        self._warnings |= other._warnings

    def note(self, text: str) -> None:
        """Record a routine convention."""
        self._notes[text] = None

    def warn(self, text: str) -> None:
        """Record something that may make the numbers wrong."""
        self._warnings[text] = None

    def receipt(self, table: LifeTable, files: list[str], shape: str, columns: str) -> Receipt:
        by = f", by {', '.join(table.factors)}" if table.factors else ""
        first, last = map(table.scale.exact, table.ends)
        facts = {
            "Read": ", ".join(files),
            "Shape": shape,
            "Columns": columns,
            "Births": amount(table.births.sum()),
            "Deaths": amount(table.deaths.sum()),
            "Exposure": f"{amount(table.exposure.sum())} person-days",
            "Strata": f"{len(table.strata):,}{by}",
            "Ages": f"{first} to {last}, in {counted(len(table.starts), 'interval')}",
        }
        set_aside = [
            f"{rows}{f' of {file}' if len(files) > 1 else ''}: {reason}"
            for (file, reason), rows in self._rows.items()
        ]
        facts = {name: text for name, text in facts.items() if text}
        return Receipt(facts, set_aside, list(self._notes), list(self._warnings))


def amount(count: float) -> str:
    return f"{count:,.2f}".removesuffix(".00")


def counted(count: float, noun: str) -> str:
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
