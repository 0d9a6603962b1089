import mpmath
import numpy as np
import pytest

from neomort.hazards.frailty import Hougaard

DENSITIES = {
    0: lambda z, v: z ** (1 / v - 1) * mpmath.exp(-z / v) / (mpmath.gamma(1 / v) * v ** (1 / v)),
    0.5: lambda z, v: (
        mpmath.exp(-((z - 1) ** 2) / (2 * v * z)) / mpmath.sqrt(2 * mpmath.pi * v * z**3)
    ),
}


@pytest.mark.parametrize("index", DENSITIES)
@pytest.mark.parametrize("variance", [0.3, 1])
@pytest.mark.parametrize("baseline", [0.02, 3])
def test_inversion_equals_integration_over_the_density(index, variance, baseline):
    def moment(power):
        def integrand(z):
            return z**power * mpmath.exp(-z * baseline) * DENSITIES[index](z, variance)

        return float(mpmath.quad(integrand, [0, 1, 10, mpmath.inf]))

    survival, first, second = map(moment, range(3))
    frailty, cumulative = Hougaard(variance, index), -np.log([survival])
    assert np.exp(frailty.log_mean(cumulative)) == pytest.approx(first / survival)
    assert frailty.squared_cv(cumulative) == pytest.approx(second * survival / first**2 - 1)


@pytest.mark.parametrize("index", [0, 1e-300, 1e-13, -1e-13])
@pytest.mark.parametrize("variance", [0, 1e-17, 1e-12, 2])
def test_the_limits_of_no_variance_and_of_the_gamma(variance, index):
    found = Hougaard(variance, index).log_mean(np.array([0, 0.02]))
    assert found == pytest.approx([0, -variance * 0.02], rel=1e-12, abs=0)


def test_compound_poisson_frailty_cannot_kill_those_never_at_risk():
    # With index -1 and variance 2, a share exp(-1) has frailty 0.
    frailty = Hougaard(2, -1)
    assert frailty.largest_variance(1.0) == 2
    assert np.isnan(frailty.log_mean(np.array([0.999, 1, 1.5]))).tolist() == [False, True, True]
