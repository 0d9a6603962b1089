"""A decomposition, and the further questions that can be put to it."""

from dataclasses import dataclass
from math import nan
from typing import Literal, get_args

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
from neomort.lifetable.ages import read_age
from neomort.lifetable.extent import extent
from neomort.util.display import Displayed, Figure, Summary, plotting
from neomort.util.options import read_choice

Chart = Literal["shares", "parts", "hazards", "coefficients"]
_SHOWN = "total", "slope", "direct", "selection", "share", "share_low", "share_high", "status"


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition(Displayed):
    """A change in mortality split into a direct part and selection, from `decompose`.

    Shares are selection's part of the change, in percent.

    Attributes
    ----------
    method : str
        The method's name.
    notes : tuple of str
        What to know before using the numbers.

    Examples
    --------
    >>> import neomort
    >>> result = neomort.decompose("us-neonatal-2008-2012", by="gestation", at=[0, 1])
    >>> result.method
    'kitagawa'
    """

    method: str
    notes: tuple[str, ...]
    _frame: pd.DataFrame
    _question: Question
    _table: LifeTable
    _fitter: Fitter

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each step or age; for the regression, three.

        Returns
        -------
        DataFrame
            The change as `total` or `slope`, its parts `direct` and `selection`, and selection's
            `share`. Its `status` is ok, or else says that it could be chance, is assumed or is
            unidentified, with the reason in `detail`. `share_min` and `share_max` span the
            assumptions that were tried.

        Examples
        --------
        >>> import neomort
        >>> result = neomort.decompose("us-neonatal-2008-2012", by="gestation", at=[0, 1])
        >>> result.to_frame()[["age_from", "age_to", "share", "status"]].round(1)
           age_from  age_to  share status
        0       0.0     1.0    4.9     ok
        """
        return self._frame.copy()

    def strata(self) -> pd.DataFrame:
        """Return what each stratum adds to each part, with the most selection first.

        Returns
        -------
        DataFrame
            Each stratum's `direct` and `selection`, and those in percent of the whole as
            `of_direct` and `of_selection`.

        Examples
        --------
        >>> import neomort
        >>> result = neomort.decompose("us-neonatal-2008-2012", by="gestation", at=[0, 1])
        >>> result.strata()["gestation"].iloc[0]
        'Extremely preterm'
        """
        return breakdowns.by_strata(self._question, self._table, self._fitter)

    def factors(self) -> pd.DataFrame:
        """Return the shares by each factor alone, and as the factors are added one by one.

        Returns
        -------
        DataFrame
            The `factor`, its `role` (alone or added), the number of `strata`, and the `share`.

        Examples
        --------
        >>> import neomort
        >>> result = neomort.decompose("us-neonatal-2008-2012", by="gestation,apgar", at=[0, 1])
        >>> result.factors()[["factor", "role", "share"]].round(1)
              factor   role  share
        0  gestation  alone    4.9
        1      apgar  alone   11.8
        2  gestation  added    4.9
        3      apgar  added   20.4
        """
        keys = keys_of(self._frame)
        return breakdowns.by_factors(self._question, self._table, keys, self._fitter)

    def methods(self) -> pd.DataFrame:
        """Return the share by every method and convention, with what sets each apart.

        Returns
        -------
        DataFrame
            One row for each step and convention.

        Examples
        --------
        >>> import neomort
        >>> result = neomort.decompose("us-neonatal-2008-2012", by="gestation", at=[0, 1])
        >>> result.methods()[["method", "convention", "share"]].head(2).round(1)
             method convention  share
        0  kitagawa       mean    4.9
        1  kitagawa   variance    5.5
        """
        return breakdowns.by_methods(self._question, self._table, self._fitter)

    def noise(self) -> pd.DataFrame:
        """Return the shares beside those of simulated cohorts whose strata differ by chance alone.

        Returns
        -------
        DataFrame
            For each row, the share and the range that chance would give it.

        Examples
        --------
        >>> import neomort
        >>> table = neomort.LifeTable.from_counts(
        ...     [0, 1, 7],
        ...     at_risk=[[9000, 8980], [1000, 800]],
        ...     deaths=[[20, 10], [200, 80]],
        ...     strata={"size": ["regular", "low"]},
        ... )
        >>> list(neomort.decompose(table).noise())
        ['age_from', 'age_to', 'share', 'floor', 'floor_low', 'floor_high', 'matters']
        """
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

    def plot(self, kind: Chart | None = None, *, age: float | str | None = None) -> Figure:
        """Draw the decomposition, as the Decompose page does.

        Parameters
        ----------
        kind
            Selection's "shares" over the steps or ages; the "parts" of one step, as a waterfall;
            Vaupel-Zhang's "hazards" with and without selection; or the regression's
            "coefficients" in one step, as a forest plot. The default is the shares, or the parts
            if there is one step or `age` names one.
        age
            An age in the step to draw. The default is the first step.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import neomort
        >>> figure = neomort.decompose("us-neonatal-2008-2012").plot(age=0)
        """
        return plotting().decomposition(
            self,
            None if kind is None else read_choice("kind", get_args(Chart), kind),
            None if age is None else read_age(age),
        )

    def _summary(self) -> Summary:
        rows = keys_of(self._frame).join(self._frame.filter(_SHOWN))
        title = f"{self.method}, shares in percent; {extent(self._table)}"
        return Summary(title, rows, self.notes)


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
