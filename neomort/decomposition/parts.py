"""What every decomposition gives: a change, split three ways."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from neomort.errors import ChoiceError
from neomort.hazards.frailty import MAX_VARIANCE, Hougaard
from neomort.util.arrays import Floats, ratio
from neomort.util.numerics import root_between

# Tipping points are bracketed on this grid: 0, then four steps to a power of ten.
_VARIANCES = np.append(0, np.geomspace(1e-3, MAX_VARIANCE, 37))


@dataclass(frozen=True)
class Parts:
    """total = direct + between + within, for each step or age."""

    total: Floats
    between: Floats  # selection between the strata
    within: Floats  # selection by hidden frailty within them

    @property
    def share(self) -> Floats:
        """Selection's part of the total in percent; missing where the total is zero."""
        with np.errstate(over="ignore"):
            return 100 * ratio(self.between + self.within, self.total) + 0.0

    def columns(self, total: str) -> dict[str, Floats]:
        selection = self.between + self.within + 0.0  # adding 0 turns -0 into 0
        return {
            total: self.total,
            "direct": self.total - selection,
            "selection": selection,
            "share": self.share,
            "selection_between": self.between + 0.0,
            "selection_within": self.within + 0.0,
        }


def check_frailty(frailty: Hougaard, cumulative: Floats, parts: Parts) -> None:
    """Refuse hidden frailty under which the strata cannot have the mortality that they have."""
    limit = frailty.largest_variance(cumulative.max(initial=0))
    if frailty.variance >= limit:
        raise ChoiceError(
            "variance",
            f"No frailty with index {frailty.index:g} and variance {frailty.variance:g} fits these "
            "strata: it leaves more babies free of risk than survive in the frailest one. "
            f"Keep the variance below {limit:.3g}, or raise the index.",
        )
    if not np.isfinite(parts.within).all() or np.isinf(parts.share).any():
        raise ChoiceError(
            "variance",
            f"A variance of {frailty.variance:g} implies individual hazards too large to compute "
            "in the frailest strata. Lower it.",
        )


def tipping_point(share_at: Callable[[float], float], limit: float) -> float:
    """Return the least variance below `limit` at which selection explains half, or NaN."""
    variances = _VARIANCES[limit > _VARIANCES]
    if limit < MAX_VARIANCE:
        variances = np.append(variances, limit * (1 - 1e-9))
    for step, variance in enumerate(variances):
        if share_at(variance) >= 50:
            if step == 0:
                return 0.0
            # Capping keeps an overflowing share from upsetting the search.
            return root_between(lambda v: min(share_at(v), 100) - 50, variances[step - 1], variance)
    return np.nan
