"""What the two forms of an NCHS file have in common: batches of coded fields."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from neomort.readers.log import Log
from neomort.readers.nchs.layouts import Field, Layout
from neomort.util.arrays import Indices


@dataclass(frozen=True)
class Coded:
    """One field of many records: each record's code, and the text that a code stands for."""

    place: str
    codes: Indices
    text: Callable[[int], str]


@dataclass(frozen=True)
class Records:
    rows: Indices
    coded: Callable[[Field], list[Coded]]  # several for a run of fields; none if it is absent
    number: Callable[[Field], Indices]  # 0 where it is blank


@dataclass(frozen=True)
class LinkedFile:
    name: str
    layout: Layout
    is_numerator: bool  # deaths alone
    batches: Callable[[Sequence[Field], Log], Iterator[Records]]
