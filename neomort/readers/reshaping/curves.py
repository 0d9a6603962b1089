"""Kaplan-Meier tables, whose times are those of events and not the starts of age groups."""

import polars as pl

from neomort.errors import DataError
from neomort.readers.numbers import loosely
from neomort.readers.options import Options
from neomort.readers.reshaping.held import Held, Part
from neomort.readers.sheet import Sheet

_NEEDED = "time", "n_risk", "n_event"
_GROUPS = "strata", "group", "sex"


def curve_as_records(sheet: Sheet, options: Options) -> Sheet:
    """Read R's `survfit` table as a weighted record for its deaths, and one for its censored."""
    if not set(_NEEDED) <= set(sheet.keys) or options.column:
        return sheet
    held = Held.of(sheet)
    cells = {key: own for key, (_, own) in zip(sheet.keys, held.columns, strict=True)}
    groups = [column for column, key in enumerate(sheet.keys) if key in _GROUPS]
    at_risk, deaths = loosely(cells["n_risk"]), loosely(cells["n_event"])
    lost = loosely(cells["n_censor"]) if "n_censor" in cells else deaths * 0
    frame = pl.DataFrame({"all": 0, **{f"{c}": held.columns[c][1] for c in groups}, "n": at_risk})
    following = frame.select(pl.col("n").shift(-1, fill_value=0).over(frame.columns[:-1]))["n"]
    if not (at_risk - deaths - lost - following).abs().lt(1e-6).fill_null(False).all():
        raise DataError(
            f"{sheet.file} is a Kaplan-Meier table that does not say when everyone at risk left. "
            "Give the records that it was made from; or, only if its times are the starts of age "
            "groups, add --column time=age."
        )
    held.log.note(f"{sheet.file} is a Kaplan-Meier table, so its times are ages at exit.")
    parts: list[Part] = [
        {"time": cells["time"], "died": died, "frequency": counts.cast(pl.String)}
        for died, counts in (("1", deaths), ("0", lost))
    ]
    return held.stacked(groups, parts)
