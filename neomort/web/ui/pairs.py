"""Which two levels of a factor to compare, when the user has named only the factor."""

import numpy as np

from neomort.lifetable import LifeTable
from neomort.lifetable.strata import is_missing
from neomort.util.arrays import ratio


def telling_pair(table: LifeTable, factor: str) -> tuple[str, str] | None:
    """Return the largest level, and the one whose deaths differ most from what its risk would give.

    Levels without deaths, and missing or "Other" ones, are passed over. If just two remain they
    keep their order, and if fewer there is no pair.
    """
    pooled = table.pool([factor])
    names = [level for (level,) in pooled.strata.labels()]
    sizes = pooled.at_risk[:, 0]
    risks = 1 - ratio(pooled.survival[:, -1], pooled.survival[:, 0], 1)
    named = [not is_missing(name) and name.casefold() != "other" for name in names]
    (usable,) = np.nonzero(np.array(named) & (sizes * risks > 0))
    if len(usable) < 2:
        return None
    if len(usable) == 2:
        return names[usable[0]], names[usable[1]]
    largest = max(usable, key=lambda k: sizes[k])
    others = [k for k in usable if k != largest]
    other = max(others, key=lambda k: sizes[k] * abs(risks[k] - risks[largest]))
    return names[largest], names[other]
