"""Time to the first answer, and peak memory, beside an empty Dash app. Linux only."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import requests

from tests.harness import free_port
from tests.web.serving.visitor import Visitor

ROUNDS = 5
PATIENCE_SECONDS = 30
NEOMORT = ["-m", "neomort", "serve", "--no-browser", "--port"]
EMPTY = [
    "-c",
    "import sys, dash, waitress; app = dash.Dash(); app.layout = dash.dcc.Graph(); "
    "waitress.serve(app.server, host='127.0.0.1', port=sys.argv[1])",
]


def measure(arguments: list[str], views: list[str]) -> list[float]:
    """Returns the seconds to the page and to each view, and then the peak memory in MB."""
    port = free_port()
    url, start, found = f"http://127.0.0.1:{port}/", time.perf_counter(), []
    with tempfile.TemporaryDirectory() as home:
        process = subprocess.Popen(
            [sys.executable, *arguments, str(port)],
            env=os.environ | {"NEOMORT_HOME": home},
            stderr=subprocess.DEVNULL,
        )
        try:
            while not found and time.perf_counter() < start + PATIENCE_SECONDS:
                try:
                    requests.get(url, timeout=PATIENCE_SECONDS).raise_for_status()
                    found.append(time.perf_counter() - start)
                except requests.ConnectionError:
                    time.sleep(0.02)
            for query in views:
                assert Visitor(url).see(query)["mixture"]
                found.append(time.perf_counter() - start)
            status = Path(f"/proc/{process.pid}/status").read_text()
            return [*found, int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024]
        finally:
            process.terminate()
            process.wait()


def main() -> None:
    views = ["", "?data=us-infant-by-month-gestation"]
    rounds = [(measure(EMPTY, []), measure(NEOMORT, views)) for _ in range(ROUNDS)]
    empty, ours = (list(map(median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True))
    print(f"empty Dash app  page after {empty[0]:.2f} s, {empty[-1]:.0f} MB")
    print(
        f"neomort         page after {ours[0]:.2f} s, default view after {ours[1]:.2f} s, "
        f"{ours[-1]:.0f} MB with the gestation-by-month data set open"
    )
    print(f"neomort takes {ours[0] / empty[0]:.1f} times as long to answer")


if __name__ == "__main__":
    main()
