import json

import plotly.graph_objects as go
import pytest

from neomort.datasets import CATALOGUE
from neomort.hazards import LAWS
from neomort.web.pages.gestational import callbacks as gestational
from neomort.web.pages.laws import callbacks as laws
from neomort.web.pages.laws.tables import NEEDS_OBSERVED

EVERY_LAW = f"model={','.join(LAWS)}"
THIN = "data=us-neonatal-2008-2012&where=gestation=(Missing)&where=birthweight=Low&where=apgar="


def checked(shown, validate=False):
    """A message, or figures with no NaN."""
    figures = [value for name, value in shown.items() if name.endswith("-chart")]
    json.dumps([shown["scene"], figures], allow_nan=False)
    assert "nan" not in str(
        [shown.get("ranking"), shown.get("estimates"), shown["scene"].get("answer")]
    ).replace("inan", "")
    for figure in [*figures, *shown["scene"].get("figures", {}).values()] if validate else []:
        assert len(go.Figure(figure).data) == len(figure["data"])
    return shown


@pytest.mark.slow
@pytest.mark.parametrize("data", CATALOGUE)
def test_every_law_on_every_data_set(observed, server, data):
    shown = checked(laws.show(f"?data={data}&{EVERY_LAW}"))
    assert len(shown["ranking"].children[1].children) == len(LAWS)


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        *(f"{THIN}{apgar}&{EVERY_LAW}" for apgar in (0, 5, 9, 10)),
        f"{THIN}9&intervals=bootstrap&timing=interval&model=pareto,weibull",
        "ages=0-2",
        "ages=30-365&model=shifted-power",
        "breaks=0,1,7,28,365&timing=interval&model=weibull,competing-risks",
    ],
)
def test_thin_selections_give_a_page_or_a_message(observed, server, query):
    shown = checked(laws.show(f"?{query}"))
    assert shown["scene"]["problem"] or shown["scene"]["sliders"]


def test_plotly_accepts_the_figures(observed, server):
    checked(laws.show("?intervals=bootstrap"), validate=True)
    checked(gestational.show("?sex=male&cohort=1989&timing=interval"), validate=True)


def test_graduated_counts_rank_stored_fits_and_otherwise_offer_the_download(server):
    stored = checked(laws.show(""))
    assert "1,142.8" in str(stored["ranking"])
    assert "With interval timing, competing-risks wins" in stored["scene"]["answer"]
    assert "Pearson" in json.dumps(stored["curves-chart"])
    graduated = checked(laws.show("?data=us-conception-infant"))
    assert "power-exponential" in str(graduated["ranking"])
    assert "Pearson" not in json.dumps(graduated["curves-chart"])
    assert (
        checked(laws.show("?data=us-conception-infant&ages=0-28"))["ranking"].children
        == NEEDS_OBSERVED
    )


def test_the_stored_posterior_shows_its_checks(server):
    shown = laws.show(
        "?data=us-infant-2008-2012&model=hougaard-gompertz,pareto&intervals=posterior"
    )
    assert "R-hat" in str(checked(shown)["estimates"])


@pytest.mark.parametrize(
    ("show", "bad", "message"),
    [
        (laws.show, "model=siler", "Unknown law 'siler'"),
        (laws.show, "p=-1", "p must be a number from 0"),
        (laws.show, "theta=1", "no setting 'theta'"),
        (gestational.show, "cohort=2003", "Unknown cohort '2003'"),
        (gestational.show, "hump=maybe", "on, off"),
    ],
)
def test_a_bad_value_falls_back_with_a_notice(server, show, bad, message):
    scene = show(f"?{bad}&timing=interval")["scene"]
    assert message in scene["notices"][0]
    assert scene["link"] == {"timing": "interval"}
