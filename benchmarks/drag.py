"""Redraws a second during a mouse drag, beside a clientside callback that returns whole figures.

The mouse goes through Chromium's own input, 125 times a second. Like a hand, and unlike
Playwright's mouse, it does not wait for the page.
"""

import asyncio
import logging
import os
import sys
import tempfile
import threading
import time
from statistics import median

from dash import Dash, Input, Output, dcc, html
from playwright.async_api import async_playwright
from werkzeug.serving import make_server

from neomort.web.app import create_app
from tests.harness import DRAWN, launch_options

SECONDS, MOVES_A_SECOND, ROUNDS = 3, 125, 3
EXPLORE = ["kitagawa", "vaupel-zhang", "individual"]
PAGES = {
    "explore": ("", EXPLORE),
    "largest": ("?data=us-infant-clinical-2005-2010", EXPLORE),
    "lab": (
        "frailty?baseline=gompertz&data=us-infant-2008-2012",
        ["hazards", "survival", "density", "moments", "kitagawa", "vaupel-zhang", "crossover"],
    ),
}

# Each script counts the frames in which the Kitagawa chart was redrawn.
OURS = """() => {
    window.redraws = 0;
    let drawn = false;
    const overlay = document.querySelector(".card-kitagawa .overlay");
    const changes = { subtree: true, childList: true, attributes: true };
    new MutationObserver(() => (drawn = true)).observe(overlay, changes);
    (function count() { redraws += drawn; drawn = false; requestAnimationFrame(count); })();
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
    setTimeout(() => done(frames), 1000);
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


async def main_thread_seconds(session):
    metrics = (await session.send("Performance.getMetrics"))["metrics"]
    return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


async def drag(page, session):
    """Return the redraws a second, and the main thread's milliseconds of CPU for each."""
    box = await page.locator("#variance-slider [type=range]").bounding_box()

    def mouse(kind, part):
        at = {"x": box["x"] + 9 + part * (box["width"] - 18), "y": box["y"] + box["height"] / 2}
        event = {"type": kind, "button": "left", "buttons": 1, "clickCount": 1} | at
        return asyncio.ensure_future(session.send("Input.dispatchMouseEvent", event))

    await mouse("mousePressed", 0)
    await page.evaluate("redraws = 0")
    before, start, moves = await main_thread_seconds(session), time.perf_counter(), []
    while (part := (time.perf_counter() - start) / SECONDS) < 1:
        moves.append(mouse("mouseMoved", part))
        await asyncio.sleep(start + len(moves) / MOVES_A_SECOND - time.perf_counter())
    redraws = await page.evaluate("redraws")
    seconds, used = time.perf_counter() - start, await main_thread_seconds(session) - before
    await asyncio.gather(*moves, mouse("mouseReleased", 1))
    await page.wait_for_timeout(1000)
    return redraws / seconds, 1000 * used / redraws


async def measure(browser, url, name, script, rounds):
    # The app's content security policy does not know the peer's callback.
    page = await browser.new_page(viewport={"width": 1440, "height": 900}, bypass_csp=True)
    await page.goto(url)
    await page.wait_for_function(DRAWN, timeout=120_000)
    await page.wait_for_timeout(1000)
    screen, requests = await page.evaluate(SCREEN), []
    await page.evaluate(script)
    page.on("request", lambda request: requests.append(request))
    session = await page.context.new_cdp_session(page)
    await session.send("Performance.enable", {"timeDomain": "threadTicks"})
    runs = [await drag(page, session) for _ in range(rounds)]
    rate, cost = map(median, zip(*runs, strict=True))
    strata = await page.evaluate("neomort.bench.scene.strata?.births.length ?? 1")
    await page.close()
    print(
        f"  {name:14}{rate:5.1f} redraws a second (the screen: {screen}), {cost:.1f} ms of CPU "
        f"each, {len(requests)} requests, {strata:,} strata"
    )
    return rate


async def compare(browser, link, charts):
    server = make_server("127.0.0.1", 0, app_with_peer(charts).server, threaded=True)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{server.port}/{link}"
    print(f"/{link}")
    theirs = await measure(browser, url, "whole figures", PEER, rounds=1)
    ours = await measure(browser, url, "neomort", OURS, ROUNDS)
    server.shutdown()
    print(f"  neomort redraws {ours / theirs:.1f} times as often")


async def main(names):
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as home:
        os.environ["NEOMORT_HOME"] = home
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(**launch_options())
            for name in names:
                await compare(browser, *PAGES[name])
            await browser.close()


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1:] or PAGES))
