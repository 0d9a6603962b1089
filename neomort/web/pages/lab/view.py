"""The lab's choices, and the tables that they name."""

from dataclasses import dataclass, field, replace

import numpy as np

from neomort.analysis.frailty_models import Held, read_held, write_held
from neomort.analysis.question import Question, same_as
from neomort.analysis.tables import require_deaths, select
from neomort.errors import ChoiceError, DataError
from neomort.hazards import BASELINES, FRAILTIES, Law, Parameter
from neomort.hazards.frailty import VARIANCE, Family
from neomort.hazards.parameter import LOG
from neomort.lifetable import LifeTable
from neomort.lifetable.ages import SINCE_BIRTH, YEAR, AgeScale, parse_age, write_age
from neomort.lifetable.strata import Levels
from neomort.util.options import Choices, one_of, spelling
from neomort.web.state.links import switch

MONTH, FIRST_YEAR, OLD_AGE = (0.0, 28.0), (0.0, 365.0), (60 * YEAR, 120 * YEAR)
_MAX_YEARS = 130
_CROSSOVER_INTERVALS = 16  # wide enough that noise seldom makes two strata cross

GAP = Parameter(
    "gap", 2, (1, 100), "The hazard in B over that in A, at equal frailty", "times", LOG, 1, 1e6
)
SPREADS = tuple(
    replace(
        VARIANCE,
        name=f"spread_{side.lower()}",
        typical=typical,
        meaning=f"The variance of gamma frailty in {side}",
    )
    for side, typical in (("A", 20), ("B", 60))
)


@dataclass(frozen=True)
class LabView(Choices):
    baseline: str = field(default="constant", metadata=spelling(one_of("baseline", BASELINES)))
    frailty: str = field(default="gamma", metadata=spelling(one_of("frailty", FRAILTIES)))
    # The unit of age in the law, and so of its parameters.
    unit: str = field(default="days", metadata=spelling(one_of("unit", ("days", "years"))))
    data: str | None = field(default=None, metadata=same_as("data"))
    where: Levels = field(default=(), metadata=same_as("where"))
    ages: tuple[float, float] | None = field(default=None, metadata=same_as("ages"))
    timing: str | None = field(default=None, metadata=same_as("timing"))
    age: float | None = field(default=None, metadata=spelling(parse_age, write_age))
    invert: str = field(
        default="off", metadata=spelling(one_of("invert setting", ("off", "on", "table")))
    )
    # The frailty that made the population hazard which is now held. Without it, the law is held.
    held: Held | None = field(default=None, metadata=spelling(read_held, write_held))
    fit: bool = field(default=False, metadata=switch("fit"))  # asks for a fit; no answer holds it
    pair: str | None = field(default=None, metadata=same_as("data"))
    suggest: bool = field(default=False, metadata=switch("suggest"))  # asks for telling sides
    first: Levels = field(default=(), metadata=same_as("where"))
    second: Levels = field(default=(), metadata=same_as("where"))

    @property
    def law(self) -> Law:
        return BASELINES[self.baseline]

    @property
    def family(self) -> Family:
        return FRAILTIES[self.frailty]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        crossover = SPREADS if self.pair else (GAP, *SPREADS)
        law = self.law.parameters if self.unit == "days" else map(_yearly, self.law.parameters)
        return *law, *self.family.parameters, *crossover

    @property
    def days_per_unit(self) -> float:
        return YEAR if self.unit == "years" else 1


def _yearly(parameter: Parameter) -> Parameter:
    """Return a law's parameter for ages in years. Adults need a far lower level."""
    span = (1e-8, 1) if parameter.level and parameter.scale is LOG else parameter.span
    return replace(parameter, unit=parameter.unit.replace("day", "year"), span=span)


@dataclass(frozen=True)
class Setting:
    span: tuple[float, float]  # in days
    table: LifeTable | None
    pair: tuple[LifeTable, ...]
    scale: AgeScale


def setting_of(view: LabView) -> Setting:
    table = None
    if view.data:
        table = select(Question(data=view.data, by=(), where=view.where, ages=view.ages))
        require_deaths(table)
        first, last = table.scale.to_days(np.array(table.ends)).tolist()
        scale = scale_of(table)
    else:
        if view.where:
            raise ChoiceError("where", "Levels need a data set to choose from.", view.where[0])
        if view.fit or view.invert == "table":
            raise ChoiceError("fit" if view.fit else "invert", "This needs a data set.")
        first, last = view.ages or usual_ages(view)
        scale = SINCE_BIRTH.over(first, last) if view.unit == "years" else SINCE_BIRTH
    if last > _MAX_YEARS * YEAR or last - first < 2:
        raise ChoiceError("ages", f"The lab takes from two days to {_MAX_YEARS} years of ages.")
    if view.age is not None and not first <= view.age <= last:
        age, start, end = map(write_age, (view.age, first, last))
        raise ChoiceError("age", f"Age {age} lies outside the ages in view, {start}-{end}.")
    return Setting((first, last), table, _pair(view) if view.pair else (), scale)


def usual_ages(view: LabView) -> tuple[float, float]:
    """Return the ages in view where neither the link nor a data set gives them."""
    if view.unit == "years":
        return OLD_AGE
    return FIRST_YEAR if (view.age or 0) > MONTH[1] else MONTH


def scale_of(table: LifeTable) -> AgeScale:
    """Return the scale that a table is drawn on. Gestational weeks become days since the first."""
    return SINCE_BIRTH if table.scale.origin else table.scale


def _pair(view: LabView) -> tuple[LifeTable, ...]:
    """Return the two strata of the crossover, each pooled and in wide age groups."""
    whole = select(Question(data=str(view.pair)))
    if not whole.factors:
        raise ChoiceError("pair", "A crossover needs strata, and this data set has none.")
    sides = []
    for option, levels in sides_of(view, whole).items():
        whole.strata.matching(levels, option)
        try:
            sides.append(whole.filter(levels).pool().coarsened(_CROSSOVER_INTERVALS))
            require_deaths(sides[-1])
        except DataError as error:
            raise ChoiceError(option, str(error), levels[-1]) from None
    return tuple(sides)


def sides_of(view: LabView, whole: LifeTable) -> dict[str, Levels]:
    """Return each side's levels, by default the innermost factor's last and first with deaths."""
    factor = whole.factors[-1]
    pooled = whole.pool([factor])
    deaths = dict(zip(pooled.strata.labels(), pooled.deaths.sum(axis=1), strict=True))
    named = [level for (level,), count in deaths.items() if count and level != "(Missing)"]
    levels = named if len(named) > 1 else [level for (level,) in deaths]
    return {
        "first": view.first or ((factor, levels[-1]),),
        "second": view.second or ((factor, levels[0]),),
    }
