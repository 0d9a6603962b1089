"""Arguments are read as the command line reads them, or refused with a NeomortError."""

import contextlib
import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest

import neomort
from neomort import LifeTable, NeomortError
from neomort.readers.options import PROMPTS
from tests.api.public import CALLABLES, parameters_of

COUNTS = {
    "breaks": [0, 1, 7, 14, 28],
    "at_risk": [[9000, 8980, 8970, 8965], [1000, 800, 720, 700]],
    "deaths": [[20, 10, 5, 4], [200, 80, 20, 15]],
    "strata": {"apgar": ["9", "3"]},
}
TABLE = LifeTable.from_counts(**COUNTS)
FIT, RISK = neomort.fit(TABLE, "gompertz"), neomort.risk(TABLE, model="gompertz")
MODEL = neomort.population("constant", a=0.002, variance=5)
OWNERS = {
    "LifeTable": TABLE,
    "Fit": FIT,
    "Risk": RISK,
    "Population": MODEL,
    "Decomposition": neomort.decompose(TABLE),
}
REQUIRED = {
    "load": {"data": TABLE},
    "import_data": {"data": TABLE, "name": "own", "replace": True},
    "delete_data": {"name": "own"},
    "fit": {"data": TABLE, "model": "constant"},
    "graduate": {"data": TABLE, "model": "constant"},
    "decompose": {"data": TABLE},
    "risk": {"data": TABLE},
    "population": {"baseline": "constant", "a": 0.002, "variance": 5},
    "invert": {"data": TABLE, "variance": 5},
    "study": {"name": "second-differences"},
    "LifeTable.from_counts": COUNTS,
    "LifeTable.keep_ages": {"start": 0, "end": 7},
}
NONSENSE = ["no such thing", -1500.5, float("nan"), object(), b"7", [[1], [2, 3]], {"x": object}]
ODDITIES = [None, "", True, 0, 10**400, [], [None], np.array([1, 7]), pd.Series(["a", "b"]), FIT]


def every_parameter():
    for name, function in CALLABLES.items():
        for parameter in parameters_of(function):
            if parameter.kind is parameter.VAR_KEYWORD:
                keywords = REQUIRED[name].keys() & {"a", "variance"} if name != "File" else ()
                yield from ((name, keyword) for keyword in sorted(keywords))
            elif name != "File":
                yield name, parameter.name


def call(name, /, **arguments):
    owner, _, method = name.partition(".")
    function = getattr(OWNERS[owner], method) if method else CALLABLES[name]
    return function(**REQUIRED.get(name, {}) | arguments)


@pytest.mark.parametrize(("name", "parameter"), list(every_parameter()))
def test_nonsense_is_refused_and_nothing_crashes(name, parameter):
    for value in NONSENSE:
        with pytest.raises(NeomortError):
            call(name, **{parameter: value})
    for value in ODDITIES:
        if not name.endswith("plot") or value is not None:  # it would only draw the default
            with contextlib.suppress(NeomortError):
                call(name, **{parameter: value})


def test_a_file_refuses_nonsense(tmp_path):
    path = tmp_path / "own.csv"
    TABLE.to_frame().to_csv(path, index=False)
    for value in *NONSENSE, *ODDITIES:
        with pytest.raises(NeomortError):
            neomort.load(neomort.File(value))
        for option in PROMPTS:
            with contextlib.suppress(NeomortError):
                neomort.File(path, **{option: value})


def rows(result):
    return result if isinstance(result, pd.DataFrame) else result.to_frame()


