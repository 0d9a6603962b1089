import mpmath
import numpy as np
import pytest

from neomort.hazards.frailty import Hougaard, TwoGroups

DENSITIES = {
    0: lambda z, v: z ** (1 / v - 1) * mpmath.exp(-z / v) / (mpmath.gamma(1 / v) * v ** (1 / v)),
    0.5: lambda z, v: (
        mpmath.exp(-((z - 1) ** 2) / (2 * v * z)) / mpmath.sqrt(2 * mpmath.pi * v * z**3)
    ),
}


@pytest.mark.parametrize("index", DENSITIES)
@pytest.mark.parametrize("variance", [0.3, 1])
@pytest.mark.parametrize("baseline", [0.02, 3])
def test_closed_forms_equal_integration_over_the_density(index, variance, baseline):
    def moment(power):
        def integrand(z):
            return z**power * mpmath.exp(-z * baseline) * DENSITIES[index](z, variance)

        return float(mpmath.quad(integrand, [0, 1, 10, mpmath.inf]))

    survival, first, second = map(moment, range(3))
    frailty, cumulative = Hougaard(variance, index), -np.log([survival])
    assert np.exp(frailty.unmix(cumulative).log_mean) == pytest.approx(first / survival)
    assert frailty.unmix(cumulative).squared_cv == pytest.approx(second * survival / first**2 - 1)
    exact = [baseline, cumulative[0], np.log(first / survival), second * survival / first**2 - 1]
    assert np.ravel(frailty.mix(np.array([baseline]))) == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("index", [-2, -0.3, 0.37, 0.9])
def test_any_index_agrees_with_derivatives_of_the_laplace_transform(index):
    def cumulative(s):
        theta = mpmath.mpf(1 - index) / 40
        return theta ** (1 - index) / index * ((theta + s) ** index - theta**index)

    with mpmath.workdps(40):
        value, mean, curvature = (float(mpmath.diff(cumulative, 0.3, n)) for n in range(3))
    found = np.ravel(Hougaard(40, index).mix(np.array([0.3])))
    assert found == pytest.approx([0.3, value, np.log(mean), -curvature / mean**2], rel=1e-12)


@pytest.mark.parametrize(("share", "ratio"), [(0.01, 1000), (0.5, 3), (0, 5), (1, 5), (0.2, 1)])
def test_two_groups_equal_their_plain_sums(share, ratio):
    z = np.array([1, ratio]) / (1 - share + share * ratio)
    alive = np.array([1 - share, share]) * np.exp(-z * 0.04)
    mean, second = (np.average(z**power, weights=alive) for power in (1, 2))
    found = np.ravel(TwoGroups(np.float64(share), ratio).mix(np.array([0.04])))
    assert found == pytest.approx([0.04, -np.log(alive.sum()), np.log(mean), second / mean**2 - 1])


@pytest.mark.parametrize("index", [0, 1e-300, 1e-13, -1e-13])
@pytest.mark.parametrize("variance", [0, 1e-17, 1e-12, 2])
def test_the_limits_of_no_variance_and_of_the_gamma(variance, index):
    found = Hougaard(variance, index).unmix(np.array([0, 0.02])).log_mean
    assert found == pytest.approx([0, -variance * 0.02], rel=1e-12, abs=0)


def test_compound_poisson_frailty_cannot_kill_those_never_at_risk():
    # With index -1 and variance 2, a share exp(-1) has frailty 0.
    frailty = Hougaard(2, -1)
    assert frailty.largest_variance(1.0) == 2
    assert np.isnan(frailty.unmix(np.array([0.999, 1, 1.5])).log_mean).tolist() == [
        False,
        True,
        True,
    ]
