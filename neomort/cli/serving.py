"""The command that runs the dashboard."""

from typing import Annotated

from typer import Option


def serve(
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Run the dashboard."""
    from neomort.web.server import serve

    serve(host, port, open_browser=not no_browser)


def worker(
    processes: Annotated[
        int | None, Option(min=1, help="How many jobs to run at once. Default: two for each core.")
    ] = None,
) -> None:
    """Run the dashboard's background jobs, from NEOMORT_REDIS_URL."""
    from neomort.web.jobs.worker import work

    work(processes)
