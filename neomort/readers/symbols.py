"""The columns of a published life table, in which d(x) is not D(x), nor l(x) L(x)."""

import re

import numpy as np
import polars as pl

from neomort.readers.numbers import Numbers
from neomort.readers.sheet import Sheet, key_of
from neomort.readers.synonyms import letter_in_words, role_named

RADIXES = 1, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000
_SYMBOL = re.compile(r"(?:.*[._ ])?(?:n|[0-9]{1,2})?_?([A-Za-z])[_ ]?\(?[xX](?:, ?n)?\)?")
_PEOPLE = "person_years", "exposure"
_OLDEST_EXPECTANCY = 200  # a larger Ex is an exposure


def letter_of(name: str) -> str:
    """Return the letter of a name such as nqx, l(x) or aa.nDx, or else nothing."""
    match = _SYMBOL.fullmatch(name)
    return letter_in_words(key_of(name)) or (match[1] if match else "")


def published_roles(sheet: Sheet, free: list[int], decimal: str | None) -> dict[int, str]:
    """Return the roles of the symbols in a table that has one column of survivors."""
    letters = {column: letter for column in free if (letter := letter_of(sheet.names[column]))}
    named = {column: role_named(sheet.keys[column]) for column in free}
    ls = [c for c in free if letters.get(c) in ("l", "L") or named[c] == "survivors"]
    deaths = [c for c in free if letters.get(c) in ("d", "D") or named[c] == "deaths"]
    if len(ls) == 2 and letters.get(ls[0]) == "L" != letters.get(ls[1], "l"):
        ls.reverse()
    is_doubled = len({letters.get(c, c) for c in deaths}) < len(deaths)
    if not 0 < len(ls) <= 2 or is_doubled or named[ls[0]] != "survivors":
        return {}
    symbols = sorted({*letters, *ls, *deaths, *(c for c in free if named[c] in _PEOPLE)})
    numbers = Numbers.of(sheet, symbols, decimal)
    values = {column: numbers.loosely(sheet.head.cells[column]) for column in symbols}
    survivors = values[ls[0]]
    if len(ls) == 2 and letters.get(ls[1]) != "L" and values[ls[1]][0] == survivors[0]:
        return {}  # two groups side by side

    roles = {
        column: "ignore" for column in letters if sheet.keys[column] not in ("nx", "cx", "ncx")
    }
    roles |= dict.fromkeys([*deaths, *ls], "ignore")
    own = [column for column in deaths if _falls_by(survivors, values[column])]
    # Actuaries' D(x) is the survivors, discounted.
    counted = [c for c in deaths if c not in own and values[c][0] != survivors[0]]
    people = [
        c
        for c in symbols
        if c not in ls and _is_population(values[c], letters.get(c, ""), named[c])
    ]
    if survivors[0] in RADIXES and counted and people:  # the counts that it was made from
        return roles | {counted[0]: "deaths", people[0]: "person_years"}

    roles[ls[0]] = "survivors"
    if own:
        roles |= {c: "ignore" for c, letter in letters.items() if letter == "N"}
    if own or counted:
        roles[(own or counted)[0]] = "deaths"
    if len(ls) == 2:
        roles[ls[1]] = "exposure"
    elif lived := [column for column, letter in letters.items() if letter == "a"]:
        is_annuity = any(letter in "ADM" for letter in letters.values()) and len(deaths) > 1
        roles[lived[0]] = "ignore" if is_annuity else "ax"
    return roles


def _falls_by(survivors: pl.Series, deaths: pl.Series) -> bool:
    """Say whether most deaths are the fall in survivors to the next row, give or take rounding."""
    alive, dying = survivors.to_numpy(), deaths.to_numpy()[:-1]
    fall = alive[:-1] - alive[1:]
    rounding = 1.5 if (survivors > 1).any() else 1.5e-5
    fits = np.abs(fall - dying) <= rounding
    return bool(2 * fits[fall > 0].sum() > (fall > 0).sum())


def _is_population(values: pl.Series, letter: str, role: str | None) -> bool:
    if letter:
        return letter in "NKPE" and (values > _OLDEST_EXPECTANCY).any()
    return role in _PEOPLE
