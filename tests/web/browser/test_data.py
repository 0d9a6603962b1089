import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.harness import point_on, serving, wait_until_drawn
from tests.readers.made_up import children
from tests.web.browser.actions import axe_faults, slider

MARKUP = "<img src=x onerror=alert(1)>"
RECORDS = children(3000).replace({"South": MARKUP})


def upload(page, frame, name="kids.csv"):
    """With the keyboard alone."""
    drop = page.get_by_role("button", name="Drop files here")
    with page.expect_file_chooser() as chooser:
        expect(drop).to_be_enabled()
        drop.press("Enter")
    content = frame.to_csv(index=False).encode()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def receipt_shows(page, text):
    expect(page.locator(".card-receipt")).to_contain_text(text, timeout=30_000)


def keep(page, name):
    page.get_by_label("Name", exact=True).fill(name)
    page.keyboard.press("Enter")


def test_upload_correct_a_column_and_drag_a_slider(visit, site):
    page = visit("data")
    upload(page, RECORDS.rename(columns={"age": "lebte"}), f"{MARKUP}.csv")
    receipt_shows(page, "no column of ages")
    expect(page.locator("#preview")).to_contain_text(MARKUP)
    page.get_by_label("Meaning of lebte").select_option("age")
    receipt_shows(page, f"Births3,000Deaths{RECORDS.died.sum():,}")
    page.get_by_role("checkbox", name="sex").uncheck()
    receipt_shows(page, "--column lebte=age --by region")
    assert axe_faults(page) == []
    keep(page, "dragged")
    page.get_by_role("link", name="Explore: dragged").click()
    page.wait_for_url("**/?data=dragged")
    wait_until_drawn(page)

    share = page.locator("#kitagawa-share")
    before, variance = share.inner_text(), slider(page, "variance")
    page.mouse.move(*point_on(variance, 0))
    page.mouse.down()
    page.mouse.move(*point_on(variance, 0.6), steps=4)
    expect(share).not_to_have_text(before)
    page.mouse.up()
    assert page.locator("main img").count() == 0
    assert page.request.delete(f"{site}data/sets/dragged").ok  # other tests share the server


@pytest.fixture(scope="module")
def hosted(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("hosted")
    with serving(home, NEOMORT_URL_PREFIX="/health", NEOMORT_ALLOW_UPLOADS="1") as server:
        yield "/".join(server.url.split("/")[:3]) + "/health/data", home


def test_a_visitor_on_a_phone_keeps_replaces_and_deletes(visit, hosted):
    url, home = hosted
    page = visit(url, size=(390, 800))
    for frame in RECORDS, RECORDS[:100]:
        upload(page, frame)
        receipt_shows(page, f"Births{len(frame):,}")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        keep(page, MARKUP)
        if frame is not RECORDS:
            page.get_by_role("button", name="Replace it").click()
        expect(page.locator("#own-sets")).to_contain_text(f"{MARKUP} Kept{len(frame):,} births")
    page.reload()
    link = page.get_by_role("link", name=f"Explore: {MARKUP}").get_attribute("href")
    assert link.startswith("/health/?data=upload-")
    assert axe_faults(page) == []
    expect(visit(url, stranger=True).locator("#own-sets")).to_have_text("None yet.")

    page.get_by_role("button", name=f"Delete {MARKUP}").click()
    page.get_by_role("button", name="Delete for good").click()
    expect(page.locator("#own-sets")).to_have_text("None yet.")
    assert list(home.glob("imported/*")) == list(home.glob("uploads/*")) == []


def test_dropped_files_are_read_together_and_go_when_they_are_removed(visit, hosted):
    url, home = hosted
    page = visit(url)
    drop = """([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
    }"""
    expect(page.locator("#drop")).to_be_enabled()
    page.evaluate(drop, ["deaths.csv", "sex,<1 day,1-6 days\nm,3,2\nf,1,1"])
    receipt_shows(page, "7 deaths but no births")
    expect(page.locator(".blamed")).to_contain_text("--births")
    page.evaluate(drop, ["births.csv", "sex,births\nm,500\nf,400"])
    receipt_shows(page, "Births900Deaths7")
    with page.expect_response(lambda reply: reply.request.method == "DELETE"):
        page.get_by_role("button", name="Start again").click()
    expect(page.locator("#importing")).to_be_hidden()
    assert list(home.glob("uploads/*")) == []


def test_a_pair_of_unnamed_files_is_settled_on_the_page(visit, site):
    page = visit("data")
    by_sex = pd.DataFrame({"age": ["0 years", "1 year", "2 years"], "Males": 30, "Females": 20})
    upload(page, by_sex, "a.csv")
    receipt_shows(page, "no births")
    upload(page, by_sex.assign(Males=4000, Females=4100), "b.csv")
    receipt_shows(page, "does not say what its numbers count")
    page.get_by_label("The numbers in b.csv are").select_option("person_years")
    receipt_shows(page, "Deaths150")
    expect(page.get_by_role("checkbox", name="sex")).to_be_checked()
    assert axe_faults(page) == []
    keep(page, "paired")
    page.get_by_role("link", name="Explore: paired").click()
    expect(page.locator("#notices")).to_contain_text("Warning: In a.csv", timeout=30_000)
    assert page.request.delete(f"{site}data/sets/paired").ok
