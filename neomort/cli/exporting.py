"""The command that writes live pages."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def export(
    out: Annotated[
        Path, Option(metavar="PATH", help="A name that ends in .html, or a folder for a site.")
    ],
    links: Annotated[
        list[str] | None,
        Argument(
            metavar="[LINK]...",
            help="Views, each in quotes, as in '/?by=apgar&variance=1'. Default: Explore for a "
            "file; the lessons, the lab and Explore's main views for a site.",
        ),
    ] = None,
) -> None:
    """Write live pages that need no server: one file, or a static site."""
    from neomort.cli.output import print_notes, progress
    from neomort.util.progress import listening
    from neomort.web.export import site

    with progress(quiet=True) as report, listening(report):
        pages, notes = site.export(links or [], out)
    print_notes(notes)
    written = f"{len(pages)} pages. Start at {pages[0]}" if len(pages) > 1 else pages[0]
    print(f"Wrote {written}.", file=sys.stderr)
