"""What `neomort fit --show` can print of one or more fits."""

from collections.abc import Callable

import pandas as pd

from neomort.analysis.notes import on_failures
from neomort.cli.options import Show
from neomort.errors import ChoiceError, FitError
from neomort.fitting import MULTILEVEL, Fit
from neomort.fitting.diagnostics import compare

_EACH: dict[Show, Callable[[Fit], pd.DataFrame]] = {
    Show.parameters: Fit.to_frame,
    Show.derived: Fit.derived,
    Show.hazards: Fit.hazards,
    Show.residuals: Fit.residuals,
}


def shown_frame(fits: list[Fit], show: Show, parameter: str | None = None) -> pd.DataFrame:
    """Return the rows that `--show` asks for, of all the fits together."""
    if parameter is not None and show is not Show.profile:
        raise ChoiceError("parameter", "--parameter goes with --show profile.")
    if show is Show.comparison:
        return compare(fits)
    if show is Show.hierarchy:
        return _hierarchy_of(fits)
    # A model that pools a factor which another keeps has the level `(all)` there.
    factors = max((fit.strata.factors for fit in fits), key=len)
    frames = (fit.profile(parameter) if show is Show.profile else _EACH[show](fit) for fit in fits)
    filled = [f.assign(**{name: "(all)" for name in factors if name not in f}) for f in frames]
    frame = pd.concat(filled, ignore_index=True)
    return frame[[*factors, *frame.columns.drop(list(factors))]]


def _hierarchy_of(fits: list[Fit]) -> pd.DataFrame:
    if [fit.model for fit in fits] != [MULTILEVEL]:
        raise ChoiceError("show", "--show hierarchy goes with --model multilevel alone.")
    if fits[0].hierarchy is None:
        raise FitError(on_failures(fits[0])[0])
    return fits[0].hierarchy.to_frame()
