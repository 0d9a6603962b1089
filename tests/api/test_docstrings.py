"""Everything public explains its parameters, and ends in an example that runs."""

import doctest
import inspect
import re
from dataclasses import fields
from typing import get_args

import pytest

import neomort
from neomort import paths
from neomort.analysis.decompose.methods import METHODS
from neomort.api import arguments
from neomort.decomposition.kitagawa import MEASURES
from neomort.decomposition.vaupel_zhang import WEIGHTS
from neomort.fitting import TIMINGS
from neomort.hazards import FRAILTIES, LAWS
from neomort.readers.options import Options
from tests.api.public import CALLABLES, CLASSES, parameters_of

PUBLIC = CALLABLES | CLASSES


def sections(thing):
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def explained(section):
    """The names that head an entry, and have an indented explanation under them."""
    headings = re.findall(r"^(\S.*?)(?: : .*)?\n {4}\S", section, re.M)
    return {name.lstrip("*") for heading in headings for name in heading.split(", ")}


@pytest.mark.parametrize("name", CALLABLES)
def test_every_parameter_is_explained(name):
    parameters = {parameter.name for parameter in parameters_of(CALLABLES[name])}
    assert explained(sections(CALLABLES[name]).get("Parameters", "")) == parameters


def test_every_option_of_a_file_is_explained():
    options = {field.name for field in fields(Options) if field.metadata}
    assert explained(sections(neomort.File)["Other Parameters"]) == options


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_ends_in_an_example_that_runs(name):
    assert list(sections(PUBLIC[name]))[-1:] == ["Examples"]
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(example)
    assert attempted > 1
    assert not failed


@pytest.mark.parametrize(
    ("literal", "names"),
    [
        (arguments.Timing, TIMINGS),
        (arguments.Method, METHODS),
        (arguments.Measure, MEASURES),
        (arguments.Weights, WEIGHTS),
        (arguments.Frailty, FRAILTIES),
        (arguments.Law, LAWS),
    ],
)
def test_the_types_offer_the_choices_that_exist(literal, names):
    assert set(get_args(literal)) == set(names)


def test_the_type_and_the_docstring_name_every_study():
    with pytest.raises(neomort.NeomortError, match="Choose from") as refusal:
        neomort.study("?")
    names = set(str(refusal.value).rstrip(".").rpartition(": ")[2].split(", "))
    assert set(get_args(arguments.Study)) == names
    assert set(re.findall(r'"([a-z-]+)"', sections(neomort.study)["Parameters"])) == names


def test_type_checkers_are_told_to_look():
    assert (paths.PACKAGE / "py.typed").is_file()
