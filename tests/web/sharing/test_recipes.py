import shlex

import pytest

import neomort
from neomort.web import jobs

AWKWARD = "=cmd|'$(x)' \"\n; <b>"


@pytest.fixture
def ask(server, monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE_SECONDS", 60)
    return lambda **asked: server.test_client().get("/recipe", query_string=asked)


def test_labels_stay_text_in_code_and_downloads(ask):
    table = neomort.LifeTable.from_counts(
        [0, 1, 7, 28],
        at_risk=[[900, 898, 897], [100, 80, 72]],
        deaths=[[2, 1, 0], [20, 8, 3]],
        strata={"size": ["regular", AWKWARD]},
    )
    neomort.import_data(table, "own")
    view = {"page": "/decompose", "view": "data=own", "chart": "stratum"}
    recipe, tables = ask(**view).json, []
    assert "neomort import" in recipe["setup"]
    exec(recipe["python"], {"print": tables.append})
    assert tables[0]["deaths"].tolist() == [20, 8, 3]
    assert f"size={AWKWARD}" in shlex.split(recipe["command"], comments=True)

    rows = ask(page="/", view="data=own", chart="strata", table=0, format="csv").text
    assert "\n\"'=cmd" in rows
    assert "\nregular,7.0,28.0,897.0,0.0," in rows


@pytest.mark.parametrize(
    "asked",
    [
        {"page": "/nowhere", "chart": "strata"},
        {"page": "/", "chart": "nothing"},
        {"page": "/", "chart": "kitagawa", "table": "-1"},
        {"page": "/decompose", "chart": "slope"},
    ],
)
def test_a_question_without_an_answer_gets_a_message(ask, asked):
    assert ask(**asked).json["problem"].startswith("This chart")


def test_a_link_never_names_a_file(ask, tmp_path):
    file = tmp_path / "own.csv"
    file.write_text("age,died\n1,1\n9,0\n")
    recipe = ask(page="/", view=f"data={file}", chart="kitagawa").json
    assert list(recipe) == ["problem"]
    assert "Unknown data set" in recipe["problem"]
