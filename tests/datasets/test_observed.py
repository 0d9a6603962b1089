"""The observed tables against the totals that their author published."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort.datasets import CATALOGUE
from tests.cohorts import NEONATAL

pytestmark = pytest.mark.usefixtures("observed")


@pytest.mark.parametrize(
    ("data", "strata", "intervals", "births", "deaths"),
    [
        (NEONATAL, 252, 28, 20_322_147, 82_562),
        ("us-infant-2008-2012", 1, 365, 20_322_147, 124_479),
        ("us-infant-2005-2010", 1, 366, 25_143_288, 162_541),
        ("us-infant-by-apgar", 12, 366, 35_058_852, 238_603),
        ("us-infant-by-gestation", 16, 366, 37_837_867, 258_056),
        ("us-infant-by-origin", 16, 366, 40_305_490, 272_461),
        ("us-infant-by-education", 12, 366, 40_173_109, 264_022),
        ("us-infant-by-month", 120, 366, 21_136_183, 138_367),
        ("us-infant-by-month-gestation", 480, 366, 21_062_834, 136_690),
    ],
)
def test_totals(data, strata, intervals, births, deaths):
    table = neomort.load(data)
    assert table.counts == "observed"
    assert table.deaths.shape == (strata, intervals)
    assert (table.births.sum(), table.deaths.sum()) == (births, deaths)


@pytest.mark.parametrize("data", [name for name in CATALOGUE if name != "us-fetal-infant"])
def test_those_at_risk_fall_by_the_deaths(data):
    table = neomort.load(data, breaks="finest")
    assert table.factors == CATALOGUE[data].factors
    assert (table.deaths >= 0).all()
    assert_allclose(table.at_risk[:, 1:], (table.at_risk - table.deaths)[:, :-1], rtol=0)


def test_the_first_hour_is_recovered_and_adds_up_to_the_published_day(files):
    import rdata

    finest = neomort.load(NEONATAL, breaks="finest")
    assert finest.deaths[:, 0].sum() == 18_471
    assert_allclose(finest.exposure, (finest.at_risk - finest.deaths / 2) * np.diff(finest.breaks))
    with pytest.warns(UserWarning, match="Missing constructor"):
        source = rdata.read_rds(files / "data" / "lifetab.rds")["neonatal_jk"]
    assert_allclose(np.sort(neomort.load(NEONATAL).exposure.ravel()), np.sort(source["O_jk"]))


def test_levels_are_named_and_ordered():
    by_gestation = neomort.load("us-infant-by-gestation").strata.levels
    assert by_gestation[0] == ("1995-1999", "2005-2009")
    assert by_gestation[2][::3] == ("Extremely preterm <28w", "Term 37w+")
    years, months, _ = neomort.load("us-infant-by-month").strata.levels
    assert (years[0], months[0], months[-1], len(months)) == ("2005", "2005-01", "2009-12", 60)
    apgar_9 = neomort.load(NEONATAL, where={"apgar": 9})
    assert (apgar_9.births.sum(), apgar_9.deaths.sum()) == (16_746_692, 7_869)


def test_conception_cohorts_fill_the_days_without_deaths():
    table = neomort.load("us-conception-infant", where="cohort=2009", by=())
    assert (table.births[0], table.deaths.sum(), len(table.starts)) == (4_001_522, 18_923, 365)


def test_the_fetal_infant_table_runs_in_gestational_weeks(files):
    table = neomort.load("us-fetal-infant", where="cohort=2009", by=())
    rows = pd.read_csv(files / "data" / "filt_doc_sex.csv").query("date_of_conception_y == 2009")
    weeks = rows.groupby("x").sum(numeric_only=True).loc[23:89]
    assert (table.span, table.births[0]) == ("23-90", 4_018_830)
    assert_allclose(table.deaths[0], weeks["fd"] + weeks["id"])
    assert_allclose(table.exposure[0], table.at_risk[0] - (table.deaths[0] + weeks["ic"]) / 2)
    assert table.survival[0, -1] == pytest.approx(1 - 36_200 / 4_018_830, abs=2e-5)
