"""The counts that ship, against the papers' tables and against NCHS's records."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import neomort
from neomort import NeomortError
from neomort.datasets import CATALOGUE, shipped, store
from neomort.datasets.catalogue import CLINICAL, CLINICAL_BIRTHS, FETCHABLE
from neomort.errors import Caveat
from neomort.precompute import tabulated
from tests.cohorts import NEONATAL

BY_GESTATION = "us-infant-by-gestation"


def test_all_but_two_data_sets_are_observed_with_nothing_fetched():
    graduated = [name for name, each in CATALOGUE.items() if shipped.read(each).stand_in]
    assert (len(CATALOGUE), graduated) == (20, ["us-conception-infant", "us-fetal-infant"])


@pytest.mark.parametrize(
    ("data", "by", "shares"),
    [
        (NEONATAL, None, [21.28, 4.48, 3.69, 3.28, 2.09]),
        (CLINICAL.id, CLINICAL.factors[:3], [21.61, 4.95, 3.83, 4.26, 2.62]),
        (CLINICAL.id, CLINICAL.factors[:4], [22.36, 5.77, 4.28, 4.54, 3.12]),
        (CLINICAL.id, None, [22.70, 6.33, 4.62, 5.14, 3.32]),
    ],
)
def test_kitagawas_shares_with_nothing_fetched(data, by, shares):
    result = neomort.decompose(data, by=by, ages="0-28", at="0,1,7,14,21,27")
    assert_allclose(result.to_frame()["share"], shares, atol=0.005)


@pytest.mark.parametrize(("factors", "share"), [(3, 24.3), (4, 24.9)])
def test_the_clinical_cohorts_share_at_birth(factors, share):
    result = neomort.decompose(
        CLINICAL.id, "vaupel-zhang", by=CLINICAL.factors[:factors], ages="0-28", at="0"
    )
    assert result.to_frame()["share"][0] == pytest.approx(share, abs=0.06)


@pytest.mark.parametrize("data", [name for name in CATALOGUE if "2005-2010" in name])
def test_every_split_of_2005_2010_adds_up_to_the_whole(data):
    whole, part = (neomort.load(n, by=(), breaks="finest") for n in ("us-infant-2005-2010", data))
    assert part.births[0] == 25_143_288
    assert_array_equal(part.deaths, whole.deaths)


@pytest.mark.parametrize("dataset", [d for d in FETCHABLE if d.years], ids=lambda d: d.id)
def test_they_equal_the_papers_tables_but_for_the_stated_deaths(observed, dataset):
    ours, theirs = shipped.read(dataset), store.read(dataset)
    assert ours.strata.labels() == theirs.strata.labels()
    assert_array_equal(ours.births, theirs.births)
    assert np.abs(theirs.deaths - ours.deaths).sum() == dataset.deaths_off
    assert_allclose(ours.exposure, theirs.exposure, rtol=1e-3)
    assert neomort.load(dataset.id).deaths.sum() == ours.deaths.sum() + dataset.deaths_off
    assert (ours.signature == theirs.signature).all() == (not dataset.deaths_off)


def test_the_clinical_cohorts_first_day_is_schoeleys(files):
    rows = pd.read_stata(files / "data" / CLINICAL_BIRTHS.name)
    theirs = rows.pivot(index="id", columns="x", values=["Nx", "nDx"]).to_numpy()
    table = shipped.read(CLINICAL)
    ours = np.column_stack([table.at_risk[:, :2], table.deaths[:, :2]])
    assert sorted(ours.tolist()) == sorted(theirs.tolist())


@pytest.mark.slow
def test_tabulating_the_records_gives_what_ships(observed, files):
    fresh = json.loads(json.dumps(tabulated(files / "data" / "nchs-deaths")))
    assert len(fresh) == 20
    assert [name for name, record in fresh.items() if record != shipped.record(name)] == []


def test_a_folder_without_the_records_names_the_years(tmp_path):
    with pytest.raises(NeomortError, match=r"records of 1995, 1996.*linkco1995us_num\.csv\.zip"):
        tabulated(tmp_path)


def test_a_comparison_of_the_cohorts_by_gestation_is_warned_of():
    def warned(result):
        return [n for n in result.notes if isinstance(n, Caveat) and "measure gestation" in n]

    between = {"between": "cohort", "from_": "1995-1999", "to": "2005-2009"}
    assert len(warned(neomort.decompose(BY_GESTATION, by="gestation", **between))) == 1
    assert len(warned(neomort.fit(BY_GESTATION, "constant", by="cohort"))) == 1
    assert not warned(neomort.decompose(BY_GESTATION, where="cohort=2005-2009"))
    assert not warned(neomort.decompose("us-infant-by-apgar", by="apgar", **between))
