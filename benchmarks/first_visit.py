"""A first visit, until its charts are drawn, beside an empty Dash page with one graph.

Both servers are warm and compress their replies. Each visit has a new browser profile.
"""

import sys
import tempfile

import numpy as np

from tests.harness import chromium, free_port, serving
from tests.web.serving.services import Service

ROUNDS = 11
EMPTY = (
    "import sys, dash, waitress; app = dash.Dash(compress=True); "
    "app.layout = dash.dcc.Graph(figure={'data': [{'x': [0, 1], 'y': [0, 1]}]}); "
    "waitress.serve(app.server, host='127.0.0.1', port=sys.argv[1])"
)
# The time of the first frame after some chart has a trace, and of that after every chart has.
WATCH = """window.drawn = Promise.all(["some", "every"].map((many) => new Promise((done) => {
    (function look() {
        const charts = [...document.querySelectorAll("[data-chart], .dash-graph")];
        const drawn = charts.length && charts[many]((chart) => chart.querySelector(".trace"));
        requestAnimationFrame(drawn ? () => done(performance.now() / 1000) : look);
    })();
})))"""


def visit(browser, url):
    """Return the seconds to the first chart and to the last, and the main thread's of CPU."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        page = context.new_page()
        page.add_init_script(WATCH)
        session = context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.goto(url, wait_until="commit")
        seconds = page.evaluate("window.drawn")
        metrics = {m["name"]: m["value"] for m in session.send("Performance.getMetrics")["metrics"]}
        return *seconds, metrics["TaskDuration"]


def main(rounds=ROUNDS):
    port = free_port()
    with (
        tempfile.TemporaryDirectory() as home,
        serving(home) as server,
        Service([sys.executable, "-c", EMPTY, str(port)], port, cwd=home) as peer,
        chromium() as browser,
    ):
        # The two take turns, so that a busy moment harms both. The first round warms them.
        runs = [[visit(browser, site.url) for site in (peer, server)] for _ in range(rounds + 1)]
    names = "first chart", "all charts", "main thread's CPU"
    for name, empty, ours in zip(names, *np.median(runs[1:], axis=0), strict=True):
        print(f"{name:18}{ours:6.2f} s; an empty Dash page {empty:.2f} s; ratio {ours / empty:.2f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
