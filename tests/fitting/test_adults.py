"""Laws on ages that their typical values do not suit, and fits that run away."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable
from neomort.fitting import law_of
from neomort.lifetable.ages import YEAR
from tests.cohorts import from_deaths

A, B = 3e-8, 3e-4
TRUTHS = {
    "gompertz": (A, B),
    "weibull": (6e-41, 9),
    "gamma-gompertz": (A, B, 0.15),
    "hougaard-gompertz": (A, B, 1, 0.3),
    "gompertz+gamma": (A, B, 1.5),
    "gompertz+inverse-gaussian": (A, B, 0.4),
    "gompertz+hougaard": (A, B, 0.3, -0.4),
    "gompertz+two-groups": (A, B, 0.6, 3),
    "weibull+gamma": (6e-41, 9, 0.2),
}
# The ages, and how many days a human day lasts.
SPANS = {
    "oldest": (np.arange(80, 106) * YEAR, 1),
    "abridged": (np.arange(30, 101, 5) * YEAR, 1),
    "mice": (np.arange(0, 1300, 30), 1 / 30),
    "flies": (np.arange(0, 76), 1 / 500),
}


@pytest.mark.parametrize("span", SPANS)
@pytest.mark.parametrize("name", TRUTHS)
def test_rising_hazards_are_recovered_at_any_age_and_pace(name, span):
    (breaks, pace), truth = SPANS[span], np.array(TRUTHS[name], dtype=float)
    if name.startswith("weibull"):
        truth[0] /= pace ** truth[1]
    else:
        truth[:2] /= pace
    alive = 1e8 * np.exp(-law_of(name).cumulative(breaks * 1.0, truth[None])[0])
    fit = neomort.fit(
        LifeTable.from_counts(breaks, at_risk=alive[:-1], deaths=-np.diff(alive)), name
    )
    assert fit.status == ("ok",)
    assert_allclose(fit.values[0], truth, rtol=1e-3)


@pytest.mark.parametrize("name", ["constant+gamma", "two-point-mixture", "power-exponential"])
def test_a_law_that_cannot_rise_ends_on_its_boundary(name):
    table = from_deaths(1e4, [500, 700, 900, 1000, 1100, 1100], np.arange(80, 93, 2) * YEAR)
    fit = neomort.fit(table, name)
    assert fit.status == ("boundary",)
    assert fit.deviance[0] == pytest.approx(fit.null_deviance[0], abs=0.01)


def test_gamma_gompertz_on_us_white_males(files):
    path = files / "samples" / "us-males-2002-white-black.dat"
    rows = pd.read_csv(path, sep=r"\s+", names=["age", "lx", "black"])[["age", "lx"]]
    fit = neomort.fit(neomort.File(rows, age_unit="years"), "gamma-gompertz", ages="80y-100y")
    assert_allclose(fit.values[0], [2.917e-8, 3.029e-4, 0.1236], rtol=5e-4)


def test_a_group_that_dies_at_once_has_no_hazard_to_estimate():
    deaths = [260, 190, 186, 180, 171, 169, 160, 158, 150]
    fit = neomort.fit(from_deaths(1e4, deaths, range(0, 271, 30)), "two-point-mixture")
    assert fit.status == ("boundary",)
    assert fit.unidentified[0, 1]
    fall = fit.derived().iloc[0]
    assert np.isnan(fall["estimate"])
    assert "do not identify" in fall["detail"]


@pytest.mark.slow
def test_competing_risks_run_along_a_ridge_on_the_wonder_sample(files):
    fit = neomort.fit(files / "samples" / "wonder-age-in-days-2020.txt", "competing-risks")
    assert (fit.status[0], fit.detail[0]) == ("boundary", "a2 not identified, b not identified")
    assert fit.deviance[0] == pytest.approx(398.70, abs=0.005)


def test_the_first_weeks_fall_is_left_out_where_the_hazard_at_birth_is_unknown():
    breaks = np.array([0, 1, 7, 28, 91, 365])
    alive = 1e6 * np.exp(-0.002 * breaks**0.25)
    table = LifeTable.from_counts(breaks, at_risk=alive[:-1], deaths=-np.diff(alive))
    rows = neomort.fit(table, "shifted-power").derived().set_index("parameter")
    assert np.isnan(rows.loc["fall_first_week", "estimate"])
    assert "rests on c" in rows.loc["fall_first_week", "detail"]
    assert rows.loc["fall_per_doubling", "estimate"] == pytest.approx(100 - 100 / 2**0.75, abs=0.1)
    later = neomort.fit(table, "gompertz", ages="7-365").derived()
    assert later["detail"].tolist() == ["these ages do not begin at birth"]
