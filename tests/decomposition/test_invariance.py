"""What no method's shares may depend on."""

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose

import neomort
from neomort import LifeTable
from tests.cohorts import tables

METHODS = {
    "mean": {},
    "variance": {"measure": "variance"},
    "regression": {"method": "regression"},
    "spline": {"method": "vaupel-zhang", "model": "spline"},
    "constant": {"method": "vaupel-zhang", "model": "constant"},
}
each_method = pytest.mark.parametrize("options", METHODS.values(), ids=METHODS)
briefly = settings(max_examples=15)


def remade(table, rows=slice(None), unit=1, **more):
    strata = table.strata.to_frame().astype(str).iloc[rows]
    counts = {"at_risk": table.at_risk[rows], "deaths": table.deaths[rows]}
    counts["exposure"] = table.exposure[rows] * unit
    return LifeTable.from_counts(table.breaks * unit, strata=dict(strata.items()) | more, **counts)


def result(table, options):
    return neomort.decompose(table, at=table.starts, **options)


def assert_same_shares(first, second, options):
    one, other = (result(table, options).to_frame() for table in (first, second))
    assert_allclose(one["share"], other["share"], rtol=1e-6, atol=1e-7)
    for column in {"selection_a", "selection_b"} & set(one):
        assert_allclose(one[column] / one["total"], other[column] / other["total"], atol=1e-7)


@pytest.mark.slow
@each_method
@briefly
@given(table=tables())
def test_the_order_of_strata_and_so_the_reference_level(options, table):
    assert_same_shares(table, remade(table, slice(None, None, -1)), options)


@each_method
@briefly
@given(table=tables())
def test_the_unit_of_age(options, table):
    assert_same_shares(table, remade(table, unit=24), options)


@pytest.mark.slow
@each_method
@briefly
@given(table=tables())
def test_splitting_every_stratum_into_two_identical_ones(options, table):
    count = len(table.strata)
    twins = remade(table, np.tile(range(count), 2), twin=np.repeat([0, 1], count))
    assert_same_shares(table, twins, options)


@each_method
@briefly
@given(table=tables())
def test_the_strata_add_up_to_the_parts(options, table):
    found = result(table, options)
    rows, strata = found.to_frame(), found.strata()
    rows = rows[2::3] if "coefficients" in rows else rows
    sums = strata.groupby("age" if "age" in rows else "age_from")[["direct", "selection"]]
    assert_allclose(sums.sum(min_count=1), rows[["direct", "selection"]], rtol=1e-6, atol=1e-12)
    assert strata["selection"][: len(table.strata)].abs().dropna().is_monotonic_decreasing
