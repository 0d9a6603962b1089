import json
import shutil

import plotly.graph_objects as go
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from neomort.datasets import CATALOGUE
from neomort.web import jobs
from neomort.web.pages.explore.callbacks import show
from tests.cohorts import NEONATAL

NO_DEATHS = "where=gestation=Very preterm&where=birthweight=Very low&where=apgar=10"


def check(query):
    """The answer is either a message, or valid figures with no NaN."""
    shown = show(query)
    if not shown["scene"]["problem"]:
        json.dumps([shown["scene"], shown["strata-chart"]], allow_nan=False)
        assert any(trace["y"] for trace in shown["strata-chart"]["data"])
    return shown


@pytest.mark.parametrize("data", CATALOGUE)
def test_every_data_set_opens_without_fitting(server, monkeypatch, data):
    monkeypatch.setattr(jobs, "fit_model", lambda *_: pytest.fail("not precomputed"))
    shown = check(f"?data={data}&facets=on&timing=interval")
    assert shown["scene"]["mixture"]
    assert shown["scene"]["notices"] == []


@pytest.mark.parametrize("query", ["", "?by=none", "?by=gestation,apgar&facets=on&pin=(Missing)/3"])
def test_plotly_accepts_the_figures(observed, server, query):
    shown = check(query)
    for figure in shown["strata-chart"], *shown["scene"]["figures"].values():
        assert len(go.Figure(figure).data) == len(figure["data"])


@pytest.mark.slow
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)
@given(
    st.fixed_dictionaries(
        {"where": st.sampled_from(["10", "0", "(Missing)", "5"]).map("apgar={}".format)},
        optional={
            "by": st.sampled_from(["none", "apgar", "birthweight", "birthweight,gestation"]),
            "where ": st.sampled_from(["gestation=(Missing)", "birthweight=Extremely low"]),
            "ages": st.sampled_from(["0-2", "0-7", "1h-3", "20-28", "27-28"]),
            "breaks": st.sampled_from(["finest", "0,1,7,28", "0,7,28"]),
            "model": st.sampled_from(["multilevel", "log-quadratic", "power-exponential"]),
            "timing": st.just("interval"),
            "facets": st.just("on"),
        },
    )
)
def test_thin_selections_give_a_page_or_a_message(observed, server, choices):
    check("?" + "&".join(f"{key.strip()}={value}" for key, value in choices.items()))


def test_no_deaths_leaves_the_pickers_usable(observed, server):
    shown = show(f"?{NO_DEATHS}")
    assert "no deaths among the 303 births" in shown["scene"]["problem"]
    assert "strata-chart" not in shown
    assert len(shown["where value"]) == 3


def test_a_law_that_is_infinite_at_birth_is_drawn_from_the_first_hour(server):
    scene = check("?by=gestation&model=weibull")["scene"]
    assert scene["mixture"]
    assert scene["ages"]["words"][0] == "1 hour"
    assert "always uses interval timing" in scene["notes"][0]


def test_without_a_fit_the_rates_and_kitagawa_remain(server):
    scene = check("?breaks=0,7,28")["scene"]
    assert "3 or more age intervals" in scene["noFit"]
    assert len(scene["steps"]["total"]) == 1


def test_intervals_without_deaths_are_marked_at_the_top_of_their_interval(observed, server):
    figure = check("?pin=Very preterm/Very low/10")["strata-chart"]
    rates = next(t for t in figure["data"] if t.get("name", "").endswith("10: rates"))
    assert set(rates["marker"]["symbol"]) == {"triangle-down-open"}
    assert rates["y"][0] == pytest.approx(3.68888 / 303, rel=1e-4)
    assert "no deaths in 303 person-days" in rates["hovertext"][0]


def test_labels_stay_text_in_plotly(server):
    query = "?data=us-infant-by-gestation&by=gestation&facets=on&pin=Extremely preterm <28w"
    text = json.dumps(check(query)["strata-chart"])
    assert "&lt;28w" in text
    assert "<28w" not in text


def test_a_fit_is_cached_for_its_counts(server, monkeypatch, home, observed_home):
    fitted, fit_model = [], jobs.fit_model
    monkeypatch.setattr(jobs, "fit_model", lambda *a: fitted.append(a[0].deaths) or fit_model(*a))
    view = "?data=us-conception-infant&by=sex&ages=0-28"  # graduated until it is fetched
    check(view)
    check(f"{view}&variance=3&facets=on")
    shutil.copytree(observed_home / "observed", home / "observed")
    check(view)
    shipped, fetched = fitted
    assert (shipped != fetched).any()


def test_a_damaged_table_is_a_message(server, home):
    (home / "observed").mkdir(parents=True)
    (home / "observed" / f"{NEONATAL}.npz").write_bytes(b"rubbish")
    assert "neomort fetch" in show("")["scene"]["problem"]


def test_routes(server):
    client = server.test_client()
    assert client.get("/healthz").text == "ok"
    assert client.get("/").status_code == 200
    missing = client.get("/nowhere")
    assert (missing.status_code, "no such page" in missing.text) == (404, True)
