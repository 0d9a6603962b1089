"""Users' files on the command line: as DATA, and as data sets to keep."""

import dataclasses
import inspect
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from typer import Argument, Option

import neomort
from neomort.cli.options import Breaks, Format, Style
from neomort.readers.options import PROMPTS, Prompt, flag

_DATA = Annotated[
    list[str],
    Argument(metavar="DATA", help="An id from `neomort datasets`, or one or more files."),
]


def _flag_of(name: str, prompt: Prompt) -> inspect.Parameter:
    kind: Any = (list[str] | None if prompt.repeats else str | None) if prompt.metavar else bool
    option = Option(flag(name), metavar=prompt.metavar or None, help=prompt.help)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=None if prompt.metavar else False,
        annotation=Annotated[kind, option],
    )


def _with_reading_options(
    command: Callable[..., None], run: Callable[..., None]
) -> Callable[..., None]:
    """Add the flags to the signature, from which Typer takes them, and let DATA be several."""
    signature = inspect.signature(command)
    own = [
        p.replace(annotation=_DATA) if p.name == "data" else p
        for p in signature.parameters.values()
        if p.kind is not p.VAR_KEYWORD
    ]
    added = [_flag_of(name, prompt) for name, prompt in PROMPTS.items()]
    run.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in own + added}
    return run


def taking_files(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command's DATA be files, whose receipt then goes to standard error."""

    @wraps(command)
    def run(data: list[str], **options: Any) -> None:
        from neomort.api import names_a_file
        from neomort.cli.output import printed_notes, progress
        from neomort.errors import ChoiceError, quoted
        from neomort.readers.file import last_table
        from neomort.util.progress import listening

        reading = {name: value for name in PROMPTS if (value := options.pop(name))}
        if ids := [name for name in data if not names_a_file(name)]:
            if len(data) > 1:
                message = f"Only files are read together, and {quoted(ids[0])} is none."
                raise ChoiceError("data", f"{message} Name one data set, or several files.")
            if name := next(iter(reading), None):
                message = f"{flag(name)} is for reading a file, and {ids[0]} is none."
                raise ChoiceError(name, message)
            return command(ids[0], **options)
        file = neomort.File(*data, **reading)
        printed_notes.clear()
        try:
            with progress(quiet=True) as report, listening(report):
                return command(file, **options)
        finally:
            if (table := last_table(file)) and (receipt := table.receipt):
                others = [text for text in receipt.warnings if text not in printed_notes]
                print(dataclasses.replace(receipt, warnings=others), file=sys.stderr)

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
    from neomort.analysis import inventory
    from neomort.cli.output import show

    found = inventory.take()
    stand_ins = [
        f"{name} is a smooth stand-in. `neomort fetch` gets the observed table."
        for name in found.frame.query("counts == 'graduated'")["id"]
    ]
    show(found.frame, style, [*stand_ins, *found.problems])
