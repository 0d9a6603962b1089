"""The wait after a change of picker, beside a Dash page whose one picker redraws a two-point graph.

Nobody has had the views before, so nothing comes from the cache of replies. Linux only.
"""

import os
import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.harness import DRAWN, chromium, free_port, serving, wait_until_drawn
from tests.web.serving.services import Service

CHANGES = {
    "": [
        ("explore-by", ["gestation", "apgar"]),
        ("explore-ages", "0-7"),
        ("explore-timing", "interval"),
        ("explore-data", "us-infant-by-apgar"),
        ("explore-data", "us-infant-clinical-2005-2010"),
    ],
    "decompose": [
        ("decompose-measure", "variance"),
        ("decompose-method", "vaupel-zhang"),
        ("decompose-method", "regression"),
        ("decompose-data", "us-infant-by-origin"),
    ],
    "decompose/risk": [("risk-by", ["gestation"]), ("risk-data", "us-infant-by-gestation")],
    "frailty": [("lab-frailty", "hougaard"), ("lab-data", "us-infant-2008-2012")],
    "laws": [("laws-timing", "interval"), ("laws-data", "us-infant-2008-2012")],
    "gestational": [("gestational-sex", "Female"), ("gestational-timing", "interval")],
}
PEER = """
import sys, dash, waitress
app = dash.Dash(compress=True)
app.layout = dash.html.Main([dash.dcc.Dropdown(list(range(9)), 0, id="y"), dash.dcc.Graph(id="g")])
draw = app.callback(dash.Output("g", "figure"), dash.Input("y", "value"))
draw(lambda y: {"data": [{"x": [0, 1], "y": [0, y]}]})
waitress.serve(app.server, host="127.0.0.1", port=sys.argv[1])
"""
# Gives the seconds to the frame that shows the first answer, and to that of the last change.
CHANGE = """([id, value]) => new Promise((done) => {
    const [start, isDrawn] = [performance.now(), IS_DRAWN];
    let [waited, changed, first, last] = [false, false, null, null];
    const observer = new MutationObserver(() => {
        changed = true;
        waited ||= document.body.classList.contains("waiting");
    });
    observer.observe(document.body, { subtree: true, childList: true, attributes: true });
    dash_clientside.set_props(id, { value });
    (function look() {
        const seconds = (performance.now() - start) / 1000;
        if (waited && !document.body.classList.contains("waiting")) first ??= seconds;
        if (changed || !isDrawn()) [changed, last] = [false, seconds];
        if (last && seconds > last + 0.7) done([first ?? last, last], observer.disconnect());
        else requestAnimationFrame(() => setTimeout(look));
    })();
})"""


def opened(browser, url):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(url)
    return page


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def peers_wait(browser, home):
    port = free_port()
    with Service([sys.executable, "-c", PEER, str(port)], port, cwd=home) as peer:
        page = opened(browser, peer.url)
        page.wait_for_selector(".trace")
        script = CHANGE.replace("IS_DRAWN", "() => true")
        waits = [page.evaluate(script, ["y", y])[1] for y in range(1, 6)]
        page.close()
    return median(waits)


def main(paths):
    with tempfile.TemporaryDirectory() as home, serving(home) as server, chromium() as browser:
        peer = peers_wait(browser, home)
        print(f"A picker and a two-point graph: {peer:.2f} s")
        print(f"{'':48}{'answer':>8}{'complete':>10}{'ratio':>7}{'server CPU':>12}")
        for path in paths:
            page = opened(browser, server.url + path)
            wait_until_drawn(page)
            for picker, value in CHANGES[path]:
                before = cpu_seconds(server.pid)
                first, last = page.evaluate(CHANGE.replace("IS_DRAWN", DRAWN), [picker, value])
                used = cpu_seconds(server.pid) - before
                assert not page.locator(".has-problem").count(), page.inner_text("#answer")
                change = f"{picker} {value}"
                print(f"{change:48}{first:6.2f} s{last:8.2f} s{first / peer:7.1f}{used:10.2f} s")
            page.close()


if __name__ == "__main__":
    main(sys.argv[1:] or CHANGES)
