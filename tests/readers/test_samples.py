"""Real files give the figures that their publishers give, or the refusal that fits."""

import numpy as np
import pytest

import neomort
from tests.readers.made_up import read

YEAR = 365.25


@pytest.fixture
def sample(files):
    return lambda *names, **options: read(*(files / "samples" / n for n in names), **options)


def totals(table):
    return pytest.approx((table.births.sum(), table.deaths.sum()))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("wonder-year-by-race-2007-2016.txt", "no age at death.*Age of Infant at Death"),
        ("wonder-birthweight-bmi-care-month.csv", "no age at death.*Age of Infant at Death"),
        ("nchs-natality-2018-head.txt", "plain natality file"),
        ("us-males-2002-white-black.dat", "no header.*--header"),
        ("sweden-kazakhstan.dat", "no header.*--header"),
        ("medflies-carey.rda", "--died all"),
        ("datasus-paraiba-2013-deaths-by-age.csv", "828 deaths but no births"),
        ("datasus-paraiba-2013-births.csv", "no deaths by age"),
    ],
)
def test_refusals(sample, name, message):
    with pytest.raises(neomort.NeomortError, match=message):
        sample(name)


def test_wonder_by_day(sample):
    table = sample("wonder-age-in-days-2020.txt")
    assert totals(table) == (3_613_647, 18_844)
    assert (table.deaths[0, 0], table.deaths[0, :28].sum()) == (7983, 12_862)
    hidden = np.flatnonzero(np.isnan(table.rates[0]))
    assert (len(hidden), hidden[0]) == (120, 163)
    assert "Total is 19,578: a gap of 734" in str(table.receipt)


def test_nber_numerator(sample):
    name = "nber-linkco2015usnum.zip"
    with pytest.raises(neomort.NeomortError, match="23,357 deaths but no births"):
        sample(name, foreign_residents=True, by=())
    table = sample(name, births=3_978_497, breaks="0,1h,1,7,28,365")
    assert table.deaths.tolist() == [[3373, 6028, 3066, 3087, 7772]]
    assert table.receipt.set_aside[0].startswith("31 rows")


def test_survivors_by_race(sample):
    table = sample("us-males-2002-white-black.dat", header="age,White,Black", age_unit="years")
    assert table.strata.labels() == [("White",), ("Black",)]
    assert 1e5 * table.survival[:, [1, 100]] == pytest.approx(
        np.array([[99_358, 901], [98_461, 829]])
    )
    assert np.argmax(table.rates[0] > table.rates[1]) == 88


def test_populations_by_age(sample):
    table = sample(
        "sweden-kazakhstan.dat", header="country,age,population,deaths", age_unit="years"
    )
    assert table.breaks.tolist() == [YEAR * age for age in (0, 1, *range(5, 95, 5))]
    kazakhstan, sweden = 1000 * YEAR * table.deaths.sum(axis=1) / table.exposure.sum(axis=1)
    assert sweden - kazakhstan == pytest.approx(3.124519)


def test_guatemala(sample):
    table = sample("guatemala-children.dta", age_unit="months", by=())
    assert totals(table) == (3120, 403)
    assert table.exposure.sum() * 12 / YEAR == pytest.approx(131_512.5)
    assert table.deaths[0, 7] == 109


def test_colombia(sample):
    table = sample("colombia-children.dat")
    assert totals(table) == (1830 + 12_585, 1830)
    assert table.breaks[:5] * 12 / YEAR == pytest.approx([0, 1, 3, 6, 12])


def test_late_entry_in_parish_records(sample):
    table = sample("eha-infants.rda")
    assert (totals(table), table.exposure.sum()) == ((105, 21), 21_616)
    assert (table.pool().deaths == sample("eha-infants.rda", by=()).deaths).all()


def test_birth_histories(sample):
    weighted = sample("dhs-model-births-zzbr.rda")
    assert weighted.births.sum() == pytest.approx(23_118.48, abs=0.005)
    table = sample("dhs-model-births-zzbr.rda", column="v005=ignore", by=(), until="40y")
    assert totals(table) == (23_666, 4778)
    assert table.merge_ages([0, 30, 365]).deaths.cumsum() == pytest.approx([1028, 2848])
    assert table.deaths[0, :2] == pytest.approx(np.array([177, 268]) * 1028 / (1028 - 11))
    assert "480, against 73 and 55" in str(table.receipt)


def test_medflies(sample):
    table = sample("medflies-carey.rda", died="all", by="female,cage", column="cage=factor")
    assert totals(table) == (1_203_646, 1_203_646)
    assert (table.pool(["female"]).births[1], len(table.strata.levels[1])) == (605_528, 167)
    assert table.exposure.sum() / table.births.sum() == pytest.approx(20.844, abs=5e-4)


def test_ons_workbook(sample):
    table = sample("ons-child-mortality-2022.xlsx")
    assert (len(table.strata), table.births[-1]) == (43, 605_479)
    assert table.deaths[-1].tolist() == [977, 408, 379, 317, 151, 117]
    assert table.breaks.tolist() == [0, 1, 7, 28, 91, 182, 365]


def test_datasus_deaths_and_births(sample):
    names = "datasus-paraiba-2013-deaths-by-age.csv", "datasus-paraiba-2013-births.csv"
    pooled, table = sample(*names, by=()), sample(*names)
    assert (pooled.births.tolist(), pooled.deaths.tolist()) == ([56_854], [[421, 147, 260]])
    assert (len(table.strata), totals(table)) == (223, (56_854, 826))
    assert table.strata.levels[0][0] == "250010 Água Branca"
    assert "2 deaths in '250000 Município ignorado - PB'" in table.receipt.set_aside[-1]
