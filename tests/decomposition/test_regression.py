import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from numpy.testing import assert_allclose

import neomort
from tests.cohorts import NEONATAL, from_deaths, tables


def regression(table, **options):
    return neomort.decompose(table, "regression", **options).to_frame()


def test_the_drafts_steps_on_the_252_strata(observed):
    rows = regression(NEONATAL, breaks="0,1h,1,7,28")
    shares = rows["share"].to_numpy().reshape(3, 3)
    assert_allclose(shares[:, :2], [[40.21, 4.27], [39.15, 1.81], [6.27, 1.55]], atol=0.005)
    assert_allclose(shares[:, 2], shares[:, :2].mean(axis=1))
    assert rows["coefficients"].tolist() == ["earlier", "later", "mean"] * 3
    assert regression(NEONATAL)["age_to"].unique().tolist() == [1, 7]


@pytest.mark.parametrize("reference", [0, -1])
def test_it_agrees_with_statsmodels_whatever_the_reference_level(reference):
    table = neomort.load(NEONATAL, breaks="0,1,7")
    frame = table.strata.to_frame()
    dummies = {f: pd.get_dummies(frame[f], dtype=float) for f in table.factors}
    design = pd.concat(
        {f: d.drop(columns=d.columns[reference]) for f, d in dummies.items()}, axis=1
    )
    shift = np.diff(table.exposure / table.exposure.sum(axis=0))[:, 0]
    for side, row in regression(table)[:2].iterrows():
        x = sm.add_constant(design.to_numpy())
        family, exposure = sm.families.Poisson(), table.exposure[:, side]
        beta = sm.GLM(table.deaths[:, side], x, family, exposure=exposure).fit(tol=1e-12).params
        selection = shift @ np.exp(x @ beta)
        terms = (shift @ design * beta[1:]).groupby(level=0).sum()
        assert row["selection"] == pytest.approx(selection, rel=1e-7)
        for factor, term in terms.items():
            assert row[f"selection_{factor}"] == pytest.approx(selection * term / terms.sum(), 1e-6)


@given(tables())
def test_parts_add_up(table):
    rows = regression(table)
    assert_allclose(rows["direct"] + rows["selection"], rows["total"], atol=1e-15)
    assert_allclose(rows["total"][::3], np.diff(table.pool().rates[0]), rtol=1e-9)
    parts = rows[["selection_a", "selection_b"]].sum(axis=1, skipna=False)
    assert_allclose(parts.dropna(), rows["selection"][parts.notna()], rtol=1e-6, atol=1e-15)


@given(tables())
def test_with_one_factor_the_mean_is_kitagawa(table):
    one = table.pool(["b"])
    expected = neomort.decompose(one, at=one.starts).to_frame()["share"]
    assert_allclose(regression(one)["share"][2::3], expected, rtol=1e-6, atol=1e-9)


def test_levels_that_die_out_or_have_no_deaths_keep_finite_parts():
    strata = {"a": list("xxyyzz"), "b": list("pqpqpq")}
    births, deaths = [900, 800, 500, 400, 3, 2], [[9, 4], [5, 3], [20, 0], [9, 0], [3, 0], [2, 0]]
    rows = regression(from_deaths(births, deaths, strata=strata))
    assert np.isfinite(rows.loc[:, "total":"status"].iloc[:, :-1]).all(axis=None)
    assert_allclose(rows["selection_a"] + rows["selection_b"], rows["selection"])


def test_nested_factors_have_a_total_but_no_parts():
    table = neomort.load("us-infant-by-month", breaks="0,1,28")
    result = neomort.decompose(table, "regression")
    rows = result.to_frame()
    assert rows[["selection_year", "selection_month"]].isna().all(axis=None)
    assert rows["selection_sex"].notna().all()
    assert_allclose(rows["share"], regression(table, by="month,sex")["share"], rtol=1e-6)
    assert "no part can be given for year, month" in result.notes[-1]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory as Linux reports it")
def test_13_factors_and_100_000_strata_fit_in_a_gigabyte_and_recover_the_truth():
    code = """if True:
        import neomort, numpy
        from tests.cohorts import with_main_effects
        table, rates = with_main_effects(13, 100_000)
        rows = neomort.decompose(table, "regression").to_frame()
        shift = numpy.diff(table.exposure / table.exposure.sum(axis=0))
        print(rows["selection"][0] / (shift[:, 0] @ rates[:, 0]))
        print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """
    found, kilobytes = map(float, subprocess.check_output([sys.executable, "-c", code]).split())
    assert found == pytest.approx(1, rel=1e-6)
    assert kilobytes < 1e6
