"""Whether each child died, from the words and codes that people use."""

import re

import polars as pl

from neomort.errors import quoted
from neomort.readers.factors import UNKNOWN
from neomort.readers.log import Log, listed
from neomort.readers.plan import Plan
from neomort.readers.sheet import BLANKS, Batch

_YES = {"1", "yes", "y", "true", "t", "ja", "oui", "sim", "si", "sí", "wahr"}
_NO = {"0", "no", "n", "false", "f", "nein", "non", "não", "falsch"}
_DEAD = {"dead", "died", "death", "deceased", "event"}
_LIVING = {"alive", "living", "censored", "survived", "survivor", "lost"}


def _word(text: str) -> str:
    return text.casefold().removesuffix(".0").removesuffix(",0")


def _is_unknown(text: str) -> bool:
    return text.lower() in BLANKS or bool(re.search(UNKNOWN, text))


def note_outcomes(plan: Plan, column: int, log: Log) -> None:
    """List the values that --died leaves to survivors, since one may be a misspelt death."""
    meant = {_word(value) for value in plan.options.died}
    values = plan.sheet.sample(column).unique(maintain_order=True)
    if meant and (others := [quoted(value) for value in values if _word(value) not in meant]):
        log.note(f"In {plan.sheet.names[column]}, these mark survivors: {listed(others)}.")


def deaths_in(plan: Plan, batch: Batch, column: int) -> pl.Series:
    """Return who died, from the column that says so or that says who is alive."""
    says_died = plan.roles[column] == "died"
    meant = {_word(value) for value in plan.options.died}

    is_cnsr = not says_died and plan.sheet.keys[column] == "cnsr"

    def died(text: str) -> bool | None:
        word = _word(text)
        if meant:
            return word in meant
        if is_cnsr and word.isdecimal():  # clinical trials number the reasons for censoring
            return not int(word)
        if word in _DEAD | _LIVING:
            return word in _DEAD
        return (word in _YES) == says_died if word in _YES | _NO else None

    found = batch.mapped(column, died, pl.Boolean)
    unknown = batch.mapped(column, _is_unknown, pl.Boolean)
    batch.refuse(column, unknown, "does not say whether the child died.")
    batch.refuse(
        column,
        found.is_null(),
        "means neither death nor survival. Name the values that mean death, as in --died 2; or "
        f"if this column counts deaths, add --column {batch.names[column]}=deaths.",
    )
    return found
