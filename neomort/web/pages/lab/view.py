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
from neomort.lifetable.ages import parse_age, write_age
from neomort.lifetable.strata import Levels
from neomort.util.options import Choices, one_of, spelling
from neomort.web.state.links import switch

MONTH, YEAR = (0.0, 28.0), (0.0, 365.0)
_OLDEST_YEARS = 130
_CROSSOVER_INTERVALS = 16  # wide enough that noise seldom makes two strata cross

GAP = Parameter(
    "gap", 2, (1, 100), "Every B baby's hazard over an equally frail A baby's", "times", LOG, 1, 1e6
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
        return *self.law.parameters, *self.family.parameters, *crossover


@dataclass(frozen=True)
class Setting:
    span: tuple[float, float]  # in days
    table: LifeTable | None
    pair: tuple[LifeTable, ...]


def setting_of(view: LabView) -> Setting:
    table = None
    if view.data:
        table = select(Question(data=view.data, by=(), where=view.where, ages=view.ages))
        require_deaths(table)
        first, last = table.scale.to_days(np.array(table.ends)).tolist()
    else:
        if view.where:
            raise ChoiceError("where", "Levels need a data set to choose from.", view.where[0])
        if view.fit or view.invert == "table":
            raise ChoiceError("fit" if view.fit else "invert", "This needs a data set.")
        first, last = view.ages or (YEAR if (view.age or 0) > MONTH[1] else MONTH)
    if last > _OLDEST_YEARS * YEAR[1] or last - first < 2:
        raise ChoiceError("ages", f"The lab takes from two days to {_OLDEST_YEARS} years of ages.")
    if view.age is not None and not first <= view.age <= last:
        raise ChoiceError(
            "age", f"Age {view.age:g} lies outside the ages in view, {first:g}-{last:g}."
        )
    return Setting((first, last), table, _pair(view) if view.pair else ())


def _pair(view: LabView) -> tuple[LifeTable, ...]:
    """By default, the last and first level with deaths of the data's innermost factor."""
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
    factor = whole.factors[-1]
    pooled = whole.pool([factor])
    deaths = dict(zip(pooled.strata.labels(), pooled.deaths.sum(axis=1), strict=True))
    named = [level for (level,), count in deaths.items() if count and level != "(Missing)"]
    levels = named if len(named) > 1 else [level for (level,) in deaths]
    return {
        "first": view.first or ((factor, levels[-1]),),
        "second": view.second or ((factor, levels[0]),),
    }
