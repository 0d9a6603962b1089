"""The options of `neomort import` as the page's fields, and the page's request as a Reading."""

import re
from dataclasses import asdict, replace
from typing import Any

from neomort.analysis.question import Question
from neomort.errors import NeomortError, printable
from neomort.readers.options import AGES, PROMPTS, Options, Prompt
from neomort.web.pages.data.reading import Reading

MAX_FILES = 20
_MAX_TURNS = 10**6


# `breaks` belongs to the question, so Options does not declare it.
_FIELDS = PROMPTS | {"breaks": Prompt("", "A,B,C", AGES, "Age groups", "such as 0,1,7,28")}


def groups() -> list[tuple[str, list[dict[str, Any]]]]:
    """Return the titled groups of fields, as the browser draws them."""
    found: dict[str, list[dict[str, Any]]] = {}
    for name, prompt in _FIELDS.items():
        if prompt.group:
            found.setdefault(prompt.group, []).append({"name": name, **asdict(prompt)})
    return list(found.items())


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
