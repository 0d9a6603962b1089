import json
from urllib.parse import parse_qs, urlsplit

import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

from neomort.papers.replication import EXHIBITS
from neomort.web.pages import replicate
from neomort.web.pages.decompose import callbacks, risk
from neomort.web.routes import PAGES

ORIGIN = "data=us-infant-by-origin"


def checked(shown):
    for name, figure in shown.items():
        if name.endswith("-chart"):
            go.Figure(figure)
    text = to_json_plotly({name: part for name, part in shown.items() if name != "scene"})
    assert "nan" not in text.lower().replace("pregnan", "")
    return json.loads(json.dumps(shown["scene"], allow_nan=False))


@pytest.mark.parametrize(
    ("query", "share"),
    [
        ("", "21.3%"),
        ("measure=variance&age=3", "5.2%"),
        ("at=0,1h,1&age=1h", "21.2%"),
        ("variance=1", "34.0%"),
        ("method=vaupel-zhang&weights=births&age=7", "3.0%"),
        ("method=regression&breaks=0,1h,1,7,28&age=2", "3.9%"),
        ("data=us-infant-by-gestation&by=gestation&between=cohort&from=1995-1999", "−66.7%"),
    ],
)
def test_links_give_the_published_shares(server, observed, query, share):
    scene = checked(callbacks.show(query))
    assert (scene["answer"][1], scene["notices"]) == (share, [])


@pytest.mark.parametrize(
    ("query", "doubt"),
    [
        ("measure=mean-mode&age=28", "The share, 6.2%, could be chance"),
        ("by=none", "The share, 0.0%, is not determined"),
    ],
)
def test_a_doubted_share_stands_with_its_reason_and_not_in_large_type(server, query, doubt):
    shown = callbacks.show(query)
    assert shown["scene"]["answer"][1] == ""
    assert doubt in str(shown)


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        "method=vaupel-zhang&model=spline&breaks=finest&age=1",
        "method=vaupel-zhang&at=3.5&by=gestation",
        "method=regression&ages=1-14&by=apgar",
        "data=us-fetal-infant&method=regression&by=sex",
        "data=us-fetal-infant&method=vaupel-zhang&model=spline&by=sex",
        f"{ORIGIN}&by=none&between=sex",
        f"{ORIGIN}&between=origin&to=Hispanic&rank=direct&pin=2005-2009/Male",
        "where=apgar=10&where=gestation=Very preterm&by=birthweight",
    ],
)
@pytest.mark.parametrize("counts", ["shipped", "observed"])
def test_odd_views_are_drawn(server, request, counts, query):
    if counts == "observed":
        request.getfixturevalue("observed")
    scene = checked(callbacks.show(query))
    assert (scene["problem"], scene["notices"]) == ("", [])


@pytest.mark.parametrize(
    "query", ["pin=nobody", "bootstrap=99999", "between=colour", "to=Male", "age=400", "rank=up"]
)
def test_a_bad_choice_is_dropped_with_a_notice(server, query):
    scene = callbacks.show(f"by=gestation&{query}")["scene"]
    assert (scene["link"], len(scene["notices"])) == ({"by": "gestation"}, 1)


@pytest.mark.parametrize(
    "query", ["", "by=none", "age=3.5&factor=apgar", "data=us-fetal-infant", "ages=0-1", ORIGIN]
)
def test_the_distribution_of_risk_is_drawn(server, observed, query):
    scene = checked(risk.show(query))
    assert (scene["problem"], scene["notices"]) == ("", [])


@pytest.mark.slow
def test_with_nothing_fetched_every_exhibit_is_recomputed_or_named_as_skipped(server):
    for name in EXHIBITS:
        shown = replicate.show(f"exhibit={name}")
        assert "none differs" in shown["verdicts"]
        graduated = name.startswith("gestational-age")
        assert ("drawn on graduated" in to_json_plotly(shown["exhibit"])) == graduated
        assert (name in shown["verdicts"]) == (graduated and name[-1] != "3")


def test_every_exhibit_leads_to_a_page_and_every_figure_to_a_card_on_it(server):
    for exhibit in EXHIBITS.values():
        for link in map(urlsplit, (exhibit.link, *exhibit.charts)):
            layout = to_json_plotly(PAGES[link.path]())
            assert all(
                f'card card-{name}"' in layout for name in parse_qs(link.query).get("embed", [])
            )
            assert not link.fragment or f'"{link.fragment}"' in layout
