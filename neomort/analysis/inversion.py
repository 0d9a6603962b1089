"""A table read as the outcome of a frailty model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from neomort.analysis import notes
from neomort.analysis.frailty_models import described, in_words, unmixed
from neomort.errors import ChoiceError
from neomort.hazards.frailty import Frailty, Survivors
from neomort.lifetable import LifeTable
from neomort.lifetable.extent import extent
from neomort.util.arrays import Floats
from neomort.util.display import Displayed, Figure, Summary, plotting


@dataclass(frozen=True, eq=False, repr=False)
class Inversion(Displayed):
    """The individual hazards under which a table's strata would have their rates, from `invert`.

    Attributes
    ----------
    table : LifeTable
        The table that was inverted.
    individual_rates : ndarray
        The rates at frailty 1, as strata × intervals.
    notes : tuple of str
        What to know before using the numbers.

    Examples
    --------
    >>> import neomort
    >>> found = neomort.invert("us-infant-by-origin", by="sex", variance=100)
    >>> found.individual_rates.shape
    (2, 366)
    """

    table: LifeTable
    survivors: Survivors
    frailty: Frailty

    @classmethod
    def of(cls, table: LifeTable, frailty: Frailty) -> "Inversion":
        return cls(table, unmixed(frailty, table.cumulative_hazard), frailty)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(notes.on_counts(self.table))

    @property
    def individual_rates(self) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return self.table.rates * np.exp(-self.survivors.log_mean)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each stratum and interval.

        Returns
        -------
        DataFrame
            The table's `rate` and the `individual_rate` at frailty 1. Survival and the survivors'
            frailty are averages over the interval.

        Examples
        --------
        >>> import neomort
        >>> found = neomort.invert("us-infant-by-origin", by="sex", variance=100)
        >>> rows = found.to_frame()
        >>> bool((rows["individual_rate"] >= rows["rate"]).all())
        True
        """
        rows = self.table.to_frame()[[*self.table.factors, "age_start", "age_end", "rate"]]
        with np.errstate(over="ignore", invalid="ignore"):
            columns = {"individual_rate": self.individual_rates} | described(self.survivors)
        return rows.assign(**{name: values.ravel() for name, values in columns.items()})

    def crossovers(self) -> dict[str, float | None]:
        """Return the ages from which two strata's order is reversed for good.

        Returns
        -------
        dict
            The age for the "population" and for the "individual" hazards, or None where the order
            at the end is that at the start.

        Examples
        --------
        >>> import neomort
        >>> found = neomort.invert("us-infant-by-origin", by="sex", variance=100)
        >>> found.crossovers()
        {'population': None, 'individual': None}
        """
        if len(self.table.strata) != 2:
            count = len(self.table.strata)
            raise ChoiceError("by", f"A crossover needs two strata, and this table has {count}.")
        hazards = {"population": self.table.rates, "individual": self.individual_rates}
        return {name: self._crossover(*rates) for name, rates in hazards.items()}

    def plot(self) -> Figure:
        """Draw each stratum's rates, and dashed those of an individual of frailty 1.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import neomort
        >>> found = neomort.invert("us-infant-by-origin", by="sex", variance=100)
        >>> figure = found.plot()
        """
        return plotting().inversion(self)

    def _summary(self) -> Summary:
        columns = [*self.table.factors, "age_start", "age_end", "rate", "individual_rate"]
        rows = self.to_frame()[[*columns, "mean_frailty"]]
        return Summary(f"{in_words(self.frailty)}; {extent(self.table)}", rows, self.notes)

    def _crossover(self, first: Floats, second: Floats) -> float | None:
        (apart,) = np.nonzero((first > second) | (first < second))
        order = (first > second)[apart]
        if not len(order) or order[0] == order[-1]:
            return None
        return float(self.table.starts[apart[np.flatnonzero(order == order[0])[-1] + 1]])
