"""Frailty models with given parameters, and tables read as the outcome of one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from neomort.errors import ChoiceError, quoted, unknown
from neomort.hazards import FRAILTIES, Law, Parameter
from neomort.hazards.frailty import Family, Frailty, Hougaard, Survivors, TwoGroups
from neomort.hazards.mixing import mixed
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import GESTATIONAL, SINCE_BIRTH, read_age, read_ages
from neomort.util.arrays import Floats, ratio
from neomort.util.options import items, number, one_of, write_number

_HUGE = 1e15
_FRAILTIES_SHOWN = 10 ** np.linspace(-6, 6, 241)
NO_FRAILTY = Family("none", "None", (), Hougaard, "1", "1")

# A frailty's name and values. It made the population hazard that an inversion holds fixed.
Held = tuple[str, tuple[float, ...]]


def limits(parameter: Parameter) -> tuple[float, float]:
    """What may be typed. A bound that only keeps a fit off 0 or 1 does not apply."""
    low, high = np.clip([parameter.low, parameter.high], *parameter.scale.domain)
    return max(round(float(low), 6), -_HUGE), min(round(float(high), 6), _HUGE)


def read_value(parameter: Parameter, given: object) -> float:
    low, high = limits(parameter)
    allowed = " ".join([f"from {low:g}"] * (low > -_HUGE) + [f"up to {high:g}"] * (high < _HUGE))
    try:
        return number(f"parameter {parameter.name}", allowed, lambda v: low <= v <= high)(given)
    except ValueError as error:
        raise ChoiceError(parameter.name, str(error).replace(" ,", ",")) from None


def read_values(parameters: Sequence[Parameter], given: Mapping[str, object]) -> list[float]:
    """In the order of `parameters`, all of which must be given."""
    names = [parameter.name for parameter in parameters]
    for name in given.keys() - names:
        raise ChoiceError(name, unknown("parameter", name, names))
    if missing := [name for name in names if name not in given]:
        raise ChoiceError(missing[0], f"Give a value for {' and '.join(missing)}.")
    return [read_value(parameter, given[parameter.name]) for parameter in parameters]


def read_held(given: object) -> Held:
    name, *values = items(given) or [""]
    family = FRAILTIES[one_of("frailty", FRAILTIES)(name)]
    if len(values) != len(family.parameters):
        raise ValueError(f"{quoted(given)} is not a frailty with its values, such as gamma,500.")
    try:
        return family.name, tuple(map(read_value, family.parameters, values))
    except ChoiceError as error:
        raise ValueError(str(error)) from None


def write_held(held: Held) -> str:
    return ",".join([held[0], *map(write_number, held[1])])


def _described(left: Survivors) -> dict[str, Floats]:
    mean = np.exp(left.log_mean)
    return {
        "individual_survival": np.exp(-left.individual),
        "survival": np.exp(-left.cumulative),
        "mean_frailty": mean,
        "frailty_variance": left.squared_cv * mean**2,
        "frailty_cv": np.sqrt(left.squared_cv),
    }


def _ages(ages: Iterable[float | str] | str, option: str) -> Floats:
    try:
        return np.array(read_ages(ages))
    except ValueError as error:
        raise ChoiceError(option, str(error)) from None


def _unmixed(frailty: Frailty, cumulative: Floats) -> Survivors:
    with np.errstate(over="ignore"):
        survivors = frailty.unmix(cumulative)
    if np.isnan(survivors.log_mean[np.isfinite(cumulative)]).any():
        raise ChoiceError(
            "variance",
            "No individual hazard gives this population hazard: with a negative index, more are "
            "never at risk than survive. Lower the variance, or raise the index.",
        )
    return survivors


@dataclass(frozen=True, repr=False)
class Population:
    """Individuals whose hazard is their frailty times a baseline.

    If `inverted`, the law is the population's hazard instead, and the baseline follows from it.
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
        """`values` are the law's, then the frailty's."""
        own = tuple(max(v, p.low) for p, v in zip(law.parameters, values, strict=False))
        frailty = family.make(*values[len(own) :])
        if held:
            return cls(mixed(law, FRAILTIES[held[0]]), own + held[1], frailty, inverted=True)
        return cls(law, own, frailty, inverted)

    def __repr__(self) -> str:
        values = ", ".join(f"{n}={v:g}" for n, v in zip(self.law.names, self.values, strict=True))
        return (
            f"<Population: {'inverted ' * self.inverted}{self.law.name}({values}), {self.frailty}>"
        )

    def to_frame(
        self, ages: Iterable[float | str] | str, gestational: bool = False
    ) -> pd.DataFrame:
        """Hazards, survival, the survivors' frailty and Vaupel-Zhang's parts, by age in days.

        If `gestational`, ages are weeks of gestation from 23 on, and hazards are per week.
        """
        scale, given_ages = GESTATIONAL if gestational else SINCE_BIRTH, _ages(ages, "ages")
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
                | _described(left)
                | {
                    "slope": total * hazard,
                    "direct": (total - selection) * hazard,
                    "selection": selection * hazard + 0.0,
                    "share": 100 * ratio(selection, total) + 0.0,
                }
            )

    def distribution(self, age: float | str = 0) -> pd.DataFrame:
        """The survivors' frailty: two groups' shares, or else its density per unit of its log."""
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

    def _survivors(self, days: Floats) -> Survivors:
        cumulative = self.law.cumulative(days, np.array([self.values]))[0]
        return _unmixed(self.frailty, cumulative) if self.inverted else self.frailty.mix(cumulative)

    def kitagawa(self, at: Iterable[float | str] | str = (0, 1, 7, 14, 21, 27)) -> pd.DataFrame:
        """The change in the population's hazard between exact ages."""
        rows = self.to_frame(at)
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


@dataclass(frozen=True, eq=False)
class Inversion:
    """The individual hazards under which a table's strata would have the rates that they have."""

    table: LifeTable
    survivors: Survivors

    @classmethod
    def of(cls, table: LifeTable, frailty: Frailty) -> "Inversion":
        return cls(table, _unmixed(frailty, table.cumulative_hazard))

    @property
    def individual_rates(self) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return self.table.rates * np.exp(-self.survivors.log_mean)

    def to_frame(self) -> pd.DataFrame:
        """Survival and the survivors' frailty are averages over each interval."""
        rows = self.table.to_frame()[[*self.table.factors, "age_start", "age_end", "rate"]]
        with np.errstate(over="ignore", invalid="ignore"):
            columns = {"individual_rate": self.individual_rates} | _described(self.survivors)
        return rows.assign(**{name: values.ravel() for name, values in columns.items()})

    def crossovers(self) -> dict[str, float | None]:
        """For two strata, the age from which their order is reversed for good, or None."""
        if len(self.table.strata) != 2:
            count = len(self.table.strata)
            raise ChoiceError("by", f"A crossover needs two strata, and this table has {count}.")
        hazards = {"population": self.table.rates, "individual": self.individual_rates}
        return {name: self._crossover(*rates) for name, rates in hazards.items()}

    def _crossover(self, first: Floats, second: Floats) -> float | None:
        (apart,) = np.nonzero((first > second) | (first < second))
        order = (first > second)[apart]
        if not len(order) or order[0] == order[-1]:
            return None
        return float(self.table.starts[apart[np.flatnonzero(order == order[0])[-1] + 1]])
