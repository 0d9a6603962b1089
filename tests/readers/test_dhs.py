"""Birth histories: DHS's periods and rates, and the forms in which the files come."""

import zipfile
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import neomort
from neomort import NeomortError
from tests.readers.made_up import assert_same, read
from tests.surveys import birth_history

RATES = ["neonatal", "postneonatal", "infant", "child", "under-five"]


@pytest.fixture(scope="module")
def history():
    return birth_history()


def rates_of(table, column="per_1000"):
    return table.indicators().set_index("indicator").loc[RATES, column].to_numpy()


def by_the_guide(births, first, last):
    """The synthetic cohort as DHS defines it, with none of the package's code."""
    born, lower, upper = births.b3, births.v008 - 12 * (last + 1), births.v008 - 12 * first
    alive = [1]
    for a, b in pairwise([0, 1, 3, 6, 12, 24, 36, 48, 60]):
        early, whole, late = (
            (born >= start) & (born < end)
            for start, end in pairwise([lower - b, lower - a, upper - b, upper - a])
        )
        at_risk = (early / 2 + whole + late / 2) * ~(births.b7 < a)
        dying = (early / 2 + whole + late / (2 if first else 1)) * births.b7.between(a, b - 1)
        alive.append(alive[-1] * (1 - (dying @ births.v005) / (at_risk @ births.v005)))
    month, year, five = alive[1], alive[4], alive[8]
    return 1000 * np.array([1 - month, month - year, 1 - year, 1 - five / year, 1 - five])


@pytest.mark.parametrize("period", [(0, 4), (5, 9), (0, 9), (2, 2)])
def test_a_period_is_the_synthetic_cohort(history, period):
    table = read(history, period=period)
    assert rates_of(table.pool()) == pytest.approx(by_the_guide(history, *period))
    boys = by_the_guide(history[history.b4 == "male"], *period)
    assert rates_of(table.filter("sex=male")) == pytest.approx(boys)
    assert 1000 * (1 - table.pool().survival[0, -1]) == pytest.approx(rates_of(table.pool())[-1])


def test_errors_are_the_jackknifes_also_when_imported_in_wide_groups(history):
    own = history[history.v021 <= 10]
    left_out = np.array([by_the_guide(own[own.v021 != c], 0, 4) for c in range(1, 11)])
    errors = np.sqrt(9 / 10 * ((left_out - by_the_guide(own, 0, 4)) ** 2).sum(axis=0))
    neomort.import_data(neomort.File(own, period="0-4"), "own", breaks="0,1mo,1y,5y")
    table = neomort.load("own", by="none", breaks="0,1y,5y")
    assert table.breaks.tolist() == [0, 365, 1826]
    assert rates_of(table) == pytest.approx(by_the_guide(own, 0, 4))
    assert rates_of(table, "standard_error") == pytest.approx(errors)


@pytest.mark.slow
def test_the_model_survey_has_the_rates_of_the_r_package_dhs_rates(files):
    path = files / "samples" / "dhs-model-births-zzbr.rda"
    recent, earlier = (read(path, period=period, by=()) for period in ("0-4", "5-9"))
    assert rates_of(recent) == pytest.approx([37.892, 50.647, 88.539, 67.537, 150.096], abs=5e-4)
    assert rates_of(recent, "standard_error") == pytest.approx(
        [3.44, 3.83, 5.17, 4.75, 6.66], abs=5e-3
    )
    assert rates_of(earlier) == pytest.approx([46, 80.683, 126.683, 74.761, 191.973], abs=5e-4)


def test_ages_end_at_five_years_unless_later_ones_are_asked_for(history):
    table = read(history)
    assert table.ends == (0, 1826)
    assert "Ages end at five years" in str(table.receipt)
    assert read(history, until="10y").ends == (0, 3652)
    assert read(history, breaks="0,5y,10y").breaks.tolist() == [0, 1826, 3652]
    assert neomort.load(history, ages="5y-8y").ends == (1826, 2922)


def test_without_b5_a_blank_age_at_death_means_alive(history):
    assert_same(read(history.drop(columns="b5")), read(history))
    with pytest.raises(NeomortError, match="has not reached"):
        read(history.drop(columns="b5").fillna({"b7": 99}))


@pytest.mark.parametrize("living", [999, "NIU (not in universe)"])
@pytest.mark.parametrize("dropped", [[], ["b5"]])
def test_ipums_names_and_codes_read_the_same(history, living, dropped):
    names = {"v005": "PERWEIGHT", "v008": "INTDATECMC", "v021": "PSU", "b3": "KIDDOBCMC"}
    names |= {"b4": "KIDSEX", "b5": "KIDALIVE", "b6": "KIDAGEDEATH", "b7": "KIDAGEDIEDIMP"}
    coded = history.assign(
        v005=history.v005 / 1e6, b7=[str(living if np.isnan(m) else int(m)) for m in history.b7]
    )
    extract = read(coded.drop(columns=dropped).rename(columns=names))
    assert_same(extract, read(history))
    assert extract.survey.cluster_count == 25


def test_without_days_of_death_the_first_month_is_not_split(history):
    table = read(history.drop(columns="b6"))
    assert table.breaks[:3].tolist() == [0, 30, 60]
    assert table.indicators().indicator.unique().tolist() == RATES
    assert "spread evenly" in read(history.drop(columns="b6"), breaks="0,7,28").receipt.warnings[0]


def test_the_archive_that_dhs_hands_out(history, tmp_path):
    history.to_stata(tmp_path / "births.dta", write_index=False)
    with zipfile.ZipFile(tmp_path / "XXBR71DT.ZIP", "w") as archive:
        archive.write(tmp_path / "births.dta", "XXBR71FL.DTA")
        for suffix in "DCF", "DCT", "DO", "DOC", "FRQ", "FRW", "MAP":
            archive.writestr(f"XXBR71FL.{suffix}", "[Dictionary]\nLabel=Births, recoded\n")
    assert_same(read(tmp_path / "XXBR71DT.ZIP"), read(history))


def test_a_childrens_recode_is_too_short_for_a_period(history):
    recent = read(history[history.v008 - history.b3 < 60], period="0-4")
    assert "births recode" in recent.receipt.warnings[0]
    assert not any("recode" in text for text in read(history, period="0-4").receipt.warnings)


@pytest.mark.parametrize(
    ("period", "why"),
    [("4-0", "is no period"), ("2010-2014", "is no period"), ("40-44", "No child")],
)
def test_impossible_periods_are_refused(history, period, why):
    with pytest.raises(NeomortError, match=why):
        read(history, period=period)


def test_other_files_are_told_what_they_lack():
    with pytest.raises(NeomortError, match="--period is for a DHS birth history"):
        read(pd.DataFrame({"age": [1, 28], "died": [1, 0]}), period="0-4")
    with pytest.raises(NeomortError, match="births recode"):
        read(pd.DataFrame({"v008": [1400], "b3_01": [1390], "b7_01": [2]}))
