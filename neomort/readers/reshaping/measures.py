"""Tables with a row for each measure: deaths in one, and survivors or a rate in the next."""

import re

import polars as pl

from neomort.errors import DataError
from neomort.readers.headings import (
    RATE_ROLES,
    age_column,
    is_numeric,
    meaning_of,
    split_heading,
    total_columns,
    value_columns,
)
from neomort.readers.log import listed
from neomort.readers.options import Options
from neomort.readers.reshaping.held import Column, Held
from neomort.readers.sheet import Sheet, key_of
from neomort.readers.synonyms import letter_in_words

_MAX_MEASURES = 20
_SYMBOL = re.compile(r"^n?([A-Za-z])x\b|\(n?([A-Za-z])x\)$")
_EUROSTAT = {"DEATHRATE": "mx", "PROBDEATH": "qx", "SURVIVORS": "lx", "NUMBERDYING": "dx"}
_EUROSTAT |= {"PYLIVED": "Lx", "TOTPYLIVED": "Tx", "LIFEXP": "ex", "PROBSURV": "px"}
_SHARE = re.compile(r"(?i)percent|proportion|%")
_NAMES = {"person_years": "population", "survivors": "lx"}


def measures_in_columns(sheet: Sheet, options: Options) -> Sheet:
    """Give each measure its own column. Pooling them as a factor would add them up."""
    if (age := age_column(sheet, options)) is None:
        return sheet
    free = [c for c in range(len(sheet.names)) if c != age]
    across = [c for c in free if split_heading(sheet.names[c])[1] and is_numeric(sheet, c)]
    values = across or value_columns(sheet, free, Options())
    spare = total_columns(sheet, free) if across else []
    given = set(map(sheet.find, options.column))
    labels = [c for c in free if c not in (*values, *spare)]
    if not values:
        return sheet
    measure = next((c for c in labels if c not in given and _holds_measures(sheet, c)), None)
    if measure is None:
        return sheet

    held = Held.of(sheet)
    frame = pl.DataFrame({str(c): cells for c, (_, cells) in enumerate(held.columns)})
    frame, kind = frame.with_columns(row=held.rows), pl.col(str(measure))
    levels = frame[str(measure)].unique(maintain_order=True).to_list()
    names = {level: name for level in levels if (name := _name_of(level))}
    if len(set(names.values())) < len(names):
        return sheet  # two kinds of deaths, say, which the reading then refuses
    keys = [str(c) for c in sorted([age, *labels]) if not _follows(frame, str(c), str(measure))]
    is_known = frame[str(measure)].is_in(list(names))
    held.log.set_aside(sheet.file, held.rows.filter(~is_known), "a measure that is not needed")
    frame = frame.filter(is_known)
    if len(twice := frame.filter(~pl.struct(*keys, kind).is_first_distinct())):
        raise DataError(f"{sheet.file}, row {twice['row'][0]}: this row comes a second time.")
    wanted = {
        f"{sheet.names[c]} {name}" if across else name: pl.col(str(c)).filter(kind == level).first()
        for c in values
        for level, name in names.items()
    }
    found = frame.group_by(keys, maintain_order=True).agg(
        pl.col("row").first(), *(cells.alias(f":{name}") for name, cells in wanted.items())
    )
    columns: list[Column] = [(sheet.names[int(key)], found[key]) for key in keys]
    columns += [(name, found[f":{name}"]) for name in wanted]
    held.log.note(
        f"Each level of {sheet.names[measure]} is read as a column: {listed(names.values())}."
    )
    return held.sheet(columns, found["row"])


def _follows(frame: pl.DataFrame, column: str, measure: str) -> bool:
    """Say whether a column changes with the measure alone, as its unit does."""
    pairs = frame.n_unique(list({column, measure}))
    return pairs == frame[measure].n_unique() and frame[column].n_unique() > 1


def _holds_measures(sheet: Sheet, column: int) -> bool:
    """Say whether most levels name a measure. A few causes of death may sound like one."""
    levels = sheet.sample(column).unique()
    names = [name for name in map(_name_of, levels.head(_MAX_MEASURES)) if name]
    return len(set(names)) > 1 and 3 * len(names) >= 2 * len(levels)


def _name_of(level: str) -> str:
    """Return the usual name of a measure's column, or nothing if the level is no measure."""
    if level in _EUROSTAT:
        return _EUROSTAT[level]
    if symbol := _SYMBOL.search(level):
        return f"{(symbol[1] or symbol[2]).replace('M', 'm')}x"
    if letter := letter_in_words(key_of(level)):
        return f"{letter}x"
    if _SHARE.search(level):
        return "percent"
    if key_of(level) in ("number", "nr", "count"):
        return "value"
    meaning = meaning_of(level) or ""
    if meaning in RATE_ROLES:  # its own words may say what it is per
        return level
    return _NAMES.get(meaning, meaning)
