"""From a link to the nearest view that can be shown."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from neomort import selection
from neomort.errors import ChoiceError, NeomortError, quoted
from neomort.exploration import Exploration, explore
from neomort.lifetable import LifeTable
from neomort.web.cache import cached_fit
from neomort.web.links import ExploreView, notice_for, read_link, without


@dataclass(frozen=True)
class Opened:
    view: ExploreView  # with its bad choices dropped
    notices: list[str]
    table: LifeTable | None = None
    seen: Exploration | None = None
    pinned: int | None = None
    problem: str = ""  # why there is nothing to see


def stratum_keys(table: LifeTable) -> list[str]:
    """How a link names each stratum."""
    return ["/".join(levels) for levels in table.strata.labels()]


def open_link(query: object) -> Opened:
    view, notices = read_link(ExploreView, query, unused={"method", "measure"})
    while True:
        table = None
        try:
            table = selection.select(view)
            focus = table.breaks[0] if view.age is None else view.age
            selection.require_inside(table, np.array([focus]), "age")
            pinned = _pinned(view, table)
            seen = explore(view, table, focus, cached_fit)
            return Opened(_shortest(view, table), notices, table, seen, pinned)
        except NeomortError as error:
            if not isinstance(error, ChoiceError) or (mended := without(view, error)) == view:
                return Opened(view, notices, table, problem=str(error))
            view = mended
            notices.append(notice_for(error))


def _pinned(view: ExploreView, table: LifeTable) -> int | None:
    if view.pin is None:
        return None
    keys = stratum_keys(table)
    if view.pin not in keys or len(keys) == 1:
        raise ChoiceError("pin", f"There is no stratum {quoted(view.pin)} to pin in this view.")
    return keys.index(view.pin)


def _shortest(view: ExploreView, table: LifeTable) -> ExploreView:
    """Without the choices that only repeat what the data would choose."""
    whole = selection.select(ExploreView(data=view.data))
    defaults = {
        "by": whole.factors,
        "ages": tuple(whole.breaks[[0, -1]]),
        "model": selection.default_model(table),
        "timing": selection.default_timing(table),
        "age": table.breaks[0],
    }
    repeated: dict[str, Any] = {k: None for k, v in defaults.items() if getattr(view, k) == v}
    return replace(view, **repeated)
