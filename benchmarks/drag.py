"""Redraws a second during a drag, beside a clientside callback that returns whole figures."""

import logging
import os
import tempfile
import threading
import time
from statistics import median

from dash import Dash, Input, Output, dcc, html
from playwright.sync_api import Browser
from werkzeug.serving import make_server

from neomort.web.app import create_app
from tests.harness import chromium, wait_until_drawn

SECONDS = 3
ROUNDS = 3
PAGES = {
    "": ["kitagawa", "vaupel-zhang", "individual"],
    "frailty?baseline=gompertz&data=us-infant-2008-2012": [
        *("hazards", "survival", "density", "moments", "kitagawa", "vaupel-zhang", "crossover"),
    ],
}

# Each script counts the frames in which the Kitagawa chart was redrawn.
OURS = """() => {
    window.redraws = 0;
    const overlay = document.querySelector(".card-kitagawa .overlay");
    new MutationObserver(() => redraws++).observe(overlay, { childList: true });
}"""
# The same page and arithmetic, but each frame's figures go through the callback below.
PEER = """() => {
    window.redraws = 0;
    window.figures = {};
    let drawn = false;
    const graph = document.querySelector("#kitagawa-chart .js-plotly-plot");
    graph.on("plotly_afterplot", () => (drawn = true));
    (function count() { redraws += drawn; drawn = false; requestAnimationFrame(count); })();
    neomort.LiveChart.prototype.move = function (draw) {
        const { series } = draw(this.ranges);
        const data = this.template.data.map((trace) => ({ ...trace, ...series[trace.uid] }));
        figures[this.id] = structuredClone({ data, layout: this.layout });
        const last = `${Object.keys(neomort.bench.scene.figures).at(-1)}-chart`;
        if (this.id === last) dash_clientside.set_props("tick", { data: Date.now() });
    };
}"""
SCREEN = """() => new Promise((done) => {
    let frames = 0;
    (function count() { frames++; requestAnimationFrame(count); })();
    setTimeout(() => done(frames / 2), 2000);
})"""


def app_with_peer(names: list[str]) -> Dash:
    charts = [f"{name}-chart" for name in names]
    app = create_app()
    page = app.layout
    app.layout = lambda: html.Div([page(), dcc.Store(id="tick")])
    app.clientside_callback(
        f"() => {charts}.map((id) => figures[id])",
        [Output(chart, "figure") for chart in charts],
        Input("tick", "data"),
        prevent_initial_call=True,
    )
    return app


def drag(browser: Browser, url: str, script: str) -> tuple[float, int, float]:
    """Redraws a second, requests made, and the screen's rate."""
    # The app's content security policy does not know the peer's callback.
    page = browser.new_page(viewport={"width": 1440, "height": 900}, bypass_csp=True)
    page.goto(url)
    wait_until_drawn(page)
    screen = page.evaluate(SCREEN)
    page.evaluate(script)
    requests: list[object] = []
    page.on("request", lambda request: requests.append(request))

    # Playwright's mouse waits for the page, and a hand does not: move 125 times a second.
    start = time.perf_counter()
    page.evaluate(
        """([seconds]) => new Promise((done) => {
            const range = document.querySelector("#variance-slider [type=range]");
            const start = performance.now();
            const timer = setInterval(() => {
                const part = (performance.now() - start) / 1000 / seconds;
                range.value = part * range.max;
                range.dispatchEvent(new Event("input"));
                if (part >= 1) done(clearInterval(timer));
            }, 8);
        })""",
        [SECONDS],
    )
    rate = page.evaluate("redraws") / (time.perf_counter() - start)
    page.close()
    return rate, len(requests), screen


def compare(browser: Browser, link: str, charts: list[str]) -> None:
    server = make_server("127.0.0.1", 0, app_with_peer(charts).server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{server.port}/{link}"
    rounds = [[drag(browser, url, script) for script in (PEER, OURS)] for _ in range(ROUNDS)]
    server.shutdown()
    print(f"/{link}")
    rates = []
    for name, runs in zip(("whole figures", "neomort"), zip(*rounds, strict=True), strict=True):
        rate, requests, screen = zip(*runs, strict=True)
        rates.append(median(rate))
        print(
            f"  {name:14}{rates[-1]:5.1f} redraws a second, {sum(requests)} requests "
            f"(the screen: {median(screen):.0f})"
        )
    print(f"  neomort redraws {rates[1] / rates[0]:.1f} times as often")


def main() -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as home, chromium() as browser:
        os.environ["NEOMORT_HOME"] = home
        for link, charts in PAGES.items():
            compare(browser, link, charts)


if __name__ == "__main__":
    main()
