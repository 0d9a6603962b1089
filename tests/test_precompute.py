import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort import NeomortError, answers, notes, paths
from neomort.precompute import manifest, precompute
from neomort.question import Question
from tests.cohorts import NEONATAL

STALE = "precomputed/ is stale: run `neomort precompute`"


def files_in(folder):
    return {str(p.relative_to(folder)): json.loads(p.read_bytes()) for p in folder.rglob("*.json")}


def test_it_was_made_from_todays_inputs_and_settings_and_is_small():
    assert files_in(paths.PRECOMPUTED)["manifest.json"] == json.loads(json.dumps(manifest())), STALE
    assert sum(path.stat().st_size for path in paths.PRECOMPUTED.rglob("*")) < 3e6


def test_rebuilding_gives_the_same_results(observed, tmp_path):
    precompute(tmp_path / "fresh")
    shipped, fresh = files_in(paths.PRECOMPUTED), files_in(tmp_path / "fresh")
    assert shipped.keys() == fresh.keys(), STALE
    for name in fresh.keys() - {"manifest.json"}:
        records = (
            [each[name]] if "graduations" in name else each[name] for each in (shipped, fresh)
        )
        for old, new in zip(*records, strict=True):
            assert old.keys() == new.keys(), STALE
            for key in new.keys() - {"strata", "hierarchy"}:
                assert old[key] == new[key], STALE
            for key, example in new["strata"][0].items():
                was, now = ([row[key] for row in record["strata"]] for record in (old, new))
                if key in ("levels", "status", "detail") or isinstance(example, int):
                    assert was == now, STALE
                else:
                    assert_allclose(
                        *np.array([was, now], dtype=float), **tolerance(key), err_msg=STALE
                    )


def tolerance(key):
    """Another machine's rounding moves a flat optimum a little, but not its likelihood."""
    if key in ("dying", "censoring"):
        return {"atol": 1.1e-4}
    return {"atol": 0.02} if key in ("deviance", "log_likelihood") else {"rtol": 5e-3, "atol": 1e-4}


def test_it_needs_the_observed_tables(tmp_path):
    with pytest.raises(NeomortError, match="Run `neomort fetch` first"):
        precompute(tmp_path)


def test_only_the_same_selection_gets_a_stored_fit():
    def refuse(*_):
        raise LookupError

    def stored(**options):
        try:
            answers.fitted(Question(), neomort.load(NEONATAL, **options), refuse)
        except LookupError:
            return False
        return True

    assert stored()
    assert stored(by=())
    assert not stored(by="apgar,gestation,birthweight")
    assert not stored(by=(), where="apgar=9")
    assert not stored(ages="0-27")
    assert not stored(breaks="finest")


def test_graduated_counts_say_which_counts_a_fit_is_to():
    stored = neomort.fit("us-infant-2005-2010", "power-exponential")
    assert stored.notes == (notes.GRADUATED, notes.STORED_FIT)
    assert stored.deviance[0] == pytest.approx(1142.84, abs=0.005)
    assert neomort.fit(NEONATAL, "multilevel", by="apgar").notes[1] == notes.GRADUATED_FIT
