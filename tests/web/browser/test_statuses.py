"""A share that is not ok never stands in large type without its reason."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import neomort
from tests.harness import serving
from tests.simulated import World
from tests.web.browser.actions import type_in


@pytest.fixture
def own_site(home):
    random, births = np.random.default_rng(0), 2000
    death = (random.exponential(size=births) / 0.014) ** (1 / 0.3)
    traits = {f"trait_{name}": random.choice(["w", "x", "y", "z"], births) for name in "abcde"}
    noise = pd.DataFrame({"age": death.clip(max=28), "died": (death < 28) * 1, **traits})
    neomort.import_data(noise, "noise")
    constant = World(np.array([0.02, 0.98]), np.array([0.05, 1e-4]), np.ones(2))
    neomort.import_data(constant.table(1e9, [0, 7, 28, 91, 365], exposure=False), "wide")
    with serving(home) as server:
        yield server.url


def test_chance_and_assumptions_are_named_on_both_pages(visit, own_site):
    page = visit(f"{own_site}?data=noise")
    expect(page.locator("#answer")).to_contain_text("cannot tell how much")
    expect(page.locator("#doubt")).to_contain_text("Fewer strata would settle it")
    expect(page.locator("#kitagawa-status")).to_have_text("could be chance")
    expect(visit(f"{own_site}decompose?data=noise").locator("#chance")).to_have_text("Yes.")

    page = visit(f"{own_site}decompose?data=wide")
    expect(page.locator("#answer")).to_contain_text("On an assumption, selection accounts for 100")
    expect(page.locator("#doubt")).to_contain_text("Exposure, or narrower groups, would settle it")
    expect(page.locator("#parts-table th").last).to_have_text("By assumption")
    expect(page.locator("#chance")).to_have_text("No.")


def test_dragging_in_hidden_frailty_makes_an_ok_share_assumed(visit):
    page = visit()
    expect(page.locator("#kitagawa-status")).to_be_empty()
    type_in(page, "Frailty variance", 1)
    expect(page.locator("#kitagawa-status")).to_have_text("with this frailty")
    expect(page.locator("#doubt")).to_contain_text("hidden frailty")
