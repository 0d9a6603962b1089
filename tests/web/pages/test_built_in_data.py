"""The pages on the data sets that ship, with nothing fetched."""

import pytest
from plotly.io.json import to_json_plotly

from neomort.datasets import CATALOGUE
from neomort.datasets.catalogue import CLINICAL
from neomort.web.pages import replicate
from neomort.web.pages.decompose import anomalies
from neomort.web.pages.explore import callbacks as explore
from neomort.web.routes import PAGES
from neomort.web.state.wiring import ANSWERS
from neomort.web.ui.cohort import data_options

BY_GESTATION = "us-infant-by-gestation"
GESTATIONS = "measure gestation differently"


def scene_of(page, query):
    return ANSWERS[page](query)[f"{page}-scene", "data"]


def test_the_picker_lists_every_data_set_under_a_heading(server):
    listed = data_options(None)
    assert [option["value"] for option in listed if "disabled" not in option] == list(CATALOGUE)
    assert [i for i, option in enumerate(listed) if option.get("disabled")] == [0, 3, 8, 13, 22]


@pytest.mark.slow
def test_explore_counts_all_clinical_strata_and_draws_those_with_most_deaths(server):
    query = f"data={CLINICAL.id}"
    shown = explore.show(query)
    scene, steps = shown["scene"], shown["scene"]["steps"]
    assert (scene["notices"], scene["noFit"], len(scene["strata"]["births"])) == ([], "", 2493)
    assert 100 * steps["between"][0] / steps["total"][0] == pytest.approx(22.70, abs=0.005)
    drawn = {k for trace in shown["strata-chart"]["data"] for k in trace.get("customdata", ())}
    deaths = scene["strata"]["deaths"]
    assert sorted(deaths[k] for k in drawn) == sorted(deaths)[-500:]
    assert "the 500 strata with most deaths" in shown["strata-caption"]
    assert len(scene["ages"]["values"]) <= 30  # each costs the browser three numbers a stratum


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "query", "figure"),
    [("decompose", "&method=vaupel-zhang&ages=0-28", "25.0%"), ("risk", "&ages=0-28", "%")],
)
def test_the_workbench_fits_all_clinical_strata(server, page, query, figure):
    scene = scene_of(page, f"data={CLINICAL.id}{query}")
    assert (scene["problem"], scene["notices"], "by" in scene["link"]) == ("", [], False)
    assert scene["answer"][1].endswith(figure)
    assert not any("missing" in note for note in scene["notes"])


@pytest.mark.parametrize(
    ("page", "query", "warned"),
    [
        ("explore", f"data={BY_GESTATION}&by=cohort&model=constant", True),
        ("explore", f"data={BY_GESTATION}&by=sex&model=constant", False),
        ("decompose", f"data={BY_GESTATION}&by=gestation&between=cohort", True),
        ("risk", f"data={BY_GESTATION}&by=cohort&model=constant", True),
        ("lab", f"pair={BY_GESTATION}&first=cohort=1995-1999&second=cohort=2005-2009", True),
        ("lab", f"pair={BY_GESTATION}", False),
        ("lab", "pair=us-infant-by-apgar&first=cohort=1995-1999&second=cohort=2005-2009", False),
    ],
)
def test_a_comparison_of_the_cohorts_by_gestation_says_how_they_differ(server, page, query, warned):
    assert to_json_plotly(scene_of(page, query)).count(GESTATIONS) == warned


def test_so_does_the_page_of_populations(server):
    assert to_json_plotly(PAGES["/laws/populations"]()).count(GESTATIONS) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "share", "notices"),
    [("", "22.4%", 0), ("age=3", "5.8%", 0), ("age=27", "3.1%", 0), ("age=40", "22.4%", 1)],
)
def test_the_question_of_anomalies_is_answered_for_the_step_in_focus(server, query, share, notices):
    shown = anomalies.show(query)
    opening, marked, _ = shown["scene"]["answer"]
    assert (opening[:3], marked, len(shown["scene"]["notices"])) == ("No.", share, notices)
    assert "Of the 32,906" in shown["missed-caption"]
    assert "only 5,066" in shown["missed-caption"]


@pytest.mark.slow
def test_the_replication_opens_on_its_findings(server):
    findings = replicate.show("")["exhibit"][0]
    heads, body = findings.children[-1].children[0].children
    assert [head.children for head in heads.children.children][2:] == [
        "Printed",
        "Reproduced",
        "Corrected",
    ]
    printed, reproduced, corrected = (cell.children for cell in body.children[-1].children[2:])
    assert (len(body.children), printed) == (7, "5.3e-04")
    assert float(reproduced) == pytest.approx(5.3e-4, abs=1e-5)
    assert float(corrected.children) == pytest.approx(1.61e-3, abs=1e-5)
