"""What the pickers offer and show for a view."""

from typing import Any

from neomort import selection
from neomort.ages import write_age
from neomort.lifetable import LifeTable
from neomort.question import write_levels
from neomort.web.components import factor_words, options
from neomort.web.explore.view import Opened, stratum_keys

NAMES = "data", "by", "where", "ages", "model", "timing", "pin", "facets"
CHANGING_OPTIONS = "by", "where", "ages", "pin"

_DAY_RANGES = (0, 7), (0, 14), (0, 28), (1, 28), (7, 28), (0, 91), (1, 365), (7, 365), (30, 365)
_WEEK_RANGES = (23, 37), (23, 48), (37, 90), (48, 90)


def values(opened: Opened, whole: LifeTable) -> dict[str, Any]:
    view, table = opened.view, opened.table or whole
    return {
        "data": view.data,
        "by": list(table.factors if opened.table or view.by is None else view.by),
        "where": write_levels(view.where),
        "ages": table.span,
        "model": view.model or selection.default_model(table),
        "timing": view.timing or selection.default_timing(table),
        "pin": view.pin,
        "facets": ["on"] * view.facets,
    }


def offers(opened: Opened, whole: LifeTable) -> dict[str, list[dict[str, str]]]:
    strata, table = whole.strata, opened.table or whole
    levels = {
        f"{factor}={level}": f"{factor_words(factor)}: {level}"
        for factor, names in zip(strata.factors, strata.levels, strict=True)
        for level in names
    }
    # A link may spell a level in another letter case.
    levels |= {text: text for text in write_levels(opened.view.where) if text not in levels}
    pins = zip(stratum_keys(table), table.strata.labels(), strict=True)
    return {
        "by": options({factor: factor_words(factor) for factor in strata.factors}),
        "where": options(levels),
        "ages": options(_age_ranges(whole, table)),
        "pin": options({key: " · ".join(names) for key, names in pins if len(table.strata) > 1}),
    }


def _age_ranges(whole: LifeTable, table: LifeTable) -> dict[str, str]:
    usual = _WEEK_RANGES if whole.scale.origin else _DAY_RANGES
    ranges = [tuple(whole.breaks[[0, -1]]), *usual, tuple(table.breaks[[0, -1]])]
    return {
        f"{write_age(start)}-{write_age(end)}": whole.scale.interval(start, end).capitalize()
        for start, end in ranges
        if end <= whole.breaks[-1]
    }
