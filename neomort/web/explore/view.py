"""From a link to the nearest view that can be shown."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from neomort import selection
from neomort.ages import parse_age, write_age
from neomort.errors import ChoiceError, quoted
from neomort.exploration import Exploration, explore
from neomort.lifetable import LifeTable
from neomort.question import Question, spelt
from neomort.web.jobs import cached_fit, can_fit
from neomort.web.large_tables import with_fewer_factors
from neomort.web.links import mended, read_link, switch


@dataclass(frozen=True)
class ExploreView(Question):
    age: float | None = field(default=None, metadata=spelt(parse_age, write_age))
    pin: str | None = field(default=None, metadata=spelt(str))
    facets: bool = field(default=False, metadata=switch("facets"))


@dataclass(frozen=True)
class Opened:
    view: ExploreView  # with its bad choices dropped
    notices: list[str]
    seen: Exploration | None = None
    pinned: int | None = None
    problem: str = ""  # why there is nothing to see


def stratum_keys(table: LifeTable) -> list[str]:
    """How a link names each stratum."""
    return ["/".join(levels) for levels in table.strata.labels()]


def open_link(query: object) -> Opened:
    def build(view: ExploreView) -> Opened:
        table = selection.select(view)
        focus = table.breaks[0] if view.age is None else view.age
        selection.require_inside(table, np.array([focus]), "age")
        pinned = _pinned(view, table)
        return Opened(
            _shortest(view, table), notices, explore(view, table, focus, cached_fit), pinned
        )

    view, notices = read_link(
        ExploreView,
        query,
        unused={"method", "measure", "bootstrap", "posterior", "seed", "between", "from_", "to"},
    )
    view, opened = mended(with_fewer_factors(view, notices), notices, build)
    return Opened(view, notices, problem=opened) if isinstance(opened, str) else opened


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
        "by": whole.factors if can_fit(whole) else None,
        "ages": whole.ends,
        "model": selection.default_model(table),
        "timing": selection.default_timing(table),
        "age": table.breaks[0],
    }
    repeated: dict[str, Any] = {k: None for k, v in defaults.items() if getattr(view, k) == v}
    return replace(view, **repeated)
