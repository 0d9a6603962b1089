"""The lab's commands: frailty models with given parameters, and the inversion of a table."""

from enum import StrEnum
from typing import Annotated, Any

from typer import Argument, Option

import neomort
from neomort.cli.options import Ages, Breaks, By, Data, Format, Style, Where
from neomort.errors import ChoiceError, quoted


class OfPopulation(StrEnum):
    curves = "curves"
    kitagawa = "kitagawa"
    distribution = "distribution"


Frailty = Annotated[str, Option(metavar="gamma|inverse-gaussian|hougaard|two-groups")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="A parameter, as in variance=500. Repeat it."),
]
_OPTIONS = {"baseline", "frailty", "invert", "held", "data", "by", "where", "ages", "breaks"}


def _parameters(settings: list[str] | None) -> dict[str, Any]:
    found = {}
    for setting in settings or ():
        name, equals, value = map(str.strip, setting.partition("="))
        if not equals or name in _OPTIONS:
            raise ChoiceError("set", f"{quoted(setting)} sets no parameter. Write as in a=0.002.")
        found[name] = value
    return found


def population(
    baseline: Annotated[str, Argument(help="A baseline such as gompertz; any law if no frailty.")],
    frailty: Annotated[
        str, Option(metavar="gamma|inverse-gaussian|hougaard|two-groups|none")
    ] = "gamma",
    settings: Settings = None,
    at: Annotated[str, Option(metavar="0,1,7", help="The ages.")] = "0,1,7,14,21,27",
    age: Annotated[str, Option(metavar="X", help="Of the distribution.")] = "0",
    invert: Annotated[
        bool, Option("--invert", help="The law is the population's hazard, not a baby's.")
    ] = False,
    held: Annotated[
        str | None,
        Option(metavar="gamma,500", help="The population's hazard is the law with this frailty."),
    ] = None,
    gestational: Annotated[
        bool, Option("--gestational", help="The curves' ages are weeks of gestation.")
    ] = False,
    shown: Annotated[OfPopulation, Option("--show", help="What to print.")] = OfPopulation.curves,
    style: Format = Style.table,
) -> None:
    """Mix a baseline hazard with frailty, as the lab does."""
    from neomort.cli.output import show

    if gestational and shown is not OfPopulation.curves:
        raise ChoiceError("gestational", "--gestational goes with --show curves alone.")
    options: dict[str, Any] = _parameters(settings) | {"baseline": baseline, "frailty": frailty}
    found = neomort.population(invert=invert, held=held, **options)
    tables = {
        OfPopulation.curves: lambda: found.to_frame(at, gestational),
        OfPopulation.kitagawa: lambda: found.kitagawa(at),
        OfPopulation.distribution: lambda: found.distribution(age),
    }
    show(tables[shown](), style)


def invert(
    data: Data,
    frailty: Frailty = "gamma",
    settings: Settings = None,
    by: By = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Breaks = None,
    style: Format = Style.table,
) -> None:
    """Find the individual hazards behind a table's rates. Frailty is given."""
    from neomort.analysis.notes import on_counts
    from neomort.cli.output import show

    options: dict[str, Any] = _parameters(settings) | {"frailty": frailty}
    found = neomort.invert(data, by=by, where=where, ages=ages, breaks=breaks, **options)
    show(found.to_frame(), style, on_counts(found.table))


COMMANDS = population, invert
