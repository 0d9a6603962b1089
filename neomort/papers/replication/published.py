"""The printed numbers, kept as text so that their last digit is known."""

import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

import pandas as pd


def _read(file: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(file).read_text(encoding="utf-8"))


_TABLES = _read("published.toml") | _read("published_draft.toml")
_CORRECTIONS = _read("corrections.toml")
PAPERS: dict[str, str] = _TABLES.pop("papers")


def printed(exhibit: str) -> pd.DataFrame:
    """Return an exhibit's numbers as text. An illegible one is missing."""
    return _frame(_TABLES.get(exhibit))


def corrected(exhibit: str) -> dict[tuple[str, str], str]:
    """Return the numbers that we put in place of printed ones, by row and column."""
    return dict(_frame(_CORRECTIONS.get(exhibit)).stack().dropna().items())


def _frame(table: dict[str, Any] | None) -> pd.DataFrame:
    rows = dict(table or {"columns": []})
    columns = rows.pop("columns")
    frame = pd.DataFrame([cells.split() for cells in rows.values()], list(rows), columns)
    return frame.where(frame != "?")


def draft_births(factor: str) -> dict[str, float]:
    """Return the births that the draft's Table 1 prints for each level of a covariate."""
    births = printed("selection-draft-table-1")["births"]
    return {
        row.removeprefix(f"{factor}: "): value_of(text)
        for row, text in births.items()
        if row.startswith(f"{factor}: ")
    }


def value_of(text: str) -> float:
    return float(text.replace(",", ""))


def last_digit(text: str) -> float:
    """Return one unit of the number's last printed digit."""
    return 10.0 ** int(Decimal(text.replace(",", "")).as_tuple().exponent)
