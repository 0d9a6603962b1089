from urllib.parse import urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neomort.web.pages.explore.view import ExploreView, open_link
from neomort.web.state.links import read_link


@given(
    st.fixed_dictionaries(
        {},
        optional={
            "data": st.just("us-infant-by-apgar"),
            "by": st.sampled_from([(), ("sex", "apgar")]),
            "where": st.just({"apgar": ["Low [5,9)", "Regular 9+"], "sex": "Male"}),
            "ages": st.sampled_from([(0, 28), ("1h", 7)]),
            "breaks": st.sampled_from(["finest", (0, "1h", 1)]),
            "variance": st.sampled_from([0, 1e-9, 0.02, 500]),
            "index": st.sampled_from([-0.5, 0.95]),
            "age": st.sampled_from([0.1, "1h", 7]),
            "pin": st.just("Male/Regular 9+"),
            "facets": st.just("on"),
        },
    )
)
def test_a_written_link_reads_back(options):
    view = ExploreView.read(**options)
    assert read_link(ExploreView, urlencode(view.written(), doseq=True), set()) == (view, [])


def test_the_default_view_has_an_empty_link(server):
    query = (
        "?data=us-neonatal-2008-2012&by=gestation,birthweight,apgar&ages=0-28&timing=start&age=0"
    )
    assert open_link(query).view.written() == {}


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("data=nowhere", "Unknown data set 'nowhere'"),
        ("by=shoe", "Unknown factor 'shoe'"),
        ("where=apgar=12", "Unknown apgar level '12'"),
        ("ages=40-50", "covers ages 0-28"),
        ("ages=0-1", "only one"),
        ("age=99", "outside the ages in view"),
        ("age=soon", "not an age"),
        ("index=NaN", "index must be a number"),
        ("model=", "Unknown model"),
        ("pin=nobody", "no stratum 'nobody'"),
        ("at=0,28", "last starts at 27"),
        ("facets=maybe", "on, off"),
        ("colour=red", "no setting 'colour'"),
    ],
)
def test_a_bad_value_falls_back_with_a_notice_and_the_others_apply(server, bad, message):
    opened = open_link(f"?{bad}&variance=2&utm_source=chat")
    (notice,) = opened.notices
    assert message in notice
    assert opened.view.written() == {"variance": "2"}
    assert opened.seen.mixture


def test_only_the_bad_level_is_dropped(server):
    assert open_link("?where=apgar=12&where=apgar=3").view.where == (("apgar", "3"),)


def test_a_huge_or_forged_query_shows_the_default_view(server):
    for query in "?by=" + "x" * 100_000, None, ["a"]:
        opened = open_link(query)
        assert opened.view == ExploreView()
        assert len(opened.notices) == 1
