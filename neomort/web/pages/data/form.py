"""The options of `neomort import` as the page's fields, and the page's request as a Reading."""

import re
from dataclasses import dataclass, replace
from typing import Any

from neomort.analysis.question import Question
from neomort.errors import NeomortError, printable
from neomort.readers.options import CHOICES, Options
from neomort.web.pages.data.reading import Reading

MAX_FILES = 20
_MAX_TURNS = 10**6


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    default: str = ""  # in words; a field without one is a checkbox
    choices: tuple[str, ...] = ()


def _choice(name: str, label: str, default: str) -> Field:
    return Field(name, label, default, CHOICES[name])


# `column`, `cut`, `by` and `sheet` depend on the files, so the preview offers those.
GROUPS = {
    "Ages and deaths": (
        _choice("age_unit", "Unit of ages", "as labelled, or days"),
        _choice("age_kind", "Ages at death", "completed if whole"),
        Field("breaks", "Age groups", "such as 0,1,7,28"),
        Field("until", "End of follow-up", "days, or 2020-12-31"),
        Field("died", "Mark of a death", "such as 2, or all"),
        Field("births", "Births in all", "for a file of deaths"),
    ),
    "How the file was saved": (
        Field("header", "Column names", "if it has none: a,b,c"),
        _choice("decimal", "Decimal mark", "as the file shows"),
        _choice("dates", "Order of dates", "as the file shows"),
        Field("encoding", "Encoding", "such as cp1250"),
    ),
    "NCHS linked files": (
        Field("layout", "Layout", "such as nchs-2010"),
        Field("gestation", "Gestation", "last menstrual period", ("obstetric",)),
        Field("foreign_residents", "Keep foreign residents"),
    ),
}


class Malformed(NeomortError):
    def __init__(self) -> None:
        super().__init__("This is no request that the page makes. Reload it.")


def reading_in(draft: str, body: Any) -> Reading:
    try:
        files = tuple((file["id"], _file_name(file["name"])) for file in body["files"])
        given = dict(body["options"])
    except (KeyError, TypeError, ValueError):
        raise Malformed from None
    if not all(map(_is_plain, given.values())) or not all(isinstance(f, str) for f, _ in files):
        raise Malformed
    if not 0 < len(files) <= MAX_FILES:
        raise NeomortError(f"From 1 to {MAX_FILES} files are read together. Zip the others.")
    question = Question.read(by=given.pop("by", None), breaks=given.pop("breaks", None))
    options = replace(Options.read(**given), by=question.by, breaks=question.breaks)
    return Reading(draft, turn_in(body), files, options)


def turn_in(body: Any) -> int:
    turn = body.get("turn") if isinstance(body, dict) else None
    if type(turn) is not int or not 0 <= turn < _MAX_TURNS:
        raise Malformed
    return turn


def _is_plain(value: object) -> bool:
    if isinstance(value, dict):
        return all(isinstance(text, str) and text.isprintable() for text in value.values())
    return value is True or (isinstance(value, str) and value.isprintable())


def _file_name(name: str) -> str:
    return printable(re.split(r"[/\\]", name)[-1])[-120:] or "The file"
