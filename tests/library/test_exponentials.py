import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drcaputo.methods.exponentials import power_modes


def kernel_error(beta, shortest, longest, tol):
    rates, weights = power_modes(beta, shortest, longest, tol)
    assert (weights >= 0).all() and rates[0] >= 0 and (np.diff(rates) > 0).all()
    t = np.concatenate(
        [
            np.geomspace(shortest, longest, 300),
            np.geomspace(shortest, 5 * shortest, 60),
            np.geomspace(longest / 5, longest, 60),
        ]
    )
    return np.abs((np.exp(-np.outer(t, rates)) * weights).sum(axis=1) * t**beta - 1).max()


@pytest.mark.parametrize("beta", [1e-16, 1e-9, 0.001, 0.1, 0.5, 0.9, 0.999, 1 - 1e-15])
@pytest.mark.parametrize("tol", [0.1, 1e-3, 1e-6, 1e-12, 1e-14])
@pytest.mark.parametrize("span", [(1, 10), (1e-3, 1e3), (1, 1e18), (1e-300, 1), (1, 1e300)])
def test_the_error_stays_within_tol(beta, tol, span):
    assert kernel_error(beta, *span, tol) <= tol


@given(st.floats(1e-6, 1 - 1e-6), st.floats(-30, 30), st.floats(0.7, 30), st.floats(-14, -1))
def test_any_range_and_tolerance(beta, start, decades, digits):
    assert kernel_error(beta, 10**start, 10 ** (start + decades), 10**digits) <= 10**digits


def test_six_decades_need_few_modes():
    assert len(power_modes(0.5, 1, 1e6, 1e-12)[0]) <= 59


@pytest.mark.parametrize(
    "bad", [(1, 1, 2, 1e-6), (0.5, 0, 2, 1e-6), (0.5, 3, 2, 1e-6), (0.5, 1, 2, 0)]
)
def test_bad_arguments_are_refused(bad):
    with pytest.raises(ValueError, match="got"):
        power_modes(*bad)
