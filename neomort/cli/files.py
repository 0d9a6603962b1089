"""Users' files on the command line: as DATA, and as data sets to keep."""

import inspect
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from typer import Argument, Option

import neomort
from neomort.cli.options import Breaks, Format, Style

_TEXT, _TEXTS = str | None, list[str] | None
_READING: dict[str, tuple[Any, str, str]] = {
    "column": (_TEXTS, "NAME=MEANING", "What a column means, such as Alter=age. Repeat it."),
    "header": (_TEXT, "A,B,C", "Names for the columns of a file that has none."),
    "sheet": (_TEXT, "NAME", "The sheet of a workbook, or the data frame of an R file."),
    "age_unit": (_TEXT, "hours|days|weeks|months|years", "Default: as labelled, or days."),
    "age_kind": (_TEXT, "completed|exact", "Of ages at death. Default: completed if whole."),
    "died": (_TEXT, "VALUE[,VALUE]|all", "What marks a death; all, if every record is one."),
    "births": (_TEXT, "FILE|N", "The births, for a file of deaths alone."),
    "until": (_TEXT, "AGE|DATE", "When follow-up, or an open last age group, ends."),
    "cut": (_TEXTS, "NAME=A,B,C|draft", "Where to cut numbers into groups. Repeat it."),
    "decimal": (_TEXT, "point|comma", "The decimal mark, where 1,234 leaves it open."),
    "dates": (_TEXT, "dmy|mdy", "Day or month first, where 03/04/2020 leaves it open."),
    "encoding": (_TEXT, "NAME", "Of text that is not Unicode or Western, such as cp1250."),
    "layout": (_TEXT, "nchs-YEAR", "Force the layout of an NCHS file."),
    "gestation": (_TEXT, "lmp|obstetric", "Which of NCHS's measures. Default: lmp."),
    "foreign_residents": (bool, "", "Keep them in NCHS files, as the papers did."),
}


def _with_reading_options(
    command: Callable[..., None], run: Callable[..., None]
) -> Callable[..., None]:
    """Add the reading options to the signature of `run`, from which Typer takes its flags."""
    signature = inspect.signature(command)
    own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    added = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=Annotated[kind, Option(_flag(name), metavar=metavar or None, help=text)],
        )
        for name, (kind, metavar, text) in _READING.items()
    ]
    run.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
    return run


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def taking_files(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command's DATA be a file, whose receipt then goes to standard error."""

    @wraps(command)
    def run(data: str, **options: Any) -> None:
        from neomort.api import names_a_file
        from neomort.cli.output import progress
        from neomort.errors import ChoiceError
        from neomort.readers.file import last_table
        from neomort.util.progress import listening

        reading = {name: value for name in _READING if (value := options.pop(name))}
        if not names_a_file(data):
            if reading:
                name = next(iter(reading))
                raise ChoiceError(name, f"{_flag(name)} is for reading a file, and {data} is none.")
            return command(data, **options)
        file = neomort.File(data, **reading)
        try:
            with progress(quiet=True) as report, listening(report):
                return command(file, **options)
        finally:
            if table := last_table(file):
                print(table.receipt, file=sys.stderr)

    takes_data = "data" in inspect.signature(command).parameters
    return _with_reading_options(command, run) if takes_data else command


def _import(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Several files are pooled.")],
    name: Annotated[str, Option(metavar="ID", help="What to call it, such as my-cohort.")],
    by: Annotated[
        str | None, Option(metavar="A,B,C", help="The factors to keep, or none. Default: all.")
    ] = None,
    breaks: Breaks = None,
    replace: Annotated[
        bool, Option("--replace", help="Overwrite a data set of this name.")
    ] = False,
    **reading: Any,
) -> None:
    """Keep your own data as a data set. Only counts are stored."""
    from neomort.cli.output import progress
    from neomort.util.progress import listening

    file = neomort.File(*files, **reading)
    with progress(quiet=True) as report, listening(report):
        table = neomort.import_data(file, name, by=by, breaks=breaks, replace=replace)
    print(table.receipt)
    print(f"Kept. Try `neomort table {name.strip().lower()}`, or `neomort serve`.", file=sys.stderr)


import_files = _with_reading_options(_import, _import)


def delete(name: Annotated[str, Argument(metavar="ID")]) -> None:
    """Delete an imported data set. Your files stay as they are."""
    neomort.delete_data(name)
    print(f"Deleted {name}.", file=sys.stderr)


def datasets(style: Format = Style.table) -> None:
    """List the data sets, built in and imported."""
    import pandas as pd

    from neomort.analysis.notes import on_counts
    from neomort.cli.output import show
    from neomort.datasets import CATALOGUE, find, finest_table, imported
    from neomort.errors import DataError

    rows, notes = [], []
    for name in *CATALOGUE, *(entry.id for entry in imported.entries()):
        try:
            table = finest_table(find(name))
        except DataError as error:
            if name in CATALOGUE:
                raise
            notes.append(str(error))
            continue
        totals = round(table.births.sum()), round(table.deaths.sum())
        rows.append((name, table.counts, *totals, ",".join(table.factors)))
        notes += on_counts(table)
    show(pd.DataFrame(rows, columns=["id", "counts", "births", "deaths", "factors"]), style, notes)
