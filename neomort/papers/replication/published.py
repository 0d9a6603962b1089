"""The printed numbers, kept as text so that their last digit is known."""

import tomllib
from decimal import Decimal
from pathlib import Path

import pandas as pd

_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
PAPERS: dict[str, str] = _TABLES.pop("papers")


def printed(exhibit: str) -> pd.DataFrame:
    rows = dict(_TABLES.get(exhibit, {"columns": []}))
    columns = rows.pop("columns")
    return pd.DataFrame([cells.split() for cells in rows.values()], list(rows), columns)


def value_of(text: str) -> float:
    return float(text.replace(",", ""))


def last_digit(text: str) -> float:
    """One unit of it."""
    return 10.0 ** int(Decimal(text.replace(",", "")).as_tuple().exponent)
