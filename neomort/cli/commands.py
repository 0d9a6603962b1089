"""The commands. Each imports what it needs as it runs, which keeps `--help` quick."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

import neomort
from neomort.cli import decomposing, exporting, files, frailty, serving
from neomort.cli.options import Ages, Breaks, By, Data, Format, Show, Style, Timing, Where

app = Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class OfTable(StrEnum):
    ages = "ages"
    indicators = "indicators"


def _print_version(asked: bool) -> None:
    if asked:
        print(f"neomort {neomort.__version__}")
        raise Exit


@app.callback()
def _top(
    version: Annotated[
        bool, Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Is each newborn getting safer, or are the frailest dying first?"""


app.command()(serving.serve)
app.command()(serving.worker)
app.command()(exporting.export)


@app.command()
def fetch(
    origin: Annotated[
        str | None,
        Option(
            "--from",
            metavar="DIR|URL",
            envvar="NEOMORT_FETCH_FROM",
            help="A folder or address that holds the four files by name. "
            "Default: the author's repositories on GitHub.",
        ),
    ] = None,
) -> None:
    """Get the papers' own tables (6.5 MB). They replace the two graduated data sets."""
    from neomort.cli.output import progress
    from neomort.datasets import catalogue, store
    from neomort.datasets.fetch import fetch

    with progress() as report:
        fetch(origin, report)
    print(f"The observed tables are in {store.folder()}.\n{catalogue.CREDIT}", file=sys.stderr)


app.command()(files.datasets)
app.command("import")(files.import_files)
app.command()(files.delete)


@app.command()
@files.taking_files
def table(
    data: Data,
    by: By = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Breaks = None,
    shown: Annotated[
        OfTable, Option("--show", help="The age groups, or the neonatal to under-five rates.")
    ] = OfTable.ages,
    style: Format = Style.table,
) -> None:
    """Print a life table, with exact 95% intervals for its rates."""
    from neomort.analysis.indicators import notes_on
    from neomort.analysis.notes import on_counts
    from neomort.cli.output import show

    selected = neomort.load(data, by=by or (), where=where, ages=ages, breaks=breaks)
    notes = on_counts(selected)
    if not selected.deaths.any():
        notes.append("There are no deaths in these strata and ages.")
    if selected.scale.origin:
        notes.append("Ages are gestational weeks, and rates are per person-week.")
    if shown is OfTable.indicators:
        indicators = selected.indicators()
        return show(indicators, style, notes + notes_on(selected, indicators))
    return show(selected.to_frame(), style, notes)


@app.command()
@files.taking_files
def fit(
    data: Data,
    model: Annotated[
        str,
        Option(
            metavar="NAME[,NAME...]",
            help="multilevel, or a law such as power-exponential. An unknown name lists them all.",
        ),
    ],
    by: By = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Breaks = None,
    timing: Timing = None,
    bootstrap: Annotated[
        str | None, Option(metavar="N", help="Intervals from N bootstrap replicates, such as 1000.")
    ] = None,
    posterior: Annotated[
        bool, Option("--posterior", help="Draw from the posterior of hougaard-gompertz.")
    ] = False,
    dispersion: Annotated[
        bool, Option("--dispersion", help="Widen the intervals for scatter beyond chance.")
    ] = False,
    seed: Annotated[str, Option(metavar="N", help="For the bootstrap and the posterior.")] = "0",
    shown: Annotated[Show, Option("--show", help="What to print of the fits.")] = Show.parameters,
    parameter: Annotated[
        str | None,
        Option(metavar="NAME", help="For --show profile. Default: c, or the law's least regular."),
    ] = None,
    style: Format = Style.table,
) -> None:
    """Fit models of the hazard, with 95% intervals."""
    from neomort.analysis.question import Question
    from neomort.cli.fits import shown_frame
    from neomort.cli.output import progress, show
    from neomort.util.options import items
    from neomort.util.progress import listening

    names = [str(Question.read(model=name).model) for name in items(model) or [model]]
    options: dict[str, Any] = {"by": by, "where": where, "ages": ages, "breaks": breaks}
    options |= {"timing": timing, "bootstrap": bootstrap, "posterior": posterior, "seed": seed}
    options["dispersion"] = dispersion
    with progress(quiet=True) as report, listening(report):
        fits = [neomort.fit(data, name, **options) for name in dict.fromkeys(names)]
    show(shown_frame(fits, shown, parameter), style, [note for each in fits for note in each.notes])


@app.command()
@files.taking_files
def graduate(
    data: Data,
    model: Annotated[str, Option(metavar="NAME", help="The law to follow.")] = "power-exponential",
    by: By = None,
    where: Where = None,
    ages: Ages = None,
    breaks: Breaks = None,
    style: Format = Style.table,
) -> None:
    """Spread deaths in wide age groups over days, and find a0."""
    from neomort.cli.output import show

    result = neomort.graduate(data, model, by=by, where=where, ages=ages, breaks=breaks)
    show(result.to_frame(), style, result.notes)


for _command in *decomposing.COMMANDS, *frailty.COMMANDS:
    app.command()(files.taking_files(_command))


@app.command()
def study(
    name: Annotated[
        str,
        Argument(
            metavar="NAME",
            help="causes, hump, anomalies, recorded-anomalies, populations, monthly-contest, "
            "second-differences or joint-life-table.",
        ),
    ],
    where: Where = None,
    style: Format = Style.table,
) -> None:
    """Print the rows behind a chart that has no options."""
    from neomort.cli.output import show
    from neomort.papers.studies import notes_on

    show(neomort.study(name, where=where), style, notes_on(name))


@app.command()
def precompute(
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Default: the package's own precomputed/.")
    ] = None,
    records: Annotated[
        Path | None,
        Option(metavar="DIR", help="NCHS's death records, to tabulate. Default: keep the deaths."),
    ] = None,
) -> None:
    """Rebuild the shipped counts, fits and studies. Needs the fetched tables."""
    from neomort import paths
    from neomort.cli.output import progress
    from neomort.precompute import precompute

    folder = out or paths.PRECOMPUTED
    with progress() as report:
        precompute(folder, report, records and records.expanduser())
    print(f"Wrote {folder}.", file=sys.stderr)
