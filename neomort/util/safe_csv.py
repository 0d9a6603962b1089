"""CSV that a spreadsheet opens without running any of it, and that reads back as it was."""

import re

import pandas as pd

# A spreadsheet takes these for the start of a formula. Text that already has the guarding
# apostrophe gets another, so that the guard can always be taken off again.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
# A signed number can run nothing, whichever marks it has: -2.3e-3, -1,234.5, -0,5 or -90.4%.
_NUMBER = re.compile(r"[+-](\d+([.,]\d+)*\.?|[.,]\d+)([eE][+-]?\d+)?%?", re.ASCII)


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def safe_csv(frame: pd.DataFrame) -> str:
    """Return the frame as CSV, with numbers at full precision and formulas guarded."""

    def cell(value: object) -> object:
        return guarded(value) if isinstance(value, str) else value

    safe = frame.copy()
    for name, column in frame.items():
        if not pd.api.types.is_numeric_dtype(column):
            safe[name] = column.map(cell)
    return safe.rename(columns=cell).to_csv(index=False, lineterminator="\n")
