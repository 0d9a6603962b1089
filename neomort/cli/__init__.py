"""The `neomort` command."""

import os
import sys

from neomort.cli.commands import app
from neomort.errors import NeomortError


def main(arguments: list[str] | None = None) -> None:
    try:
        app(arguments, prog_name="neomort")
    except NeomortError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Keep Python's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
