import numpy as np
import pandas as pd
import pytest

from neomort.cli import main
from neomort.web.pages.lab.callbacks import show
from neomort.web.pages.lab.presets import OPENING, PLATEAU
from neomort.web.pages.learn.exercises import exercises
from neomort.web.pages.learn.teachers import PLAN
from neomort.web.sharing import recipes_of


def test_the_plan_takes_fifty_minutes():
    assert sum(minutes for minutes, *_ in PLAN) == 50


def test_the_exercises_answers_are_those_found_on_paper():
    answers = {exercise.title: exercise.answer for exercise in exercises()}
    on_paper = {
        "Who is left": ["H is 1.5", "frailty is 0.25", "0.0375 a day"],
        # 200 frail and 400 others are left: 5/12 × 15 + 7/12 × 5, and (52.5 − 17.5) / 6.
        "Kitagawa on paper": ["40.0% to 25.0%", "9.17 points", "5.83 are selection", "39%"],
        "A flat hazard": ["b / a = 1."],
        # 3·(1 + 0.025x) = 1 + 0.225x
        "When the curves cross": ["13.3 days", "0.0375 a day"],
        "The old-age plateau": ["0.0731 to 4.88", "0.0662 to 0.612", "= 0.7."],
    }
    for title, numbers in on_paper.items():
        assert [number for number in numbers if number not in answers[title]] == [], answers[title]


def test_the_papers_shares_are_the_answers_on_the_observed_counts(observed):
    answer = next(each.answer for each in exercises() if each.title == "Finer strata")
    assert answer.startswith("11.8% by Apgar score alone, and 21.3% by all three")


def test_the_plateaus_tables_are_in_years(server):
    rows = recipes_of("/frailty", PLATEAU)["hazards"].calls[0].frame()
    own = 1e-6 * np.exp(0.14 * np.arange(60, 121))
    assert list(rows["age"]) == pytest.approx(range(60, 121))
    assert list(rows["hazard"]) == pytest.approx(own / (1 + 0.2 * (own - 1e-6) / 0.14))


def test_a_cohort_in_years_opens_and_is_fitted_in_years(server, tmp_path):
    ages = np.arange(70, 106.0)
    alive = 1e7 * (1 + 0.15 * 3e-6 * np.expm1(0.125 * ages) / 0.125) ** (-1 / 0.15)
    table = {
        "age_start": [f"{age:g}y" for age in ages[:-1]],
        "age_end": [f"{age:g}y" for age in ages[1:]],
        "at_risk": alive[:-1].round(),
        "deaths": -np.diff(alive.round()),
    }
    pd.DataFrame(table).to_csv(file := tmp_path / "old.csv", index=False)
    with pytest.raises(SystemExit, match="0"):
        main(["import", str(file), "--name", "old"])

    scene = show(f"{OPENING}&data=old")["scene"]
    assert (scene["link"]["unit"], scene["scale"]["unit"]) == ("years", "year")
    assert scene["intervals"] == ["age 70", "age 80", "age 90", "age 100", "age 104"]
    fitted = show(f"{PLATEAU}&data=old&fit=on")["scene"]["values"]
    assert [fitted[name] for name in ("a", "b", "variance")] == pytest.approx(
        [3e-6, 0.125, 0.15], rel=0.05
    )
