"""The `neomort` command."""

import atexit
import gc
import io
import os
import sys

from neomort.cli.commands import app
from neomort.errors import NeomortError


def main(arguments: list[str] | None = None) -> None:
    _allow_any_letter()
    if arguments is None:  # the process is ours
        # Imports make objects that last. Looking through them for garbage, over and over and once
        # more at the exit, takes a fifth of a short command's time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        _keep_only(sys.argv[1:2])
    try:
        app(arguments, prog_name="neomort")
    except NeomortError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Keep Python's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _keep_only(names: list[str]) -> None:
    """Drop the other commands if one is named, so that Typer need not build them."""
    named = [
        command
        for command in app.registered_commands
        if (command.name or getattr(command.callback, "__name__", "")) in names
    ]
    app.registered_commands = named or app.registered_commands


def _allow_any_letter() -> None:
    """Write UTF-8 to files and pipes in any locale, and escapes for what a terminal lacks."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace")
