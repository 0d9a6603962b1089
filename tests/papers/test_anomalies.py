import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort.datasets import shipped
from neomort.datasets.catalogue import CLINICAL
from neomort.papers.anomalies import EVERY_CONGENITAL

DAYS = [0, 1, 7, 14, 21, 27]


@pytest.fixture(scope="module")
def shares():
    return neomort.study("anomalies").set_index(["method", "added"]).sort_index(kind="stable")


@pytest.mark.slow
def test_recorded_anomalies_add_under_one_point(shares):
    kitagawa, slope = shares.loc["kitagawa"], shares.loc["vaupel-zhang"]
    assert_allclose(kitagawa.loc["apgar", "share"], [21.61, 4.95, 3.83, 4.26, 2.62], atol=0.005)
    assert_allclose(kitagawa.loc["anomalies", "share"], [22.36, 5.77, 4.28, 4.54, 3.12], atol=0.005)
    assert_allclose(slope.loc[["apgar", "anomalies"], "share"], [24.3, 24.9], atol=0.06)
    assert slope.loc[["apgar", "anomalies", "plurality"], "strata"].tolist() == [468, 1310, 2493]


@pytest.mark.slow
def test_the_supposition_is_the_congenital_fall_and_selection_among_other_causes(shares):
    table = neomort.load(CLINICAL.id)
    keys = [*CLINICAL.factors]
    tally = shipped.tally_from(shipped.record(shipped.CONGENITAL))
    by_day = pd.DataFrame(np.add.reduceat(tally.deaths, [0, *range(2, 366)], axis=1)[:, DAYS])
    congenital = by_day.groupby([tally.strata.to_frame()[key].astype(str) for key in keys]).sum()
    congenital = congenital.reindex(table.strata.labels(), fill_value=0).to_numpy()

    deaths, exposure = table.deaths[:, DAYS], table.exposure[:, DAYS]
    weights = exposure / exposure.sum(axis=0)
    others = pd.DataFrame((deaths - congenital) / np.where(exposure, exposure, np.nan))
    mean_rates = others.T.rolling(2, min_periods=1).mean().T.fillna(0).to_numpy()[:, 1:]
    selected = (mean_rates * np.diff(weights)).sum(axis=0)
    fall, total = (np.diff(n.sum(axis=0) / exposure.sum(axis=0)) for n in (congenital, deaths))

    rows = shares.loc["kitagawa", EVERY_CONGENITAL]
    assert_allclose(rows["share"], 100 * (fall + selected) / total)
    assert set(rows["status"]) == {"assumed"}


def test_the_record_misses_most_congenital_deaths():
    rows = neomort.study("recorded-anomalies")
    assert rows[["deaths", "in_strata"]].sum().tolist() == [32_906, 5_066]
    assert (rows["in_strata"] <= rows["recorded"]).all()


@pytest.mark.slow
def test_what_the_record_shows_is_what_pandas_finds_in_the_files(files):
    def wanted(column):
        return column in ("ucod", "aged") or column.startswith(("ca_", "uca_"))

    found = 0
    for year in CLINICAL.years:
        path = files / "data" / "nchs-deaths" / f"linkco{year}us_num.csv.zip"
        rows = pd.read_csv(path, usecols=wanted, dtype=str)
        rows = rows[rows["ucod"].str.startswith("Q") & (rows["aged"].astype(int) < 365)]
        found += rows.filter(like="ca_").isin(["1", "Y", "C", "P"]).any(axis=1).sum()
    assert neomort.study("recorded-anomalies")["recorded"].sum() == found
