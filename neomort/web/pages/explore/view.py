"""From a link to the nearest view that can be shown."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from neomort.analysis.defaults import with_model
from neomort.analysis.fits import Fitter
from neomort.analysis.overview import Exploration, explore
from neomort.analysis.question import Question
from neomort.analysis.tables import require_inside, select
from neomort.datasets import find, finest_table
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import parse_age, write_age
from neomort.util.options import spelling
from neomort.web.jobs import cached_fit, can_fit
from neomort.web.state.links import drop_invalid, read_link, switch
from neomort.web.state.pins import find_pin, pin_key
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
    seen: Exploration
    pinned: int | None


def open_link(query: object, fitter: Fitter = cached_fit) -> Opened:
    def build(view: ExploreView) -> Opened:
        table = select(view)
        focus = table.breaks[0] if view.age is None else view.age
        require_inside(table, np.array([focus]), "age")
        if (pinned := _pinned(view, table)) is not None:
            view = replace(view, pin=pin_key(table.strata.labels()[pinned]))
        return Opened(_shortest(view, table), notices, explore(view, table, focus, fitter), pinned)

    view, notices = read_link(
        ExploreView,
        query,
        unused={"method", "measure", "bootstrap", "posterior", "seed", "between", "from_", "to"},
    )
    return drop_invalid(with_fewer_factors(view, notices), notices, build)[1]


def _pinned(view: ExploreView, table: LifeTable) -> int | None:
    if view.pin is None:
        return None
    return find_pin(view.pin, table.strata.labels() if len(table.strata) > 1 else [])


def _shortest(view: ExploreView, table: LifeTable) -> ExploreView:
    """Return the view without the choices that only repeat what the data would choose."""
    whole = finest_table(find(view.data))
    usual = with_model(Question(), table)
    defaults = {
        "by": whole.factors if can_fit(whole) else None,
        "ages": whole.ends,
        "model": usual.model,
        "timing": usual.timing,
        "age": table.breaks[0],
    }
    repeated: dict[str, Any] = {k: None for k, v in defaults.items() if getattr(view, k) == v}
    return replace(view, **repeated)
