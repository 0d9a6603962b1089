"""Reads the record layouts of layouts.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from neomort.errors import ChoiceError, quoted

MISSING, IMPLAUSIBLE = -1, -2


@dataclass(frozen=True, eq=False)
class Coding:
    width: int = 1
    range: tuple[int, int] | None = None
    add: int = 0
    levels: tuple[str, ...] = ()
    missing: str = ""
    blank: int = MISSING
    letters: bool = False

    def value_of(self, text: str) -> int:
        """Return the number that a code stands for, or the position of its level."""
        code = text.strip().upper().removesuffix(".0")
        is_number = code.isascii() and code.isdigit() and len(code) < 9
        code = str(int(code)) if is_number else code
        if code in ("", ".", "NA"):
            return self.blank
        if code in self.missing.split():
            return MISSING
        if self.range and is_number and self.range[0] <= int(code) <= self.range[1]:
            return int(code) + self.add
        for position, level in enumerate(self.levels):
            codes = tuple(level.split())
            if code in codes or (self.letters and code.startswith(codes)):
                return position
        return IMPLAUSIBLE


@dataclass(frozen=True)
class Field:
    start: int  # from 0
    width: int
    names: tuple[str, ...]
    coding: Coding = Coding()


@dataclass(frozen=True)
class Layout:
    years: range
    length: int
    items: Mapping[str, tuple[Field, ...]]
    link: tuple[Field, ...]  # the death's number and its year, where ages are in a file apart
    asks: Mapping[str, str]  # what an item covers, for those whose meaning changes


@cache
def _document() -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "layouts.toml").read_text(encoding="utf-8"))


def levels() -> dict[str, list[str]]:
    return _document()["levels"]


@cache
def layouts() -> list[Layout]:
    codings = {name: Coding(**given) for name, given in _document()["codings"].items()}
    found: list[Layout] = []
    for entry in _document()["layout"]:
        items = dict(found[-1].items) if "changes" in entry else {}
        for item, fields in entry.get("items", entry.get("changes")).items():
            items[item] = tuple(
                Field(first - 1, width, tuple(names), codings[coding])
                for first, width, coding, *names in fields
            )
        link = tuple(
            Field(at - 1, width, tuple(names)) for at, width, *names in entry.get("link", ())
        )
        asks = {**(found[-1].asks if found else {}), **entry.get("asks", {})}
        years = range(entry["years"][0], entry["years"][1] + 1)
        found.append(Layout(years, entry["length"], items, link, asks))
    return found


def layout_of(year: int) -> Layout | None:
    """Return the layout of a year's files. The last cohort's archive holds one more year."""
    if year == layouts()[-1].years.stop:
        return layouts()[-1]
    return next((layout for layout in layouts() if year in layout.years), None)


def layout_named(name: str) -> Layout:
    year = name.strip().lower().removeprefix("nchs-")
    if layout := layout_of(
        int(year) if year.isascii() and year.isdigit() and len(year) == 4 else 0
    ):
        return layout
    first, last = layouts()[0].years[0], layouts()[-1].years[-1]
    raise ChoiceError(
        "layout", f"Unknown layout {quoted(name)}. Choose from nchs-{first} to nchs-{last}."
    )
