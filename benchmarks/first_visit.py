"""A first visit, until its charts are drawn, beside an empty Dash page with one graph.

Both servers are warm and compress their replies. Each visit has a new browser profile.
"""

import subprocess
import sys
import tempfile
import time
from statistics import median

from tests.harness import chromium, free_port, serving
from tests.web.serving.services import Service

ROUNDS = 31
EMPTY = (
    "import sys, dash, waitress; app = dash.Dash(compress=True); "
    "app.layout = dash.dcc.Graph(figure={'data': [{'x': [0, 1], 'y': [0, 1]}]}); "
    "waitress.serve(app.server, host='127.0.0.1', port=sys.argv[1])"
)
# The time of the first frame after every chart on the page has a trace.
WATCH = """window.drawn = new Promise((done) => {
    (function look() {
        const charts = [...document.querySelectorAll("[data-chart], .dash-graph")];
        const all = charts.length && charts.every((chart) => chart.querySelector(".trace"));
        requestAnimationFrame(all ? () => done(performance.now()) : look);
    })();
})"""


def visit(browser, url):
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        page = context.new_page()
        page.add_init_script(WATCH)
        page.goto(url, wait_until="commit")
        return page.evaluate("window.drawn") / 1000


def seconds_of(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def medians(measure):
    """The two take turns, so that a busy moment harms both. The first round warms them."""
    return map(median, zip(*[measure() for _ in range(ROUNDS + 1)][1:], strict=True))


def main():
    port = free_port()
    with (
        tempfile.TemporaryDirectory() as home,
        serving(home) as server,
        Service([sys.executable, "-c", EMPTY, str(port)], port, cwd=home) as peer,
        chromium() as browser,
    ):
        empty, ours = medians(lambda: (visit(browser, peer.url), visit(browser, server.url)))
    print(f"First visit: {ours:.2f} s; an empty Dash page {empty:.2f} s; ratio {ours / empty:.2f}")
    bare, ours = medians(
        lambda: (seconds_of("-c", "import typer"), seconds_of("-m", "neomort", "--help"))
    )
    print(f"neomort --help: {ours:.2f} s; importing Typer {bare:.2f} s; ratio {ours / bare:.1f}")


if __name__ == "__main__":
    main()
