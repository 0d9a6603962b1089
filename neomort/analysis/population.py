"""A frailty model with given parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self, get_args

import numpy as np
import pandas as pd

from neomort.analysis.frailty_models import Held, described, in_words, unmixed
from neomort.errors import Caveat, ChoiceError
from neomort.hazards import FRAILTIES, LAWS, MIXED, Law
from neomort.hazards.frailty import Family, Frailty, Hougaard, Survivors, TwoGroups
from neomort.hazards.mixing import mixed
from neomort.lifetable.ages import GESTATIONAL, SINCE_BIRTH, Ages, read_age, read_ages, read_range
from neomort.util.arrays import Floats, ratio
from neomort.util.display import Displayed, Figure, Summary, plotting
from neomort.util.options import parse, read_choice, read_switch

Chart = Literal["hazards", "survival"]
USUAL_AGES = 0, 1, 7, 14, 21, 27
_FRAILTIES_SHOWN = 10 ** np.linspace(-6, 6, 241)


@dataclass(frozen=True, repr=False)
class Population(Displayed):
    """Individuals whose hazard is their frailty times a baseline, from `population`.

    If `inverted`, the law is the population's hazard instead, and the baseline follows from it.

    Examples
    --------
    >>> import neomort
    >>> model = neomort.population("gompertz", a=0.002, b=-0.01, variance=40)
    >>> model.inverted
    False
    """

    law: Law
    values: tuple[float, ...]
    frailty: Frailty
    inverted: bool = False

    @classmethod
    def of(
        cls,
        law: Law,
        family: Family,
        values: Sequence[float],
        inverted: bool = False,
        held: Held | None = None,
    ) -> Self:
        """Make a population from the law's values, followed by the frailty's."""
        own = tuple(max(v, p.low) for p, v in zip(law.parameters, values, strict=False))
        frailty = family.make(*values[len(own) :])
        if held:
            return cls(mixed(law, FRAILTIES[held[0]]), own + held[1], frailty, inverted=True)
        return cls(law, own, frailty, inverted)

    def __reduce__(self) -> tuple[object, ...]:
        # A law holds functions, which cannot be pickled, so it goes by its name.
        return _unpickled, (self.law.name, self.values, self.frailty, self.inverted)

    def to_frame(self, ages: Ages = USUAL_AGES, gestational: bool = False) -> pd.DataFrame:
        """Return hazards, survival, the survivors' frailty and Vaupel-Zhang's parts by age.

        Parameters
        ----------
        ages
            Rising ages, in days.
        gestational
            Whether the ages are weeks of gestation from 23 on instead. Hazards are then per week.

        Returns
        -------
        DataFrame
            Columns that begin with `individual` are for frailty 1, and the others for the
            population. Its hazard's `slope` is `direct` plus `selection`, whose `share` is in
            percent.

        Examples
        --------
        >>> import neomort
        >>> model = neomort.population("gompertz", a=0.002, b=-0.01, variance=40)
        >>> model.to_frame([0, 7])[["age", "mean_frailty", "share"]].round(2)
           age  mean_frailty  share
        0  0.0          1.00  88.89
        1  7.0          0.65  82.88
        """
        scale = GESTATIONAL if read_switch("gestational", gestational) else SINCE_BIRTH
        given_ages = np.array(parse("ages", read_ages, ages))
        days, unit = scale.to_days(given_ages), scale.days_per_unit
        if days[0] < 0:
            raise ChoiceError("ages", f"Gestational ages begin at week {scale.origin:g}.")
        with np.errstate(all="ignore"):
            given = unit * self.law.hazard(days, np.array([self.values]))[0]
            log_slope, left = unit * self.law.log_slope(days, *self.values), self._survivors(days)
            mean = np.exp(left.log_mean)
            hazard, own = (given, given / mean) if self.inverted else (given * mean, given)
            # Slopes relative to the hazard keep their digits where the hazard itself underflows.
            selection = -left.squared_cv * hazard
            total = log_slope if self.inverted else log_slope + selection
            return pd.DataFrame(
                {"age": given_ages, "individual_hazard": own, "hazard": hazard}
                | described(left)
                | {
                    "slope": total * hazard,
                    "direct": (total - selection) * hazard,
                    "selection": selection * hazard + 0.0,
                    "share": 100 * ratio(selection, total) + 0.0,
                }
            )

    def distribution(self, age: float | str = 0) -> pd.DataFrame:
        """Return the distribution of frailty among the survivors to an age.

        Parameters
        ----------
        age
            The age, in days.

        Returns
        -------
        DataFrame
            `frailty`, with the `share` of each of two groups in percent, or else with its `density`
            per unit of its log. Only the gamma and the inverse Gaussian have one.

        Examples
        --------
        >>> import neomort
        >>> model = neomort.population("constant", "two-groups", a=0.001, share=0.1, ratio=100)
        >>> model.distribution(age=28).round(2)
           frailty  share
        0     0.09  92.07
        1     9.17   7.93
        """
        with np.errstate(all="ignore"):
            left, frailty = self._survivors(np.array([read_age(age)])), self.frailty
            if isinstance(frailty, TwoGroups):
                (frail,), frailties = frailty.frail(left.individual), np.array([1, frailty.ratio])
                shares = [100 * (1 - frail), 100 * frail]
                return pd.DataFrame({"frailty": frailty.sturdy * frailties, "share": shares})
            assert isinstance(frailty, Hougaard)
            density = frailty.density(left, _FRAILTIES_SHOWN)
        if np.isnan(density).any():
            message = "Only gamma and inverse Gaussian frailty with some variance have a density."
            raise ChoiceError("frailty", message)
        return pd.DataFrame({"frailty": _FRAILTIES_SHOWN, "density": density})

    def kitagawa(self, at: Ages = USUAL_AGES) -> pd.DataFrame:
        """Split the change in the population's hazard between exact ages.

        Parameters
        ----------
        at
            Rising ages, in days.

        Returns
        -------
        DataFrame
            For each step, ``total = direct + selection``, and selection's `share` in percent.

        Examples
        --------
        >>> import neomort
        >>> model = neomort.population("gompertz", a=0.002, b=-0.01, variance=40)
        >>> model.kitagawa([0, 7])[["age_from", "age_to", "share"]].round(1)
           age_from  age_to  share
        0       0.0     7.0   85.9
        """
        rows = self.to_frame(parse("at", read_ages, at))
        change, mean = rows.diff()[1:], ((rows + rows.shift()) / 2)[1:]
        selection = mean["individual_hazard"] * change["mean_frailty"]
        columns = {
            "age_from": rows["age"].shift()[1:],
            "age_to": rows["age"][1:],
            "total": change["hazard"],
            "direct": mean["mean_frailty"] * change["individual_hazard"],
            "selection": selection,
            "share": 100 * selection / change["hazard"].replace(0, np.nan),
        }
        return pd.DataFrame(columns).reset_index(drop=True)

    def plot(self, kind: Chart = "hazards", *, ages: Ages = (0, 28)) -> Figure:
        """Draw the population among individuals of several frailties, as the lab does.

        Parameters
        ----------
        kind
            Whether to draw "hazards" or "survival".
        ages
            The first and the last age, as in ``(0, 365)`` or "0-1y".

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import neomort
        >>> model = neomort.population("gompertz", a=0.002, b=-0.01, variance=40)
        >>> figure = model.plot("survival", ages="0-1y")
        """
        kind_read = read_choice("kind", get_args(Chart), kind)
        return plotting().population(self, kind_read, parse("ages", read_range, ages))

    def _summary(self) -> Summary:
        values = ", ".join(f"{n}={v:g}" for n, v in zip(self.law.names, self.values, strict=True))
        title = f"{self.law.name}({values}), {in_words(self.frailty)}"
        if self.inverted:
            title = f"inverted {title}"
        try:
            rows = self.to_frame()
        except ChoiceError as error:  # an inversion may have no solution at these ages
            return Summary(title, pd.DataFrame(), [Caveat(error)])
        columns = ["age", "individual_hazard", "hazard", "survival", "mean_frailty", "share"]
        return Summary(title, rows[columns])

    def _survivors(self, days: Floats) -> Survivors:
        cumulative = self.law.cumulative(days, np.array([self.values]))[0]
        return unmixed(self.frailty, cumulative) if self.inverted else self.frailty.mix(cumulative)


def _unpickled(law: str, values: tuple[float, ...], frailty: Frailty, inverted: bool) -> Population:
    return Population((LAWS | MIXED)[law], values, frailty, inverted)
