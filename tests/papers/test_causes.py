import io

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import neomort
from neomort.cli import main


def test_the_causes_add_up_to_everyones_rate():
    rows, whole = neomort.study("causes"), neomort.load("us-infant-2005-2010")
    assert rows.groupby("cause")["deaths"].sum().to_dict() == {
        "perinatal": 80_726,
        "congenital": 32_906,
        "sudden": 23_669,
        "other": 25_240,
    }
    assert_allclose(rows.groupby("age_start")["rate"].sum(), whole.rates[0])
    sudden = rows[rows["cause"] == "sudden"]
    assert sudden.groupby(sudden["age_start"] // 7)["deaths"].sum().idxmax() == 9


@pytest.mark.parametrize(
    ("model", "timing", "deviances"),
    [
        ("power-exponential", "interval", [6868, 2333]),
        ("power-exponential", "start", [1143, 2431]),
        ("competing-risks", "interval", [1133, 923]),
        ("competing-risks", "start", [3044, 927]),
    ],
)
def test_the_deviance_with_and_without_sudden_deaths(model, timing, deviances):
    rows = neomort.study("hump")
    fits = rows[(rows["model"] == model) & (rows["timing"] == timing)].groupby("causes")
    assert fits["deviance"].first().round().tolist() == deviances
    assert fits["deaths"].sum().tolist() == [162_541, 162_541 - 23_669]


def test_the_command_prints_the_rates_and_says_what_becomes_of_the_hump(capsys):
    with pytest.raises(SystemExit) as ended:
        main(["study", "causes", "--format", "csv"])
    printed = capsys.readouterr()
    columns = list(pd.read_csv(io.StringIO(printed.out)))
    assert ended.value.code == 0
    assert columns[:6] == ["cause", "age_start", "age_end", "deaths", "exposure", "rate"]
    assert "31% above the power-exponential, and 2% above" in printed.err
    assert "10% above the power-exponential, and 19% below" in printed.err


def test_changing_the_rows_does_not_change_the_next_answer():
    del neomort.study("hump")["residual"]
    assert "residual" in neomort.study("hump")
