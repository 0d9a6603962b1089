"""A method is one declaration in one table, and every face takes it from there."""

import csv
import io
from dataclasses import replace

import pytest

import neomort
from neomort.analysis.decompose.kitagawa import KITAGAWA
from neomort.analysis.decompose.methods import METHODS
from neomort.cli import main

DATA, OPTIONS = "us-neonatal-2008-2012", {"by": "gestation", "at": "0,1,7"}


@pytest.fixture
def expected(monkeypatch):
    """Add a method that splits the strata's variance, and return its shares."""

    def split(question, table, fitter):
        return KITAGAWA.split(replace(question, measure="variance"), table, fitter)

    new = replace(KITAGAWA, name="spread", options=("at",), split=split, conventions=())
    monkeypatch.setitem(METHODS, new.name, new)
    return neomort.decompose(DATA, measure="variance", **OPTIONS).to_frame()["share"].tolist()


def test_python_takes_a_new_method(expected):
    result = neomort.decompose(DATA, "spread", **OPTIONS)
    assert result.to_frame()["share"].tolist() == expected
    assert list(result.plot().data[0].x) == pytest.approx(expected, rel=1e-3)
    assert result.factors()["share"].tolist()[:2] == expected
    with pytest.raises(neomort.NeomortError, match="Hidden frailty"):
        neomort.decompose(DATA, "spread", variance=1)


def test_the_command_line_takes_a_new_method(expected, capsys):
    flags = [f"--{name}={value}" for name, value in OPTIONS.items()]
    with pytest.raises(SystemExit):
        main(["decompose", DATA, "--method=spread", "--format=csv", *flags])
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert [float(row["share"]) for row in rows] == expected


@pytest.mark.slow
def test_a_link_takes_a_new_method(expected):
    from neomort.web import jobs
    from neomort.web.app import create_app
    from neomort.web.state.wiring import ANSWERS

    with create_app().server.app_context(), jobs.blocking():
        shown = ANSWERS["decompose"]("method=spread&by=gestation&at=0,1,7")
    assert f"{expected[0]:.1f}%" in str(shown["decompose-scene", "data"])


def test_an_unknown_method_is_refused():
    with pytest.raises(neomort.NeomortError, match="Unknown method 'spread'"):
        neomort.decompose(DATA, "spread")
