"""Adjusted rate ratios, against statsmodels' formulas on rows that it builds for itself."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import stats

import neomort
from neomort import LifeTable, NeomortError
from neomort.fitting import rate_ratios
from tests.surveys import records, tabulate

ENDS = ["rate_ratio", "low", "high"]


def table_with(deaths, births=1000, **factors):
    """Two intervals with the same deaths."""
    deaths = np.column_stack([deaths, deaths])
    alive = np.ones_like(deaths) * np.reshape(births, (-1, 1))
    return LifeTable.from_counts(
        [0, 1, 2], at_risk=alive, deaths=deaths, exposure=alive, strata=factors
    )


def ratios_of(table):
    found = neomort.decompose(table, "regression", breaks=table.breaks).coefficients()
    return found[found.age_start == 0].set_index("level")


@pytest.mark.parametrize("dense_cells", [0, 10**6])
def test_they_equal_statsmodels_with_either_solver(monkeypatch, dense_cells):
    monkeypatch.setattr(rate_ratios, "MAX_DENSE_CELLS", dense_cells)
    rows = pd.DataFrame(product("abc", "wxyz"), columns=["one", "two"])
    rows["births"] = np.where(rows.one == "b", 3000, 1000) + 500 * (rows.two == "z")
    rows["deaths"] = np.random.default_rng(0).poisson(np.arange(5, 65, 5))
    formula = "deaths ~ C(one, Treatment('b')) + C(two, Treatment('z'))"
    peer = smf.poisson(formula, rows, exposure=rows.births).fit(disp=False)
    found = ratios_of(table_with(rows.deaths, rows.births, one=rows.one, two=rows.two))
    expected = np.exp(np.column_stack([peer.params, peer.conf_int()]))[1:]
    assert found.loc[list("acwxy"), ENDS].to_numpy() == pytest.approx(expected, rel=1e-6)
    assert (
        found.loc[list("bz"), [*ENDS, "detail"]].to_numpy().tolist() == [[1, 1, 1, "reference"]] * 2
    )


def test_a_level_without_deaths_has_an_exact_upper_bound_and_is_no_reference():
    found = ratios_of(table_with([0, 12, 30], [5000, 2000, 1000], ward=list("abc")))
    share = stats.binomtest(0, 12).proportion_ci().high
    assert found.loc["a", ENDS].tolist() == pytest.approx([0, 0, share / (1 - share) * 2000 / 5000])
    assert found.detail.tolist() == ["no deaths", "reference", ""]
    assert found.rate_ratio["c"] == pytest.approx(5)


def test_aliased_factors_have_no_ratio_and_spoil_no_other():
    table = table_with([10, 20, 30, 60], ward=list("aabb"), twin=list("ccdd"), sex=list("fmfm"))
    found = ratios_of(table)
    assert found.loc[["b", "d"], ENDS].isna().all(axis=None)
    assert found.detail["b"] == found.detail["d"] == rate_ratios.NOT_IDENTIFIED
    assert found.loc["m", ENDS].tolist() == pytest.approx(
        ratios_of(table.pool("sex")).loc["m", ENDS].tolist()
    )


def test_a_ratio_that_runs_off_to_infinity_is_not_given():
    found = ratios_of(table_with([10, 0, 20], ward=list("aab"), sex=list("fmm")))
    assert found.rate_ratio[found.detail != "reference"].isna().all()


def test_a_survey_has_the_sandwich_of_its_clusters_or_of_its_weights():
    frame = records(3, clusters=60, size=200)
    frame["time"], frame["dead"] = frame.age.clip(upper=7), frame.died * (frame.age < 7)
    model = smf.glm(
        "dead ~ C(residence) + C(gestation, Treatment('term'))",
        frame,
        family=sm.families.Poisson(),
        exposure=frame.time,
        var_weights=frame.weight,
    )
    fit = model.fit()
    scores, bread = pd.DataFrame(model.score_obs(fit.params)), fit.cov_params().to_numpy()
    frame = frame.drop(columns=["time", "dead"])

    sums = scores.groupby(frame.cluster).sum().to_numpy()
    error = np.sqrt((bread @ sums.T @ sums @ bread)[1, 1] * 60 / 59)
    expected = np.exp(fit.params.iloc[1] + stats.t.ppf(0.975, 59) * error * np.array([0, -1, 1]))
    assert ratios_of(tabulate(frame, (0, 7, 28))).loc["urban", ENDS].tolist() == pytest.approx(
        expected
    )

    unclustered = ratios_of(tabulate(frame.drop(columns="cluster"), (0, 7, 28))).loc["urban"]
    error = np.sqrt((bread @ (scores.T @ scores).to_numpy() @ bread)[1, 1])
    assert np.log(unclustered.high / unclustered.low) / 3.92 == pytest.approx(error, rel=0.1)


def test_a_radix_has_no_intervals_and_other_methods_no_coefficients():
    table = table_with([10, 20], sex=list("fm"))
    assert ratios_of(replace(table, synthetic=True))[["low", "high"]].isna().all(axis=None)
    with pytest.raises(NeomortError, match="--method regression"):
        neomort.decompose(table).coefficients()
