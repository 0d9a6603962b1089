import numpy as np
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort.datasets import CATALOGUE, shipped, store
from neomort.datasets.counts import Counts
from neomort.datasets.stand_ins import smooth as smoothed
from tests.cohorts import from_deaths


@pytest.mark.parametrize("data", ["us-conception-infant", "us-fetal-infant"])
def test_births_are_kept_and_deaths_within_a_thousandth(observed, data):
    real, smooth = neomort.load(data, breaks="finest"), shipped.read(CATALOGUE[data])
    assert smooth.strata.labels() == real.strata.labels()
    assert_allclose(smooth.births, real.births, rtol=0)
    assert smooth.deaths.sum() == pytest.approx(real.deaths.sum(), rel=1e-3)
    assert_allclose(smooth.exposure.sum(axis=0), real.exposure.sum(axis=0), rtol=1e-3)


def test_fetal_deaths_and_births_are_kept_within_half_a_percent(observed):
    real, smooth = (
        f(CATALOGUE["us-fetal-infant"]) for f in (store.read_counts, shipped.read_counts)
    )
    assert real.fetal_deaths[-2:].sum() == 17_308
    for name in "fetal_deaths", "live_births":
        assert_allclose(*(getattr(c, name).sum(axis=1) for c in (smooth, real)), rtol=5e-3)


def test_a_thin_stratum_takes_its_parents_shape_and_a_thick_one_keeps_its_own():
    days = np.arange(365) + 0.5
    deaths = np.array([5000 / days, np.full(365, 300.0), np.zeros(365)])
    strata = {"parent": ["steep", "flat", "steep"], "child": ["big", "big", "thin"]}
    table = from_deaths([1e6, 1e6, 10], deaths, strata=strata)
    counts = Counts(table.strata, table.breaks, table.at_risk, deaths, table.exposure, 0 * deaths)
    # The first knot needs the first hour before it, so this table starts a little earlier.
    counts = Counts(**vars(counts) | {"breaks": np.append([0, 0.5], table.breaks[2:])})
    smooth = smoothed(counts).expected_counts().deaths
    assert_allclose(smooth[1], 300, rtol=0.05)
    assert 0 < smooth[2].sum() < 0.5
    assert smooth[2, 2] / smooth[2, -1] == pytest.approx(days[-1] / days[2], rel=0.15)
