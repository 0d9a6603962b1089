import math

import numpy as np
import pytest
from scipy.interpolate import BSpline

from neomort.util.numerics import bspline_basis, root_between


@pytest.mark.parametrize("seed", range(20))
def test_the_basis_is_scipys(seed):
    rng = np.random.default_rng(seed)
    inner, degree = np.sort(rng.uniform(-3, 5, rng.integers(0, 8))), 1 + seed % 3
    knots = np.concatenate([[-3] * (degree + 1), inner, [5] * (degree + 1)])
    x = np.concatenate([[-3, 5], inner, rng.uniform(-3, 5, 50)])
    expected = BSpline.design_matrix(x, knots, degree).toarray()
    np.testing.assert_allclose(bspline_basis(x, knots, degree), expected, atol=1e-14)


@pytest.mark.parametrize(
    ("function", "low", "high", "root"),
    [
        (lambda x: x * x - 2, 0, 2, math.sqrt(2)),
        (lambda x: 2 - math.exp(x), 0, 30, math.log(2)),
        (lambda x: min(math.exp(50 * x), 100) - 50, 0, 1, math.log(50) / 50),
        (lambda x: x**9 - 1e-27, 0, 1, 1e-3),
        (lambda x: x - 3e-9, 0, 0.01, 3e-9),
        (lambda x: math.log(x / 0.3) if x else -math.inf, 0, 1, 0.3),
        (lambda x: 1 if x > 0.7 else -1, 0, 1, 0.7),
        (lambda x: x - 1, 0, 1, 1),
        (lambda x: x - 0.5, 0, 1, 0.5),
    ],
)
def test_roots_with_closed_forms(function, low, high, root):
    assert root_between(function, low, high) == pytest.approx(root, rel=1e-11, abs=0)
