"""Results go to standard output; notes and progress to standard error."""

import json
import math
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

import pandas as pd

from neomort.cli.options import Style
from neomort.errors import labelled
from neomort.util.display import readable
from neomort.util.progress import Listener
from neomort.util.safe_csv import safe_csv

# What the running command has printed, so that a receipt does not repeat it.
printed_notes: set[str] = set()


def print_notes(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        printed_notes.add(note)
        print(labelled(note), file=sys.stderr)


def show(frame: pd.DataFrame, style: Style, notes: Iterable[str] = ()) -> None:
    print_notes(notes)
    if style is Style.csv:
        sys.stdout.write(safe_csv(frame))
    elif style is Style.json:
        # JSON has no infinity, which is where an open age group ends.
        records = (
            frame.astype(object).where(frame.notna() & (frame != math.inf), None).to_dict("records")
        )
        lines = (json.dumps(record, allow_nan=False) for record in records)
        print("[\n" + ",\n".join(lines) + "\n]")
    else:
        columns = [_aligned(name, column) for name, column in frame.items()]
        print("\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True)))
    sys.stdout.flush()


def _aligned(name: str, column: pd.Series) -> list[str]:
    numeric = pd.api.types.is_numeric_dtype(column)
    cells = [name, *map(readable if numeric else str, column.tolist())]
    width = max(map(len, cells))
    return [cell.rjust(width) if numeric else cell.ljust(width) for cell in cells]


@contextmanager
def progress(quiet: bool = False) -> Iterator[Listener]:
    """Show a bar on a terminal; elsewhere print one line for each stage, unless `quiet`."""
    with ExitStack() as shown:
        bar, last_stage = None, ""

        def report(stage: str, done: float | None) -> None:
            nonlocal bar, last_stage
            if not stage:
                return
            if sys.stderr.isatty():
                bar = bar or shown.enter_context(_bar())
                bar(stage, done)
            elif not quiet and stage != last_stage:
                print(f"{done or 0:4.0%} {stage}", file=sys.stderr)
            last_stage = stage

        yield report


@contextmanager
def _bar() -> Iterator[Listener]:
    # Imported here, as most commands end without anything to report.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description:<30}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)

    def move(stage: str, done: float | None) -> None:
        bar.update(task, description=stage, completed=done or 0)
        if not bar.live.is_started:
            bar.start()
        if done == 1:  # results may follow at once
            bar.live.stop()

    try:
        yield move
    finally:
        bar.live.stop()
