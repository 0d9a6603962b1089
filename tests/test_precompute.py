import io
import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import NeomortError, paths
from neomort.analysis import notes, stored_fits
from neomort.analysis.fits import fitted
from neomort.analysis.question import Question
from neomort.datasets import CATALOGUE, shipped
from neomort.fitting import fit_model
from neomort.papers import studies
from neomort.papers.studies import STUDIES
from neomort.precompute import derived, manifest, precompute
from tests.cohorts import NEONATAL

STALE = "precomputed/ is stale: run `neomort precompute`"
# Another machine's rounding moves an optimum a little, and a sampler's path entirely.
TOLERANCES = (
    {key: {"atol": 1.1e-4} for key in ("dying", "censoring", "fetal", "born")}
    | {key: {"atol": 0.02} for key in ("deviance", "null_deviance", "log_likelihood")}
    | {key: {"rtol": 1e-2, "atol": 1e-4} for key in ("values", "low", "high")}
)


def files_in(folder):
    return {str(p.relative_to(folder)): json.loads(p.read_bytes()) for p in folder.rglob("*.json")}


def test_it_was_made_from_todays_inputs_and_settings_and_is_small():
    assert files_in(paths.PRECOMPUTED)["manifest.json"] == json.loads(json.dumps(manifest())), STALE
    assert sum(path.stat().st_size for path in paths.PRECOMPUTED.rglob("*")) < 5e6


@pytest.mark.slow
@pytest.mark.parametrize("dataset", CATALOGUE.values(), ids=CATALOGUE)
def test_refitting_gives_the_same_results(observed, dataset):
    counts = None if dataset.has_stand_in else shipped.record(shipped.file_name(dataset))
    for name, fresh in json.loads(json.dumps(derived(dataset, counts))).items():
        records = (each if "fits" in name else [each] for each in (shipped.record(name), fresh))
        for old, new in zip(*records, strict=True):
            assert old.keys() == new.keys(), STALE
            for key in new.keys() - {"strata", "hierarchy", "shared"}:
                assert old[key] == new[key], STALE
            for key in compared(new):
                was, now = ([row[key] for row in rows_of(record)] for record in (old, new))
                if key in TOLERANCES:
                    was, now = np.array([was, now], dtype=float)
                    assert_allclose(was, now, **TOLERANCES[key], err_msg=f"{STALE} ({name})")
                else:
                    assert was == now, STALE


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_repeating_a_study_gives_the_same_results(observed, name):
    was, now = studies.stored(name), pd.read_csv(io.StringIO(STUDIES[name]().to_csv(index=False)))
    pd.testing.assert_frame_equal(was, now, check_dtype=False, rtol=5e-3, atol=1e-9, obj=STALE)


@pytest.mark.slow
def test_rebuilding_writes_every_file_that_ships(observed, tmp_path, monkeypatch):
    # The tests above repeat the fits and the studies, which take minutes.
    monkeypatch.setattr("neomort.precompute._fits", lambda *_: [])
    monkeypatch.setattr(studies, "STUDIES", {n: partial(studies.stored, n) for n in STUDIES})
    precompute(tmp_path / "fresh")
    old, new = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}
        for folder in (paths.PRECOMPUTED, tmp_path / "fresh")
    )
    assert old.keys() == new.keys(), STALE
    kept = [name for name in new if name.parts[0] not in ("fits", "stand-ins")]
    assert [name for name in kept if old[name] != new[name]] == []


def rows_of(record):
    return [row | record.get("shared", {}) for row in record["strata"]]


def compared(record):
    keys = rows_of(record)[0].keys() - {"draws", "checks"}
    # On a boundary the likelihood can be flat, and then only it is the same on every machine.
    flat = len(record["strata"]) == 1 and record["strata"][0].get("status", "ok") != "ok"
    return keys & {"signature", "deviance"} if flat else keys


def test_it_needs_the_observed_tables(tmp_path):
    with pytest.raises(NeomortError, match="Run `neomort fetch` first"):
        precompute(tmp_path)


def test_only_the_same_selection_gets_a_stored_fit():
    def refuse(*_):
        raise LookupError

    def stored(**options):
        try:
            fitted(Question(), neomort.load(NEONATAL, **options), refuse)
        except LookupError:
            return False
        return True

    assert stored()
    assert stored(by=())
    assert not stored(by="apgar,gestation,birthweight")
    assert not stored(by=(), where="apgar=9")
    assert not stored(ages="0-27")
    assert not stored(breaks="finest")
    assert not stored(where="apgar=9")


def test_one_stratum_of_a_stored_law_is_found_however_it_is_selected(observed):
    table = neomort.load("us-infant-by-apgar", where=["cohort=2005-2009", "sex=Male"], by="apgar")
    stored = stored_fits.find(table, "power-exponential", "start")
    assert_allclose(stored.deviance, fit_model(table, "power-exponential", "start").deviance)


def test_graduated_counts_say_which_counts_a_fit_is_to():
    stored = neomort.fit("us-conception-infant", "power-exponential")
    assert stored.notes == (notes.STAND_IN, notes.STORED_FIT)
    assert neomort.fit("us-conception-infant", "constant", by="sex").notes[1] == notes.STAND_IN_FIT


@pytest.mark.parametrize("fetched", [False, True])
def test_a_stored_fit_is_to_the_counts_in_use(request, fetched):
    if fetched:
        request.getfixturevalue("observed")
    table = neomort.load("us-infant-by-origin", by=())
    stored = stored_fits.find(table, "constant", "start")
    assert stored.values[0, 0] == pytest.approx(table.deaths.sum() / table.exposure.sum(), rel=1e-7)
