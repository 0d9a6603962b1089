"""The standard rates, against closed forms, SciPy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest
from statsmodels.duration.survfunc import SurvfuncRight

import neomort
from neomort import LifeTable, NeomortError


@pytest.mark.parametrize("deaths", [[30, 10, 25, 40], [0, 0, 0, 0], [1, 0, 0, 999]])
def test_a_closed_cohort_has_binomial_intervals(deaths):
    alive = 1000 - np.cumsum([0, *deaths])
    table = LifeTable.from_counts([0, 7, 28, 365, 1826], at_risk=alive[:-1], deaths=deaths)
    dead = np.cumsum(deaths)
    expected = {
        "early-neonatal": (dead[0], 1000),
        "neonatal": (dead[1], 1000),
        "postneonatal": (deaths[2], 1000),
        "infant": (dead[2], 1000),
        "child": (deaths[3], alive[3]),
        "under-five": (dead[3], 1000),
    }
    found = table.indicators().set_index("indicator")[["per_1000", "low", "high"]] / 1000
    assert list(found.index) == list(expected)
    for name, (count, size) in expected.items():
        exact = binomtest(int(count), int(size)).proportion_ci()
        assert found.loc[name].tolist() == pytest.approx([count / size, *exact], abs=1e-5)


def test_censoring_gives_kaplan_and_meiers_risk_with_greenwoods_error():
    rng = np.random.default_rng(0)
    death, loss = rng.weibull(0.5, 5000) * 9000, rng.uniform(0, 600, 5000).round()
    frame = pd.DataFrame({"age": np.minimum(death, loss), "died": (death < loss) * 1})
    peer = SurvfuncRight(frame.age, frame.died)
    last = np.searchsorted(peer.surv_times, 365) - 1
    infant = neomort.load(frame).indicators().set_index("indicator").loc["infant"]
    assert infant.per_1000 == pytest.approx(1000 * (1 - peer.surv_prob[last]), rel=1e-4)
    assert infant.standard_error == pytest.approx(1000 * peer.surv_prob_se[last], rel=1e-3)


def test_only_the_ages_that_are_covered_and_followed_have_a_rate():
    table = LifeTable.from_counts(
        [0, 28, 365],
        at_risk=[[100, 90], [100, 0]],
        deaths=[[10, 9], [5, 0]],
        strata={"ward": ["long", "short"]},
    )
    assert table.indicators().per_1000.tolist() == pytest.approx(
        [100, 90, 190, 50, np.nan, np.nan], nan_ok=True
    )
    assert table.keep_ages("28-365").indicators().indicator.unique().tolist() == ["postneonatal"]


def test_years_are_bounds_and_an_open_group_is_none():
    counts = pd.DataFrame(
        {"age": ["0", "1-4", "5+"], "at_risk": [1000, 950, 931], "deaths": [50, 19, 931]}
    )
    found = neomort.load(neomort.File(counts, age_unit="years")).indicators()
    assert dict(zip(found.indicator, found.per_1000, strict=True)) == pytest.approx(
        {"infant": 50, "child": 20, "under-five": 69}
    )


def test_other_ages_are_refused():
    with pytest.raises(NeomortError, match="no such pair"):
        LifeTable.from_counts([0, 3, 10], at_risk=[9, 8], deaths=[1, 1]).indicators()
    with pytest.raises(NeomortError, match="weeks of gestation"):
        neomort.load("us-fetal-infant").indicators()
