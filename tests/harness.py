"""A real server and a real browser, for the browser tests and the benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass

from neomort.web.serving.owner import cookie_name

OWNER_KEY = "the-tests-own"
OWNER_COOKIE = {"name": cookie_name(OWNER_KEY), "value": OWNER_KEY}
DRAWN = """() => document.querySelector(".ready") && !document.querySelector(".waiting, .dragging")
    && !document.querySelector("#job:not([hidden])")
    && document.querySelector(".has-problem, .ready .trace, .reading, #exhibit .card")"""


def chromium_path():
    # The headless shell opens a page in far less time than the full browser.
    known = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
    names = os.environ.get("NEOMORT_CHROMIUM", ""), *known
    return next(filter(None, map(shutil.which, names)), None)


def launch_options():
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    return {"executable_path": chromium_path(), "args": quiet}


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright  # the quick tier runs without it

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(**launch_options())
        yield browser
        browser.close()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def wait_for(condition, seconds=90):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.03)
    return found


@dataclass
class Server:
    url: str
    pid: int


@contextmanager
def serving(home, **environment):
    """`neomort serve` on a free loopback port. It must log nothing but its addresses."""
    command = [sys.executable, "-m", "neomort", "serve", "--port", "0", "--no-browser"]
    # Unless a test says otherwise, a fetch looks in a folder, never on the network.
    settings = os.environ | {"NEOMORT_HOME": str(home), "NEOMORT_FETCH_FROM": str(home)}
    settings["NEOMORT_OWNER_KEY"] = OWNER_KEY
    with subprocess.Popen(
        command, env=settings | environment, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            greeting = process.stderr.readline()
            assert "is running at" in greeting, greeting + process.stderr.read()
            yield Server(re.search(r"http://\S+", greeting)[0], process.pid)
        finally:
            process.terminate()
        assert re.fullmatch(r"(To list .*/owner/\S+\n)?", logged := process.stderr.read()), logged


def wait_until_drawn(page):
    """Until the server has answered and Plotly has taken over from any drag."""
    page.wait_for_function(DRAWN)
    # After a drag Chromium may never announce that it is idle, hence the timeout.
    page.evaluate("new Promise((done) => requestIdleCallback(done, { timeout: 1500 }))")


def point_on(slider, part):
    """Where the thumb is when it has gone this part of the way."""
    box, thumb = slider.bounding_box(), 18
    return box["x"] + thumb / 2 + part * (box["width"] - thumb), box["y"] + box["height"] / 2
