"""A decomposition, and the further questions that can be put to it."""

from dataclasses import dataclass
from math import nan

import pandas as pd

from neomort.analysis import notes
from neomort.analysis.decompose import breakdowns, uncertainty
from neomort.analysis.decompose.method import keys_of
from neomort.analysis.decompose.methods import method_of, split, with_defaults
from neomort.analysis.decompose.regression import REGRESSION
from neomort.analysis.decompose.status import warnings_for
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.steps import steps_of
from neomort.errors import ChoiceError
from neomort.fitting import fit_model
from neomort.fitting.rate_ratios import rate_ratios
from neomort.lifetable import LifeTable


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A change in mortality, split into a direct part and selection. Shares are in percent."""

    method: str
    notes: tuple[str, ...]
    _frame: pd.DataFrame
    _question: Question
    _table: LifeTable
    _fitter: Fitter

    def __repr__(self) -> str:
        return "\n".join([self._frame.to_string(index=False), *self.notes])

    def to_frame(self) -> pd.DataFrame:
        """One row for each step or age; for the regression, three."""
        return self._frame.copy()

    def strata(self) -> pd.DataFrame:
        """What each stratum adds to each component, with the most selection first."""
        return breakdowns.by_strata(self._question, self._table, self._fitter)

    def factors(self) -> pd.DataFrame:
        """The shares by each factor alone, and as the factors are added one by one."""
        keys = keys_of(self._frame)
        return breakdowns.by_factors(self._question, self._table, keys, self._fitter)

    def methods(self) -> pd.DataFrame:
        """The share by every method and convention, with what sets each apart."""
        return breakdowns.by_methods(self._question, self._table, self._fitter)

    def noise(self) -> pd.DataFrame:
        """The shares beside those of simulated cohorts whose strata differ by chance alone."""
        floor = uncertainty.floor(self._question, self._table, self._frame["share"].to_numpy())
        return keys_of(self._frame).join(floor)

    def coefficients(self) -> pd.DataFrame:
        """Return the regression's adjusted rate ratios, with 95% intervals.

        Returns
        -------
        pandas.DataFrame
            One row for each age range and level. A factor's reference is its largest level with
            deaths in every range. `detail` marks it, and says why a ratio is 0 or missing.

        Examples
        --------
        >>> import neomort
        >>> result = neomort.decompose("us-infant-by-gestation", "regression")
        >>> list(result.coefficients().columns)
        ['age_start', 'age_end', 'factor', 'level', 'rate_ratio', 'low', 'high', 'detail']
        """
        if method_of(self._question) is not REGRESSION:
            message = "Only the regression has coefficients. Add --method regression."
            raise ChoiceError("method", message)
        return rate_ratios(*steps_of(with_defaults(self._question, self._table), self._table))


def decomposed(question: Question, table: LifeTable, fitter: Fitter = fit_model) -> Decomposition:
    """Answer a question about its table, with each share's status and what must be said of it."""
    found = split(question, table, fitter)
    frame, remarks = found.frame(), [*notes.on_counts(table), *found.notes]
    if question.bootstrap:
        frame = frame.join(uncertainty.intervals(question, table, found.shares))
        remarks += notes.on_resampling(frame, question.bootstrap, table)
    frame = frame.join(found.statuses(table))
    if "tipping_point" in frame and "age" in frame:  # it is only as good as the slope
        frame.loc[
            (frame["status"] == "unidentified") & (len(table.strata) > 1), "tipping_point"
        ] = nan
    remarks = [*warnings_for(frame), *remarks]
    return Decomposition(question.method, tuple(remarks), frame, question, table, fitter)
