"""Ages across the columns, where those hold no deaths in labelled groups."""

from itertools import pairwise

from neomort.readers.age_labels import read_label
from neomort.readers.headings import age_column, given_meaning, stated_meaning, total_columns
from neomort.readers.options import Options
from neomort.readers.reshaping.held import Held, Part
from neomort.readers.sheet import Sheet
from neomort.readers.synonyms import is_year, role_named

_MIN_AGES = 3


def ages_in_rows(sheet: Sheet, options: Options) -> Sheet:
    """Give each age a row, in a population or survivors, or where headings only start a group."""
    given = set(map(sheet.find, options.column))
    labels = {
        column: label
        for column, name in enumerate(sheet.names)
        if name[:1].isdigit() or column
        if column not in given and not is_year(name.lstrip("xXyY")) and (label := read_label(name))
    }
    if len(labels) < _MIN_AGES or age_column(sheet, options) is not None:
        return sheet
    singles = [label for label in labels.values() if label.kind == "single" and not label.low_unit]
    are_starts = len(singles) >= len(labels) - 1 and any(
        later.low - earlier.low > 1 for earlier, later in pairwise(singles)
    )
    has_births = any(role_named(key) == "births" for key in sheet.keys)
    meaning = (given_meaning if has_births else stated_meaning)(sheet, options)
    if not (are_starts or meaning in ("person_years", "survivors")):
        return sheet

    held = Held.of(sheet)
    others = [c for c in range(len(sheet.names)) if c not in labels]
    shared = [c for c in others if c not in total_columns(sheet, others)]
    age = "age_start" if are_starts else "age"
    value = "deaths" if has_births and not meaning else "value"
    parts: list[Part] = [{age: sheet.names[c], value: held.columns[c][1]} for c in labels]
    return held.stacked(shared, parts)
