"""From a link to the nearest view that can be shown."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from neomort.analysis.overview import Exploration, explore
from neomort.analysis.question import Question
from neomort.analysis.tables import default_model, default_timing, require_inside, select
from neomort.errors import ChoiceError, quoted
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import parse_age, write_age
from neomort.util.options import spelling
from neomort.web.jobs import cached_fit, can_fit
from neomort.web.state.links import drop_invalid, read_link, switch
from neomort.web.ui.large_tables import with_fewer_factors


@dataclass(frozen=True)
class ExploreView(Question):
    age: float | None = field(default=None, metadata=spelling(parse_age, write_age))
    pin: str | None = field(default=None, metadata=spelling(str))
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
        table = select(view)
        focus = table.breaks[0] if view.age is None else view.age
        require_inside(table, np.array([focus]), "age")
        pinned = _pinned(view, table)
        return Opened(
            _shortest(view, table), notices, explore(view, table, focus, cached_fit), pinned
        )

    view, notices = read_link(
        ExploreView,
        query,
        unused={"method", "measure", "bootstrap", "posterior", "seed", "between", "from_", "to"},
    )
    view, opened = drop_invalid(with_fewer_factors(view, notices), notices, build)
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
    whole = select(ExploreView(data=view.data))
    defaults = {
        "by": whole.factors if can_fit(whole) else None,
        "ages": whole.ends,
        "model": default_model(table),
        "timing": default_timing(table),
        "age": table.breaks[0],
    }
    repeated: dict[str, Any] = {k: None for k, v in defaults.items() if getattr(view, k) == v}
    return replace(view, **repeated)
