import math

import mpmath as mp
import numpy as np
import pytest
from scipy.special import gammaln

from drcaputo.methods.quadrature import jacobi, laguerre


def laguerre_pair(n, gamma, z):
    """Return the Laguerre polynomials of degrees n - 1 and n, by the textbook recurrence."""
    before, value = 0, mp.mpf(1)
    for k in range(n):
        before, value = value, ((2 * k + 1 + gamma - z) * value - (k + gamma) * before) / (k + 1)
    return before, value


@pytest.mark.parametrize("gamma", [-0.999999, -0.99, -0.4, 0.0, 0.99, 20.0])
@pytest.mark.parametrize("n", [1, 2, 50, 186, 400, 1000])
def test_laguerre_agrees_with_mpmath(n, gamma):
    nodes, weights = laguerre(n, gamma)
    assert (np.diff(nodes) > 0).all()
    with mp.workdps(40):
        g = mp.mpf(gamma)
        for i in {0, 1 % n, n // 10, n // 2, n - 1}:
            z = mp.mpf(nodes[i])
            for _ in range(3):
                before, value = laguerre_pair(n, g, z)
                derivative = (n * value - (n + g) * before) / z
                z -= value / derivative
            weight = mp.gamma(n + g + 1) / (mp.factorial(n) * z * derivative**2) * mp.exp(z)
            assert abs(nodes[i] / z - 1) < 1e-13
            assert abs(weights[i] / weight - 1) < 1e-12


@pytest.mark.parametrize("gamma", [-0.99, 0.2])
@pytest.mark.parametrize("n", [186, 400, 1000])
def test_laguerre_integrates_powers_exactly(n, gamma):
    z, weights = laguerre(n, gamma)
    for k in (0, 1, 7, n, 2 * n - 1):
        scaled_power = np.exp(k * np.log(z) - z - gammaln(k + gamma + 1))
        assert weights @ scaled_power == pytest.approx(1, rel=1e-12 + 1e-14 * k)


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("gamma", [-0.98, 0.0, 0.4, 0.98])
@pytest.mark.parametrize("n", [40, 1000])
def test_jacobi_integrates_a_rational_function(n, gamma, power):
    z, weights = jacobi(n, gamma, power)
    exact = math.pi / 2 / math.cos(math.pi * gamma / 2)
    # The outermost x lies about (1 - |γ|)/n² from ±1, and is known to a few roundings.
    rounding = 2e-15 * n**2 / (1 - abs(gamma))
    assert weights @ (1 / (1 + z**2)) == pytest.approx(exact, rel=rounding)


def test_cached_rules_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        laguerre(5, 0.0)[0][0] = 1
