"""The commands on selection: decompositions, the distribution of risk, the replication."""

import sys
from enum import StrEnum
from typing import Annotated, Any

from typer import Exit, Option

import neomort
from neomort.cli.options import Ages, Breaks, By, Data, Format, Style, Timing, Where


class OfDecomposition(StrEnum):
    parts = "parts"
    strata = "strata"
    factors = "factors"
    methods = "methods"
    noise = "noise"
    coefficients = "coefficients"


class OfRisk(StrEnum):
    summary = "summary"
    distribution = "distribution"
    survivors = "survivors"
    taylor = "taylor"
    levels = "levels"
    pace = "pace"


Model = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The strata's hazards: multilevel, a law, or for Vaupel-Zhang also spline. "
        "Default: multilevel; for a year, power-exponential.",
    ),
]
Weights = Annotated[
    str | None,
    Option(
        metavar="births|exposure",
        help="The strata's shares at birth. Default: exposure with start timing, else births.",
    ),
]


def decompose(
    data: Data,
    method: Annotated[
        str,
        Option(
            metavar="kitagawa|vaupel-zhang|regression",
            help="Split a change, a slope, or a change factor by factor.",
        ),
    ] = "kitagawa",
    by: By = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Breaks = None,
    at: Annotated[
        str | None,
        Option(metavar="0,1,7", help="The ages to compare. By default they follow the data."),
    ] = None,
    measure: Annotated[
        str, Option(metavar="mean|variance|mean-mode", help="What Kitagawa's method splits.")
    ] = "mean",
    variance: Annotated[
        str, Option(metavar="V", help="The variance of hidden frailty inside the strata.")
    ] = "0",
    index: Annotated[
        str,
        Option(
            metavar="A",
            help="Its shape: 0 is the gamma, 0.5 the inverse Gaussian, below 0 compound Poisson.",
        ),
    ] = "0",
    model: Model = None,
    timing: Timing = None,
    weights: Weights = None,
    between: Annotated[
        str | None, Option(metavar="FACTOR", help="Compare two of its levels, instead of ages.")
    ] = None,
    first: Annotated[
        str | None, Option("--from", metavar="LEVEL", help="Default: its first level.")
    ] = None,
    to: Annotated[str | None, Option(metavar="LEVEL", help="Default: its last level.")] = None,
    bootstrap: Annotated[
        str | None, Option(metavar="N", help="Intervals for the shares, from N replicates.")
    ] = None,
    seed: Annotated[str, Option(metavar="N", help="For the bootstrap and the noise.")] = "0",
    shown: Annotated[
        OfDecomposition, Option("--show", help="What to print of the decomposition.")
    ] = OfDecomposition.parts,
    style: Format = Style.table,
) -> None:
    """Split a change in mortality into a direct part and selection."""
    from neomort.cli.output import progress, show
    from neomort.util.progress import listening

    options: dict[str, Any] = {"by": by, "where": where, "ages": ages, "breaks": breaks, "at": at}
    options |= {"method": method, "measure": measure, "variance": variance, "index": index}
    options |= {"model": model, "timing": timing, "weights": weights}
    options |= {"between": between, "from_": first, "to": to, "bootstrap": bootstrap, "seed": seed}
    with progress(quiet=True) as report, listening(report):
        result = neomort.decompose(data, **options)
        frame = result.to_frame() if shown is OfDecomposition.parts else getattr(result, shown)()
    show(frame, style, result.notes)


def risk(
    data: Data,
    by: By = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Breaks = None,
    shown: Annotated[OfRisk, Option("--show", help="What to print.")] = OfRisk.summary,
    age: Annotated[
        str | None, Option(metavar="X", help="Of the distribution. Default: the first.")
    ] = None,
    fitted: Annotated[
        bool, Option("--fitted", help="Take the model's hazards in place of the table's rates.")
    ] = False,
    model: Model = None,
    timing: Timing = None,
    weights: Weights = None,
    style: Format = Style.table,
) -> None:
    """Describe how risk is spread over the strata."""
    from neomort.cli.output import show

    fitting: dict[str, Any] = {"model": model, "timing": timing, "weights": weights}
    found = neomort.risk(data, by=by, where=where, ages=ages, breaks=breaks, **fitting)
    fitted = fitted or any(fitting.values())
    tables = {
        OfRisk.summary: lambda: found.to_frame(fitted),
        OfRisk.distribution: lambda: found.distribution(age, fitted),
        OfRisk.survivors: found.survivors,
        OfRisk.taylor: lambda: found.taylor(fitted),
        OfRisk.levels: found.levels,
        OfRisk.pace: found.pace,
    }
    show(tables[shown](), style, found.notes)


def replicate(
    rerun: Annotated[
        bool, Option("--rerun", help="Run the 56 bootstraps again, in place of the stored ones.")
    ] = False,
    style: Format = Style.table,
) -> None:
    """Print each published number beside ours. Exit with 1 if any differs."""
    from neomort.cli.output import progress, show
    from neomort.papers import replication, studies
    from neomort.util.progress import listening

    with progress(quiet=True) as report, listening(report):
        rows = replication.replicate(studies.populations if rerun else None)
    beside = ["exhibit", "row", "column", "published", "reproduced", "ours", "verdict", "reason"]
    show(rows[beside] if style is Style.table else rows, style)
    for found in replication.findings(rows).itertuples():
        numbers = f", {found.cells} numbers" if found.cells > 1 else ""
        print(f"{found.exhibit} ({found.verdict}{numbers}): {found.reason}", file=sys.stderr)
    print(*replication.summary(rows), sep="\n", file=sys.stderr)
    if (rows["verdict"] == replication.DIFFERS).any():
        differing = rows.loc[rows["verdict"] == replication.DIFFERS, "exhibit"].unique()
        print(f"These differ: {', '.join(differing)}.", file=sys.stderr)
        raise Exit(1)


COMMANDS = decompose, risk, replicate
