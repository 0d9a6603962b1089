"""Life tables side by side, one for each sex or year."""

import re

from neomort.readers.headings import BOTH, RATE_ROLES, SEXES
from neomort.readers.number_words import without_accents
from neomort.readers.options import Options
from neomort.readers.reshaping.held import Held
from neomort.readers.sheet import Sheet, key_of
from neomort.readers.synonyms import is_year, role_named

_SEX = re.compile(rf"{SEXES}|{BOTH}")
Levels = tuple[tuple[str, str], ...]  # each factor's name and level


def blocks_stacked(sheet: Sheet, options: Options) -> Sheet:
    """Put `Males lx, Males dx, Females lx, Females dx` one below the other."""
    given = set(map(sheet.find, options.column))
    blocks: dict[Levels, dict[str, int]] = {}
    for column, name in enumerate(sheet.names):
        levels, rest = _split(name)
        if levels and rest and column not in given:
            blocks.setdefault(levels, {})[rest] = column
    blocks = {levels: own for levels, own in blocks.items() if len(own) > 1}
    shapes = {(tuple(dict(levels)), frozenset(own)) for levels, own in blocks.items()}
    if len(blocks) < 2 or len(shapes) > 1:
        return sheet
    ((factors, rests),) = shapes
    is_published = any(role_named(key_of(rest)) in ("survivors", *RATE_ROLES) for rest in rests)
    if not is_published or set(factors) & set(sheet.keys):
        return sheet

    held = Held.of(sheet)
    used = {column for own in blocks.values() for column in own.values()}
    shared = [
        c for c, (_, cells) in enumerate(held.columns) if c not in used and (cells != "").any()
    ]
    held.log.note(f"{sheet.file} has a table for each {' and '.join(factors)}, side by side.")
    return held.stacked(
        shared,
        [
            {**dict(levels), **{rest: held.columns[column][1] for rest, column in own.items()}}
            for levels, own in blocks.items()
        ],
    )


def _split(name: str) -> tuple[Levels, str]:
    """Return the sex and year at either end of a name, and the rest in its own letter case."""
    words, levels = re.split(r"[\s_.]+", re.sub(r"(?i)both[ _]sexes", "Both", name)), {}
    for end in 0, 0, -1, -1:
        word = words[end].strip("(),:") if words else ""
        if is_year(word) and "year" not in levels:
            levels["year"] = word
        elif _SEX.fullmatch(without_accents(word.lower())) and "sex" not in levels:
            levels["sex"] = word
        else:
            continue
        del words[end]
    return tuple(sorted(levels.items())), " ".join(words)
