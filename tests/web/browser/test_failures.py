"""A server that dies while a page waits for it."""

import os
import signal

from playwright.sync_api import expect

from tests.harness import wait_until_drawn
from tests.web.serving.services import gunicorn

CALLBACKS = "**/_dash-update-component*"


def test_a_killed_process_costs_a_delay_and_a_stopped_server_a_message(browser, home):
    with gunicorn(home) as server, browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(90_000)
        page.goto(f"{server.url}?by=none")
        wait_until_drawn(page)

        # Chromium repeats some lost requests by itself, so the loss of this one is made sure of.
        def kill(route):
            os.kill(server.workers()[0], signal.SIGKILL)
            route.abort("connectionreset")

        page.route(CALLBACKS, kill, times=1)
        page.evaluate("neomort.address.go({ by: 'apgar' })")
        expect(page.locator("#in-view")).to_contain_text("12 strata", timeout=90_000)
        wait_until_drawn(page)

        server.kill()
        page.evaluate("neomort.address.go({ by: 'gestation' })")
        expect(page.locator("#answer")).to_contain_text("does not answer", timeout=30_000)

        server.start()
        page.evaluate("neomort.address.go({ by: 'apgar' })")
        expect(page.locator("#answer")).to_contain_text("Selection", timeout=90_000)
        expect(page.locator("#board")).to_be_visible()
