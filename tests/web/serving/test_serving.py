"""Compression, browsers' caches, headers and previews."""

import gzip
import mimetypes
import re
from html.parser import HTMLParser

import pytest

from neomort.errors import NeomortError
from neomort.web.app import create_app
from tests.web.serving.cohorts import keep_cohort

GZIP = {"Accept-Encoding": "gzip"}
PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"


def tags_of(reply):
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda name, attributes: tags.append((name, dict(attributes)))
    parser.feed(reply.text)
    return tags


def linked(client):
    urls = [told.get("src") or told.get("href") for _, told in tags_of(client.get("/"))]
    return [url for url in urls if url and not url.startswith("data:")]


def test_replies_are_compressed_for_those_who_ask(client):
    for url in "/_dash-layout", "/_dash-layout", "/_dash-dependencies", PLOTLY, *linked(client):
        plain, packed = client.get(url), client.get(url, headers=GZIP)
        assert gzip.decompress(packed.data) == plain.data
        assert (packed.content_encoding, plain.content_encoding) == ("gzip", None)
        assert "Accept-Encoding" in packed.vary
    assert client.call("explore-scene.data", {"query": ""}, headers=GZIP).content_encoding == "gzip"


def test_all_that_the_page_links_is_our_own_and_cached_by_browsers(client):
    for url in set(linked(client)) - {PLOTLY}:
        assert re.match(r"/[^/]", url)
        assert client.get(url).cache_control.max_age >= 7 * 86_400
    # Dash gives Plotly an address without a version, so browsers ask whether it has changed.
    tag = client.get(PLOTLY, headers=GZIP).headers["ETag"]
    assert client.get(PLOTLY, headers=GZIP | {"If-None-Match": tag}).status_code == 304
    assert client.get("/assets/js/all.js?v=earlier").cache_control.no_cache


def test_only_the_generators_of_the_pinned_polyfill_are_run(client):
    (url,) = (url for url in linked(client) if "polyfill" in url)
    assert gzip.decompress(client.get(url, headers=GZIP).data).strip().endswith(b"[305]);")


def test_types_do_not_depend_on_what_the_system_says(client, monkeypatch):
    """Windows keeps them in its registry, from which `mimetypes` fills the table changed here."""
    mimetypes.guess_type("a.js")
    for suffix in ".js", ".css", ".svg", ".woff2":
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    urls = [*linked(client), PLOTLY, "/assets/icon.svg", "/assets/fonts/source-sans-3.woff2"]
    urls.append("/_dash-component-suites/dash/dcc/async-graph.js")
    types = {(url.split("?")[0].split(".")[-1], client.get(url).mimetype) for url in urls}
    assert dict(types) == {
        "js": "text/javascript",
        "css": "text/css",
        "svg": "image/svg+xml",
        "woff2": "font/woff2",
    }
    assert len(types) == 4


@pytest.mark.parametrize(
    "path",
    ["/nowhere", "/console", "/assets/../app.py", "/_dash-component-suites/dash/version.py"],
)
def test_nothing_else_is_served(client, path):
    assert client.get(path).status_code == 404


def test_the_policy_allows_no_other_host_and_frames_only_embedded_views(client):
    def policy(url):
        rules = client.get(url).headers["Content-Security-Policy"].split("; ")
        return dict(rule.split(" ", 1) for rule in rules)

    assert policy("/")["default-src"] == "'self'"
    assert re.fullmatch(r"'self'( 'sha256-\S+')*", policy("/")["script-src"])
    framed = ["frame-ancestors" not in policy(url) for url in ("/", "/?embed=a", "/data?embed=a")]
    assert framed == [False, True, False]


def preview(client, url):
    told = {t.get("property"): t.get("content") for _, t in tags_of(client.get(url))}
    return told["og:title"], told["og:description"]


def test_a_link_has_a_title_and_a_description_for_chats(client):
    title, description = preview(client, "/decompose?data=us-infant-by-apgar&variance=1")
    assert re.fullmatch(r"Decompose: .*Apgar.* · neomort", title)
    assert description.endswith("is selection? With variance 1.")
    assert preview(client, "/")[0] == "Explore · neomort"


def test_a_preview_keeps_text_as_text_and_says_nothing_of_an_upload(client):
    text = '"><script>{title}</script>'
    assert text in preview(client, f"/?by={text}")[1]
    assert len(tags_of(client.get(f"/?by={text}"))) == len(tags_of(client.get("/")))
    keep_cohort("ward-seven", 20)
    assert "ward" not in str(preview(client, "/?data=ward-seven&by=ward"))


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("NEOMORT_URL_PREFIX", '/a"b'),
        ("NEOMORT_URL_PREFIX", "/a/../b"),
        ("NEOMORT_MOST_CACHED_MB", "1 GB"),
        ("NEOMORT_REDIS_URL", "localhost"),
    ],
)
def test_a_bad_setting_is_named_at_the_start(setting, value, monkeypatch):
    monkeypatch.setenv(setting, value)
    with pytest.raises(NeomortError, match=setting):
        create_app()
