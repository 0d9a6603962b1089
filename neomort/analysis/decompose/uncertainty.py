"""What chance does to a share: the bootstrap's interval, and the floor that noise alone gives."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd

from neomort.analysis.decompose.methods import split, with_defaults
from neomort.analysis.question import Question
from neomort.decomposition import simulation
from neomort.errors import ChoiceError, DataError, FitError
from neomort.lifetable import LifeTable
from neomort.util import progress
from neomort.util.arrays import Floats

MAX_CELLS = 2_000_000_000  # strata × intervals × replicates
FLOOR_REPLICATES = 20
_FLOOR_CELLS = 1_000_000  # a large table's floor hardly varies, so it needs fewer replicates
# Noise matters if it gives this many points, and this part of the share.
_POINTS, _PART = 0.5, 0.1


def intervals(question: Question, table: LifeTable, shares: Floats) -> pd.DataFrame:
    """Return percentiles over replicates in which every fit is made again."""
    count = question.bootstrap or 0
    if count * table.deaths.size > MAX_CELLS:
        most = MAX_CELLS // table.deaths.size
        raise ChoiceError("bootstrap", f"This table allows at most {most:,} replicates.")
    cohorts = simulation.resampled(table, question.seed)
    drawn = _shares(with_defaults(question, table), cohorts, count, len(shares), "Bootstrapping")
    low, high = np.where(np.isnan(shares), np.nan, drawn.quantile([0.025, 0.975]))
    return pd.DataFrame({"share_low": low, "share_high": high, "replicates": drawn.count()})


def floor(question: Question, table: LifeTable, shares: Floats) -> pd.DataFrame:
    """Return the median share, and the largest, in cohorts whose strata differ by chance alone."""
    if question.between:
        raise ChoiceError("between", "Shares of births have no noise from deaths, so no floor.")
    count = int(np.clip(_FLOOR_CELLS // table.deaths.size, 1, FLOOR_REPLICATES))
    cohorts = simulation.homogeneous(table, question.seed)
    alike = with_defaults(question, table).without("variance")
    drawn = _shares(alike, cohorts, count, len(shares), "Simulating cohorts without heterogeneity")
    typical = drawn.median().abs()
    return pd.DataFrame(
        {
            "share": shares,
            "floor": drawn.median(),
            "floor_low": drawn.min(),
            "floor_high": drawn.max(),
            "matters": (typical > _POINTS) & (typical > _PART * np.abs(shares)),
        }
    )


def _shares(
    question: Question, cohorts: Iterator[LifeTable], count: int, rows: int, stage: str
) -> pd.DataFrame:
    """Return the shares as replicates × rows. A replicate without an answer is left out."""
    drawn = np.full((count, rows), np.nan)
    for done, cohort in enumerate(islice(cohorts, count)):
        progress.report(stage, done / count)
        with progress.as_one_stage(), suppress(DataError, FitError):
            found = split(question, cohort).shares
            if len(found) == rows:  # if everyone has died, the last steps are gone
                drawn[done] = found
    return pd.DataFrame(drawn)
