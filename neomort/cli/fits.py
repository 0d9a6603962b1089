"""Several fits as one table."""

import pandas as pd

from neomort.errors import ChoiceError, FitError
from neomort.fitting import MULTILEVEL, Fit
from neomort.notes import on_failures


def stacked(fits: list[Fit]) -> pd.DataFrame:
    """A model that pools a factor which another keeps has the level `(all)` there."""
    factors = max((fit.strata.factors for fit in fits), key=len)
    frames = [fit.to_frame() for fit in fits]
    frames = [f.assign(**{name: "(all)" for name in factors if name not in f}) for f in frames]
    frame = pd.concat(frames, ignore_index=True)
    return frame[[*factors, *frame.columns.drop(list(factors))]]


def hierarchy_of(fits: list[Fit]) -> pd.DataFrame:
    if [fit.model for fit in fits] != [MULTILEVEL]:
        raise ChoiceError("hierarchy", "--hierarchy goes with --model multilevel alone.")
    if fits[0].hierarchy is None:
        raise FitError(on_failures(fits[0])[0])
    return fits[0].hierarchy.to_frame()
