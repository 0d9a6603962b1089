import json
from itertools import product

import plotly.graph_objects as go
import pytest

import neomort
from neomort.hazards import BASELINES, FRAILTIES
from neomort.web.pages.lab.callbacks import show
from neomort.web.pages.lab.presets import presets
from neomort.web.pages.learn import callbacks, scenes
from neomort.web.pages.learn.lessons import LESSONS
from neomort.web.ui.glossary import GLOSSARY

LESSON = {lesson.slug: lesson for lesson in LESSONS}


@pytest.mark.parametrize(("baseline", "frailty"), list(product(BASELINES, FRAILTIES)))
def test_every_slider_has_a_unit_a_meaning_and_its_default_within_reach(server, baseline, frailty):
    shown = show(f"?baseline={baseline}&frailty={frailty}")
    assert shown["scene"]["notices"] == []
    assert BASELINES[baseline].formula in shown["formula"]
    assert FRAILTIES[frailty].mean in shown["formula"]
    for name, slider in shown["scene"]["sliders"].items():
        assert all([slider["unit"], slider["meaning"]]), name
        assert slider["default"] in slider["stops"], name
        assert slider["stops"] == sorted(set(slider["stops"]))
        assert (
            slider["limits"][0] <= slider["stops"][0] < slider["stops"][-1] <= slider["limits"][1]
        )
        assert 0 in slider["stops"] or name in ("k", "ratio", "gap")


def test_plotly_accepts_the_figures(server):
    found = [show("?data=us-fetal-infant&timing=interval&pair=us-neonatal-2008-2012")["scene"]]
    found += [callbacks.show(lesson, "")["scene"] for lesson in LESSONS]
    for scene in found:
        json.dumps(scene, allow_nan=False)
        for figure in scene["figures"].values():
            assert len(go.Figure(figure).data) == len(figure["data"])


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ("baseline=siler", "Unknown baseline"),
        ("a=-1", "a must be a number from 0"),
        ("k=2", "no setting 'k'"),
        ("where=sex=Male", "need a data set"),
        ("invert=table", "needs a data set"),
        ("fit=on", "needs a data set"),
        ("held=gamma", "not a frailty with its values"),
        ("held=gamma,-3", "variance must be"),
        ("age=900", "outside the ages"),
        ("ages=0-99999", "130 years"),
        ("pair=us-infant-2005-2010", "needs strata"),
    ],
)
def test_a_bad_value_falls_back_with_a_notice(server, bad, message):
    scene = show(f"?{bad}&variance=2")["scene"]
    (notice,) = scene["notices"]
    assert message in notice
    assert scene["link"] == {"variance": "2"}


def test_an_index_or_a_share_implies_its_frailty(server):
    assert show("?index=0.5")["frailty value"] == "hougaard"
    assert show("?share=0.1")["frailty value"] == "two-groups"


def test_presets_are_sound_links(server):
    for link in presets().values():
        assert show(link)["scene"]["notices"] == []


def test_a_failed_fit_says_why_and_moves_nothing(server):
    scene = show("?data=us-infant-2008-2012&ages=0-2&baseline=gompertz&a=0.1&fit=on")["scene"]
    assert "3 or more age intervals" in scene["notes"][0]
    assert scene["values"]["a"] == 0.1


def test_every_page_is_served_and_every_term_is_in_order(server):
    for path in (
        "/frailty",
        "/learn",
        "/learn/",
        "/learn/glossary",
        *(f"/learn/{s}" for s in LESSON),
    ):
        assert server.test_client().get(path).status_code == 200
    assert server.test_client().get("/learn/nothing").status_code == 404
    assert list(GLOSSARY) == sorted(GLOSSARY, key=str.lower)


def model_of(slug, **changes):
    given = scenes.settings(LESSON[slug]) | changes
    baseline, frailty = given.pop("baseline", "constant"), given.pop("frailty", "gamma")
    return neomort.population(baseline, frailty, invert=bool(given.pop("invert", "")), **given)


def right_answer(slug):
    return LESSON[slug].guesses[LESSON[slug].right]


def test_the_lessons_right_answers_are_right():
    assert right_answer("falling-hazard") == "It falls"
    assert (model_of("falling-hazard").to_frame(range(28))["slope"] < 0).all()
    assert right_answer("frailty") == "Below 1"
    assert model_of("frailty").to_frame([14])["mean_frailty"][0] < 1
    assert right_answer("many-stories").startswith("Yes")
    assert (model_of("many-stories").to_frame(range(3, 28))["direct"] > 0).all()
    assert right_answer("vaupel-zhang") == "Down"
    assert (model_of("vaupel-zhang").to_frame(range(8))["slope"] < 0).all()
    assert right_answer("twenty-million-births") == "About a fifth"
    assert 17 < neomort.decompose("us-neonatal-2008-2012").to_frame()["share"][0] < 23
