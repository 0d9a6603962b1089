"""What a decomposition method declares, and what it returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from neomort.analysis.decompose.status import Doubt, matters, of_any_method, of_frailty, statuses
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.decomposition.parts import Parts
from neomort.lifetable import LifeTable, Strata
from neomort.util.arrays import Floats, ratio

# The columns that say what a row is about.
KEYS = "age", "age_from", "age_to", "coefficients"


@dataclass(frozen=True)
class Split:
    """A method's answer. The slow results are functions, which a bootstrap never calls."""

    parts: Parts  # one for each row of the frame
    frame: Callable[[], pd.DataFrame]
    strata: Strata
    by_stratum: Callable[[], Parts]  # steps or ages × strata
    notes: list[str]
    doubts: Callable[[], list[Doubt]]
    more_by_stratum: Callable[[], dict[str, Floats]] = dict

    @property
    def shares(self) -> Floats:
        return self.parts.share

    def statuses(self, table: LifeTable) -> pd.DataFrame:
        """Return each row's status, its reason, and the range that assumptions leave open."""
        parts, shares = self.parts, self.shares
        between = 100 * ratio(parts.between, parts.total)
        without = between[None] if parts.within.any() else None
        by_frailty = of_frailty(matters(shares - between, shares), len(self.strata), without)
        return statuses(shares, [*of_any_method(table, parts), *by_frailty, *self.doubts()])

    def statuses_either_way(self, table: LifeTable) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the statuses without hidden frailty, and with enough of it to move each share."""
        doubts = [*of_any_method(table, self.parts), *self.doubts()]
        plain, frail = (
            of_frailty(np.full(len(self.shares), moved), len(self.strata))
            for moved in (False, True)
        )
        return statuses(self.shares, [*plain, *doubts]), statuses(self.shares, [*doubts, *frail])


@dataclass(frozen=True)
class Convention:
    """One way to apply a method, for the comparison of all methods on the same steps."""

    name: str
    why: str  # what sets it apart
    split: Callable[[Question, LifeTable, Fitter], Split]  # gets a question that names the steps
    rows: slice = field(default_factory=lambda: slice(None))  # one for each step


@dataclass(frozen=True)
class Method:
    """A method of decomposition. `methods.METHODS` lists them."""

    name: str
    title: str
    description: str
    paper: str  # where Schöley applies it
    # Which of measure, variance, at, breaks, model, timing and weights shape its answer.
    options: tuple[str, ...]
    # Writes in the choices that the question leaves to the data. `split` gets the result.
    with_defaults: Callable[[Question, LifeTable], Question]
    split: Callable[[Question, LifeTable, Fitter], Split]
    conventions: Iterable[Convention] = ()
    # Whether its rows are slopes at exact ages, rather than steps between age intervals.
    slopes: bool = False


def keys_of(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the columns that say what each row is about."""
    return frame[[name for name in KEYS if name in frame]]
