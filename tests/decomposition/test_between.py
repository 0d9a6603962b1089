import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable, NeomortError

PARTS = ["total", "direct", "selection"]


def populations(sizes, deaths, **strata):
    counts = {"at_risk": np.reshape(sizes, (-1, 1)), "deaths": np.reshape(deaths, (-1, 1))}
    return LifeTable.from_counts([0, 1], strata=strata, **counts)


def per_thousand(result):
    return 1000 * result.to_frame().loc[0, PARTS].to_numpy(float)


def test_two_cohorts_by_gestation(observed):
    options = {"by": "gestation", "between": "cohort", "from_": "1995-1999", "to": "2005-2009"}
    result = neomort.decompose("us-infant-by-gestation", **options)
    assert_allclose(per_thousand(result), [-0.7453, -1.2422, 0.4969], atol=5e-5)


def test_kazakhstan_against_sweden(files):
    path = files / "samples" / "sweden-kazakhstan.dat"
    rows = pd.read_csv(path, sep=r"\s+", names=["country", "group", "people", "deaths"])
    table = populations(
        rows["people"], rows["deaths"], country=rows["country"], group=rows["group"]
    )
    result = neomort.decompose(table, between="country", from_="Kazakhstan", to="Sweden")
    assert_allclose(per_thousand(result), [3.124519, -4.507903, 7.632422], atol=5e-7)
    back = neomort.decompose(table, between="country", to="kazakhstan")
    assert_allclose(per_thousand(back), -per_thousand(result))


def test_a_stratum_absent_on_one_side_borrows_its_risk_and_is_named():
    sizes = np.array([900, 100, 880, 100, 20]) * 1000
    deaths = sizes * [2, 20, 1.5, 15, 100] / 1000
    table = populations(sizes, deaths, place=list("AABBB"), group=list("xyxyz"))
    result = neomort.decompose(table, between="place")
    assert_allclose(per_thousand(result), [1.02, -0.945, 1.965])
    assert "Only one population has births in z" in result.notes[-1]
    assert result.strata().set_index("group").loc["z", "direct"] == pytest.approx(0, abs=1e-18)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"between": "colour"}, "Unknown factor 'colour'"),
        ({"between": "sex", "from_": "Other"}, "Unknown sex level 'Other'"),
        ({"between": "sex", "from_": "Male", "to": "Male"}, "two different levels"),
        ({"between": "sex", "where": "sex=Male"}, "Two levels of 'sex' must have births"),
        ({"between": "sex", "method": "regression"}, "Only Kitagawa's method compares"),
        ({"between": "sex", "variance": 1}, "Leave the variance at 0"),
        ({"to": "Male"}, "Name it with between"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(NeomortError, match=message):
        neomort.decompose("us-infant-by-apgar", **options)
