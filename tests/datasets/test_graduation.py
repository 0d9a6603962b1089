import numpy as np
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort.datasets import CATALOGUE, embedded, store
from neomort.datasets.counts import Counts
from neomort.datasets.graduation import graduate
from tests.cohorts import NEONATAL, from_deaths


@pytest.mark.parametrize("data", CATALOGUE)
def test_births_are_kept_and_deaths_within_a_thousandth(observed, data):
    real, smooth = neomort.load(data, breaks="finest"), embedded.read(CATALOGUE[data])
    assert smooth.strata.labels() == real.strata.labels()
    assert_allclose(smooth.births, real.births, rtol=0)
    assert smooth.deaths.sum() == pytest.approx(real.deaths.sum(), rel=1e-3)
    assert_allclose(smooth.exposure.sum(axis=0), real.exposure.sum(axis=0), rtol=1e-3)


@pytest.mark.parametrize(
    ("options", "published"),
    [
        ({}, [21.28, 4.48, 3.69, 3.28, 2.09]),
        ({"by": "apgar", "at": "0,1"}, [11.78]),
        ({"by": "birthweight", "at": "0,1"}, [5.31]),
        ({"by": "gestation", "at": "0,1"}, [4.88]),
        ({"at": "0,1h,1"}, [22.20, 21.18]),
    ],
)
def test_published_shares_are_kept_within_half_a_point(options, published):
    result = neomort.decompose(NEONATAL, **options)
    assert "graduated counts" in result.notes[0]
    assert_allclose(result.to_frame()["share"], published, atol=0.5)


def test_fetal_deaths_and_births_are_kept_within_half_a_percent(observed):
    real, smooth = (
        f(CATALOGUE["us-fetal-infant"]) for f in (store.read_counts, embedded.read_counts)
    )
    assert real.fetal_deaths[-2:].sum() == 17_308
    for name in "fetal_deaths", "live_births":
        assert_allclose(*(getattr(c, name).sum(axis=1) for c in (smooth, real)), rtol=5e-3)


def test_a_thin_stratum_takes_its_parents_shape_and_a_thick_one_keeps_its_own():
    days = np.arange(28) + 0.5
    deaths = np.array([5000 / days, np.full(28, 300.0), np.zeros(28)])
    strata = {"parent": ["steep", "flat", "steep"], "child": ["big", "big", "thin"]}
    table = from_deaths([1e6, 1e6, 10], deaths, strata=strata)
    counts = Counts(table.strata, table.breaks, table.at_risk, deaths, table.exposure, 0 * deaths)
    # The first knot needs the first hour before it, so this table starts a little earlier.
    counts = Counts(**vars(counts) | {"breaks": np.append([0, 0.5], table.breaks[2:])})
    smooth = graduate(counts).expected_counts().deaths
    assert_allclose(smooth[1], 300, rtol=0.05)
    assert 0 < smooth[2].sum() < 0.5
    assert smooth[2, 2] / smooth[2, -1] == pytest.approx(days[-1] / days[2], rel=0.15)
