import io
import json
import socket
import subprocess
import sys
from csv import DictReader
from shlex import split
from types import SimpleNamespace

import pandas as pd
import pytest

import neomort
from neomort.cli import main
from tests.cohorts import NEONATAL


@pytest.fixture
def run(capsys):
    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(split(line))
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=out, err=err)

    return run


def csv(result):
    assert result.code == 0, result.err
    return pd.read_csv(io.StringIO(result.out))


@pytest.mark.parametrize(
    ("line", "columns"),
    [
        ("datasets", "id counts births deaths factors"),
        (
            f"table {NEONATAL} --by apgar",
            "apgar age_start age_end at_risk deaths exposure rate rate_low rate_high survival",
        ),
        (
            f"fit {NEONATAL} --model log-quadratic",
            "model parameter estimate low high deviance log_likelihood status",
        ),
        (f"fit {NEONATAL} --model multilevel", "gestation birthweight apgar model parameter"),
        (
            f"fit {NEONATAL} --model multilevel --show hierarchy",
            "level parameter estimate low high",
        ),
        (f"fit {NEONATAL} --model pareto,constant --show comparison", "model rank timing"),
        (f"fit {NEONATAL} --model pareto --bootstrap 50 --show derived", "model parameter"),
        (f"fit {NEONATAL} --model weibull --show hazards", "model age hazard low high"),
        ("fit us-infant-2008-2012 --model hougaard-gompertz --posterior", "model parameter"),
        (f"graduate {NEONATAL} --breaks 0,1h,1,7,28", "age_start age_end at_risk deaths"),
        (f"decompose {NEONATAL}", "age_from age_to total direct selection share"),
        (f"decompose {NEONATAL} --method vaupel-zhang", "age hazard slope direct selection share"),
    ],
)
def test_columns_in_every_format(run, line, columns):
    columns = columns.split()
    as_csv, as_json, as_table = (run(f"{line} --format {f}") for f in ("csv", "json", "table"))
    assert list(csv(as_csv))[: len(columns)] == columns
    assert (
        list(json.loads(as_json.out)[0])
        == list(csv(as_csv))
        == as_table.out.splitlines()[0].split()
    )
    assert "nan" not in (as_csv.out + as_json.out + as_table.out).lower()
    assert "These are graduated counts" not in as_csv.err


@pytest.mark.parametrize("command", ["table", "fit --model constant", "decompose", "risk"])
def test_graduated_counts_are_named_once(run, command):
    assert run(f"{command} us-conception-infant").err.count("These are graduated counts") == 1


def test_csv_and_json_keep_full_precision(run):
    line = f"decompose {NEONATAL} --by apgar --variance 1 --index -0.5 --format"
    shares = neomort.decompose(NEONATAL, by="apgar", variance=1, index=-0.5).to_frame()["share"]
    rows = DictReader(io.StringIO(run(f"{line} csv").out))
    assert [float(row["share"]) for row in rows] == shares.tolist()
    assert [row["share"] for row in json.loads(run(f"{line} json").out)] == shares.tolist()


def test_selecting(run):
    rows = csv(
        run(
            "table us-infant-by-apgar --by apgar --where 'apgar=Low [5,9)' --where sex=Male "
            "--where 'apgar=Regular 9+' --breaks 0,1h,1,28,365 --ages 1h-28 --format csv"
        )
    )
    assert rows["apgar"].tolist() == ["Low [5,9)"] * 2 + ["Regular 9+"] * 2
    assert rows["age_start"].tolist() == pytest.approx([1 / 24, 1] * 2)
    assert len(csv(run(f"table {NEONATAL} --format csv"))) == 28
    assert len(csv(run(f"table {NEONATAL} --breaks finest --format csv"))) == 29


def test_default_ages_follow_the_table(run):
    def ages(line):
        return csv(run(f"decompose {line} --format csv"))["age_to"].tolist()

    assert ages(NEONATAL) == [1, 7, 14, 21, 27]
    assert ages("us-infant-by-apgar") == [1, 7, 14, 21, 27, 91, 182, 273, 364]
    assert ages(f"{NEONATAL} --breaks 0,2,10,28") == [2, 10]


def test_several_models_stack(run):
    rows = csv(run(f"fit {NEONATAL} --model power-exponential,multilevel --format csv"))
    assert rows["apgar"][:5].tolist() == ["(all)"] * 4 + ["0"]
    assert len(rows) == 4 + 3 * 252


