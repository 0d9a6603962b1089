import json
import re
from html.parser import HTMLParser
from pathlib import Path
from shlex import split

import pytest

from neomort.cli import main
from neomort.web.export.views import split_link
from neomort.web.routes import PAGES
from tests.readers.made_up import children

HOSTILE = "</script><!--<script>{x}&amp;"
RECORDS = children(3000).replace({"South": HOSTILE})


class Page(HTMLParser):
    """What a browser's parser finds in an exported page."""

    def __init__(self, path):
        super().__init__()
        self.elements, self.words, self.source = [], "", Path(path).read_text("utf-8")
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, text):
        if self.cdata_elem and self.elements[-1][1].get("id") == "saved-view":
            self.data = json.loads(text)
        elif not self.cdata_elem:
            self.words += f"{text}|"

    def values(self, attribute):
        return [found[attribute] for _, found in self.elements if attribute in found]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        with pytest.raises(SystemExit) as ended:
            main(split(line))
        printed = capsys.readouterr()
        assert ended.value.code == code, printed.err
        return printed.err

    return run


@pytest.fixture
def own(run):
    RECORDS.to_csv("kids.csv", index=False)
    run("import kids.csv --name kids")


@pytest.mark.parametrize(
    ("link", "parts"),
    [
        ("", ("/", "")),
        ("?by=apgar", ("/", "by=apgar")),
        ("frailty?a=1#the-crossover", ("/frailty", "a=1")),
        ("/learn/frailty/", ("/learn/frailty", "")),
        ("http://127.0.0.1:8050", ("/", "")),
        ("https://example.org/health/neomort/learn/frailty?age=2", ("/learn/frailty", "age=2")),
        ("https://example.org/health/?age=2", ("/", "age=2")),
    ],
)
def test_a_link_is_read_however_it_was_copied(link, parts):
    assert split_link(link) == parts


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("/nowhere --out a.html", "no page at '/nowhere'"),
        ("http://[ --out a.html", "not a link"),
        ("/ /frailty --out a.html", "give --out a folder"),
        ("/learn /data --out site", "cannot work without a server"),
        ("/learn --out taken/a.html", "Cannot write"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(run, line, message):
    Path("taken").touch()
    assert message in run(f"export {line}", 2)
    assert not list(Path().rglob("*.html"))


def test_a_dropped_setting_is_a_warning_and_a_notice(run):
    printed = run("export '/learn/frailty?variance=-1&age=3' --out a.html")
    scene = Page("a.html").data["scene"]
    assert f"Warning: {scene['notices'][0]}" in printed
    assert (scene["values"]["variance"], scene["values"]["age"]) == (0.5, 3)


def test_a_site_replaces_its_own_pages_and_no_others(run):
    for _ in range(2):
        run("export /learn --out site")
    Path("site/index.html").write_text("My home page")
    assert "not an exported page" in run("export /learn --out site", 2)
    assert Path("site/index.html").read_text() == "My home page"


@pytest.mark.slow
def test_labels_stay_text_and_only_the_views_counts_are_there(run, own):
    run("export '/?data=kids&by=region&where=sex=male&ages=0-7' --out all.html")
    page = Page("all.html")
    assert [tag for tag, _ in page.elements].count("script") == 3
    assert HOSTILE in page.words
    assert [HOSTILE] in page.data["scene"]["strata"]["levels"]
    boys = RECORDS[RECORDS.sex == "male"]
    assert sum(page.data["scene"]["strata"]["deaths"]) == (boys.died * (boys.age < 7)).sum()
    assert "female" not in page.source

    run("export '/?data=kids&by=sex&where=region=Côte' --out part.html")
    page = Page("part.html")
    assert "Keep levels|Region: Côte" in page.words
    assert "North Isles" not in page.source


@pytest.mark.slow
def test_every_link_of_the_usual_site_leads_to_one_of_its_files(run):
    run("export --out site")
    pages = {path.name: Page(path) for path in Path("site").glob("*.html")}
    lessons = {path for path in PAGES if path.startswith("/learn")}
    assert {page.data["path"] for page in pages.values()} == {"/", "/frailty", *lessons}
    for name, page in pages.items():
        assert not {"select", "input", "iframe"} & {tag for tag, _ in page.elements}
        for link in page.values("href") + page.values("src"):
            file, _, after = link.partition("#")
            if not link.startswith("data:"):
                assert Path("site", file or name).is_file(), (name, link)
            if re.fullmatch(r"[\w-]+", after):
                assert after in pages[file or name].values("id"), (name, link)
        # Only the navigation has pages that are not in the site.
        lost = [found for tag, found in page.elements if tag == "a" and "href" not in found]
        assert all("data-section" in found for found in lost), name
