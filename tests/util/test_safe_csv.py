import csv
import io

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import neomort
from neomort.util.safe_csv import guarded, safe_csv, unguarded

NUMBERS = ["-2.3e-3", "-1E+3", "+5", "-.5", "-7.", "-1,234.5", "-0,5", "-90.4%"]
FORMULAS = ["=1+1", "@x", "-1+1", "+A1", "-e3", "-2e", " =1", "\t=1", "-1e3+A1", "-1\n=A1", "'=1"]


def cells(values):
    frame = pd.DataFrame({"text": values, "level": pd.Categorical(values)})
    rows = list(csv.reader(io.StringIO(safe_csv(frame))))[1:]
    assert all(text == level for text, level in rows)
    return [text for text, _ in rows]


def test_numbers_written_as_text_stay_numbers():
    assert cells(NUMBERS) == NUMBERS


def test_formulas_stay_text():
    assert cells(FORMULAS) == [f"'{text}" for text in FORMULAS]


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["", "+e", ".1E", ",.2f"]))
def test_no_way_to_print_a_number_is_guarded(value, pattern):
    assert guarded(format(value, pattern)) == format(value, pattern)


@given(st.text("'=+-@ \t1.e,%x", max_size=6))
def test_the_guard_comes_off_again(text):
    assert unguarded(guarded(text)) == text


@pytest.mark.parametrize("levels", [NUMBERS[:4], ["-2.3e-3", "-90.4%", "=1+1", "'-2", "-1 to 2"]])
def test_a_table_reads_back_with_its_levels(tmp_path, levels):
    size = len(levels)
    table = neomort.LifeTable.from_counts(
        [0, 1, 7], at_risk=[[100, 90]] * size, deaths=[[10, 2]] * size, strata={"dose": levels}
    )
    (tmp_path / "table.csv").write_text(safe_csv(table.to_frame()))
    assert set(neomort.load(tmp_path / "table.csv").strata.levels[0]) == set(levels)