def test_fetch_switches_to_observed_counts(run, files):
    fetched = run(f"fetch --from '{files / 'data'}'")
    assert (fetched.code, fetched.out) == (0, "")
    assert "Getting ilts.Rdata" in fetched.err
    listed = run("datasets --format csv")
    assert set(csv(listed)["counts"]) == {"observed"}
    assert listed.err == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("table us-neonatal-2008", f"Did you mean '{NEONATAL}'"),
        ("table D --by apgr", "Unknown factor 'apgr'. Did you mean 'apgar'?"),
        ("table D --by apgar,apgar", "named twice"),
        ("table D --where apgar=11", "Unknown apgar level '11'"),
        ("table D --where apgar", "Write factor=level"),
        ("table us-infant-2005-2010 --by sex", "This data set has none"),
        ("table D --where 'gestation=Very preterm' --where 'birthweight=(Missing)'", "is empty"),
        ("table D --ages 30-365", "covers ages 0-28"),
        ("table D --ages 7-1", "end before they begin"),
        ("table D --ages=-1-7", "not a range"),
        ("table D --breaks 0,7,1", "rising ages"),
        ("table D --breaks 0,1,365", "outside this table's ages"),
        ("table D --breaks 7", "two or more"),
        ("table D --format xml", "xml"),
        ("fit D --model gomperts", "Unknown model 'gomperts'"),
        ("fit D --model ''", "Unknown model ''"),
        ("fit D --model multilevel --by none", "one stratum"),
        ("fit D --model log-quadratic --timing end", "Choose from: start, interval"),
        ("fit D --model log-quadratic --show hierarchy", "multilevel alone"),
        ("decompose D --variance nan", "variance must be a number"),
        ("decompose D --variance=-1", "variance must be a number from 0"),
        ("decompose D --index 1", "below 1"),
        ("decompose D --at 1,x", "'x' is not an age"),
        ("decompose D --ages 0-1", "only one"),
        ("decompose D --method vaupel-zhang --at 40", "outside the ages in view"),
        ("decompose D --method vaupel-zhang --measure variance", "Only Kitagawa"),
        ("decompose D --method vaupel-zhang --ages 0-2", "3 or more age intervals"),
        ("fit D --model pareto --bootstrap 2.5", "that is whole"),
        ("fit D --model multilevel --bootstrap 100", "not for the multilevel"),
        ("fit D --model pareto --posterior", "Only hougaard-gompertz has priors"),
        ("fit D --model pareto --posterior --bootstrap 100", "not both"),
        ("fit D --model pareto --by apgar,gestation --bootstrap 99999", "at most 33,333"),
        ("fit D --model multilevel --show profile", "Profiles are for laws"),
        ("fit D --model constant,multilevel --show comparison", "same table"),
        ("graduate D --breaks 0,7,28", "4 or more age intervals"),
        ("fit G --model pareto --show residuals", "nothing on graduated counts. `neomort fetch`"),
        ("fit G --model pareto --show profile", "nothing on graduated counts"),
        ("fit G --model pareto,constant --ages 0-7 --show comparison", "nothing on graduated"),
        ("table births.csv", "births.csv is not there"),
        ("fetch", "must hold lifetab.rds"),
        ("precompute", "neomort fetch"),
        ("serve --port 99999", "65535"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(run, line, message):
    result = run(line.replace(" D ", f" {NEONATAL} ").replace(" G ", " us-conception-infant "))
    assert (result.code, result.out) == (2, "")
    assert message in result.err


def test_diagnostics_on_observed_counts(run, observed):
    line = f"fit {NEONATAL} --model pareto --format csv --show"
    residuals, profile = (csv(run(f"{line} {what}")) for what in ("residuals", "profile"))
    assert (len(residuals), residuals["expected"].sum()) == (28, pytest.approx(82_562))
    assert profile["deviance"].min() == pytest.approx(csv(run(f"{line} parameters"))["deviance"][0])


def test_no_deaths(run, observed):
    where = "--where 'gestation=Very preterm' --where 'birthweight=Very low' --where apgar=10"
    for command in "decompose", "fit --model log-quadratic":
        result = run(f"{command} {NEONATAL} {where}")
        assert result.code == 2
        assert "no deaths among the 303 births" in result.err
    table = run(f"table {NEONATAL} {where} --format csv")
    assert (csv(table)["rate"] == 0).all()
    assert "no deaths" in table.err


def test_a_busy_port(run):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        result = run(f"serve --port {port} --no-browser")
    assert result.code == 2
    assert f"Port {port} is already in use" in result.err


def test_a_reader_that_stops_early_causes_no_traceback():
    command = [sys.executable, "-m", "neomort", "table", NEONATAL, "--by", "apgar,gestation"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"apgar")
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