CONSTANT = partial(neomort.population, a=0.002, variance=5)
SAME = {
    "hazards of one age": (lambda: FIT.hazards("28"), lambda: FIT.hazards([28.0])),
    "hazards of a number": (lambda: FIT.hazards(28), lambda: FIT.hazards(np.array([28]))),
    "hazards of units": (lambda: FIT.hazards("7, 12H"), lambda: FIT.hazards([7, 0.5])),
    "profile": (lambda: FIT.profile("B"), lambda: FIT.profile("b")),
    "posterior": (lambda: neomort.fit(TABLE, " Gompertz", posterior="false"), lambda: FIT),
    "fitted no": (lambda: RISK.to_frame(fitted="no"), RISK.to_frame),
    "fitted yes": (lambda: RISK.distribution("1", "Yes"), lambda: RISK.distribution(1, True)),
    "fitted off": (lambda: RISK.distribution(fitted="off"), RISK.distribution),
    "invert": (lambda: CONSTANT("Constant", "GAMMA", invert="false"), lambda: MODEL),
    "gestational": (lambda: MODEL.to_frame("30", "0"), lambda: MODEL.to_frame(30)),
    "filter": (lambda: TABLE.filter({"Apgar": [9]}), lambda: TABLE.filter([("apgar", "9")])),
    "filter by text": (lambda: TABLE.filter("apgar=9"), lambda: TABLE.filter({"apgar": 9})),
    "filter by pairs": (
        lambda: TABLE.filter([("apgar", [9.0])]),
        lambda: TABLE.filter({"apgar": "9"}),
    ),
    "pool nothing": (lambda: TABLE.pool(None), lambda: TABLE.pool([])),
    "hazards of an array": (lambda: FIT.hazards(np.array(28)), lambda: FIT.hazards(28)),
    "pool": (lambda: TABLE.pool("apgar"), lambda: TABLE.pool(["apgar"])),
    "pool none": (lambda: TABLE.pool("None"), TABLE.pool),
    "merge": (lambda: TABLE.merge_ages("0,1,14"), lambda: TABLE.merge_ages([0, 1, 14])),
    "keep": (lambda: TABLE.keep_ages("1-14"), lambda: TABLE.keep_ages("24h", 14)),
    "keep the rest": (lambda: TABLE.keep_ages(7, np.inf), lambda: TABLE.keep_ages(7, 28)),
    "breaks": (lambda: LifeTable.from_counts(**COUNTS | {"breaks": "0,1,7,14,28"}), lambda: TABLE),
    "one fit": (lambda: neomort.compare(FIT), lambda: neomort.compare(iter([FIT]))),
    "method": (lambda: neomort.decompose(TABLE, "Kitagawa"), lambda: OWNERS["Decomposition"]),
    "study": (
        lambda: neomort.study("Second-Differences"),
        lambda: neomort.study("second-differences"),
    ),
    "id": (
        lambda: neomort.load("US-Infant-2005-2010"),
        lambda: neomort.load("us-infant-2005-2010"),
    ),
}


@pytest.mark.parametrize("case", SAME)
def test_text_means_what_its_value_means(case):
    typed, plain = SAME[case]
    pd.testing.assert_frame_equal(rows(typed()), rows(plain()))


@pytest.mark.parametrize("kind", OWNERS)
def test_a_result_can_be_pickled(kind):
    pd.testing.assert_frame_equal(
        rows(pickle.loads(pickle.dumps(OWNERS[kind]))), rows(OWNERS[kind])
    )


def test_replace_false_overwrites_nothing():
    neomort.import_data(TABLE, "Own")
    with pytest.raises(NeomortError, match="in use"):
        neomort.import_data(TABLE.pool(), "own", replace="false")
    assert neomort.list_datasets().set_index("id").loc["own", "factors"] == "apgar"
    neomort.delete_data("OWN")
    assert "own" not in set(neomort.list_datasets()["id"])


def test_a_damaged_data_set_is_listed_as_a_warning(home):
    (home / "imported").mkdir(parents=True)
    (home / "imported" / "broken.npz").write_bytes(b"PK\3\4")
    with pytest.warns(UserWarning, match="broken is damaged"):
        assert "broken" not in set(neomort.list_datasets()["id"])


@pytest.mark.slow
def test_fetch_replaces_the_graduated_counts(files):
    assert "graduated" in set(neomort.list_datasets()["counts"])
    neomort.fetch(files / "data")
    assert set(neomort.list_datasets()["counts"]) == {"observed"}
