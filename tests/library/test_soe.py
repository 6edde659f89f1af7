import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import oaconvolve

import drcaputo as dr

ORDERS = [-2, -1.999, -1.4, -1.001, -1, -0.5, -0.001, 1e-20, 0.001, 0.5, 0.999, 1, 1.001, 1.6, 2]


def operate(y, order, **options):
    return (dr.caputo if order > 0 else dr.integral)(y, abs(order), **options)


def wobbly(size):
    return np.r_[0, np.cumsum(np.random.default_rng(size).uniform(0.5, 1.5, size - 1))] / size


def l1_weights(size, alpha):
    k = np.arange(1.0, size)
    rises = k ** (1 - alpha) * np.expm1((1 - alpha) * np.log1p(1 / k))
    return np.r_[1, rises] / math.gamma(2 - alpha)


def direct(y, order, t, degree):
    """Apply the operator at the last time to the piecewise polynomial, in O(n) terms of mpmath.

    Each new piece differs from the last by powers of (t - knot), whose operator is known.
    """
    with mp.workdps(50):
        t, y, total, before = [mp.mpf(x) for x in t], [mp.mpf(x) for x in y], 0, None
        for k in range(1, len(t)):
            now = range(max(k - degree, 0), max(k, degree) + 1)

            def taylor(nodes, knot=t[k - 1]):
                powers = [[(t[i] - knot) ** j for j in range(degree + 1)] for i in nodes]
                return mp.lu_solve(powers, [y[i] for i in nodes])

            change = taylor(now) - taylor(before) if before else taylor(now)
            for j in range(0 if before else max(math.ceil(order), 0), degree + 1):
                power = (t[-1] - t[k - 1]) ** (j - mp.mpf(order))
                total += change[j] * mp.factorial(j) * mp.rgamma(j + 1 - mp.mpf(order)) * power
            before = now
        return float(total)


@pytest.mark.parametrize("t", [np.linspace(0, 1, 40), wobbly(40)], ids=["even", "uneven"])
@pytest.mark.parametrize(
    ("order", "degree"), [(o, d) for o in ORDERS for d in (1, 2, 3) if (o, d) != (2, 1)]
)
def test_rough_data_agrees_with_direct_integration(t, order, degree):
    y = np.random.default_rng(1).normal(size=len(t))
    found = operate(y, order, t=t, method=dr.SOE(degree=degree))
    for k in (degree, degree + 1, len(t) - 1):
        expected = direct(y[: k + 1], order, t[: k + 1], degree)
        assert found[k] == pytest.approx(expected, abs=2e-12 * np.abs(found).max())


@pytest.mark.parametrize("t", [np.linspace(0, 2, 90), wobbly(90)], ids=["even", "uneven"])
@pytest.mark.parametrize("order", ORDERS)
def test_cubics_are_exact_from_the_first_sample(of_power, t, order):
    exact = sum(of_power(t, j, order) for j in range(max(math.ceil(order), 0), 4))
    found = operate(1 + t + t**2 + t**3, order, t=t)
    np.testing.assert_allclose(found, exact, rtol=1e-11, atol=1e-10 if order > 1 else 1e-13)


@pytest.mark.parametrize(
    ("name", "grading", "bound"),
    [
        ("cubic", 1, 1e-11),
        ("sine", 1, 1e-11),
        ("bessel", 1, 1e-11),
        ("power", 1, 1e-5),
        ("power", 3, 1e-9),
    ],
)
def test_accuracy_with_the_defaults(example, name, grading, bound):
    assert example(name, 2001, grading=grading).error(dr.caputo) <= bound


@pytest.mark.parametrize("tol", [1e-2, 1e-6, 1e-12, 1e-14])
@pytest.mark.parametrize("alpha", [0.001, 0.1, 0.5, 0.9, 0.999])
def test_tol_bounds_the_kernel(alpha, tol):
    unit_step = np.r_[0, np.ones(2**16 - 1)]
    response = dr.caputo(unit_step, alpha, dt=1, method=dr.SOE(tol=tol, degree=1))[1:]
    assert np.abs(response / l1_weights(len(response), alpha) - 1).max() <= tol


@pytest.mark.parametrize("degree", [1, 2, 3])
@pytest.mark.parametrize("order", [-1.5, -0.5, 0.2, 0.8, 1, 1.3, 1.8])
@pytest.mark.parametrize("bend", [0, 0.3], ids=["even", "uneven"])
def test_the_order_of_convergence(of_power, slope, degree, order, bend):
    steps, errors = np.array([200, 400, 800]), []
    for n in steps:
        x = np.linspace(0, 1, n + 1)
        t = x + bend * x * (1 - x)
        found = operate(t**6, order, t=t, method=dr.SOE(1e-14, degree))
        errors.append(abs(found[-1] - of_power(1, 6, order)))
    assert -slope(steps, errors) == pytest.approx(degree + 1 - max(order, 0), abs=0.15)


@pytest.mark.parametrize("alpha", [0.05, 0.9])
def test_rounding_does_not_drift_over_ten_million_samples(alpha):
    y = np.sin(np.linspace(0, 3, 10**7))
    expected = oaconvolve(np.diff(y), l1_weights(len(y) - 1, alpha))[: len(y) - 1]
    found = dr.caputo(y, alpha, dt=1, method=dr.SOE(degree=1))[1:]
    assert np.abs(found - expected).max() <= 5e-12 * np.abs(expected).max()


signed_orders = st.floats(-2, 1.99).filter(lambda order: order != 0)
grids = st.builds(
    lambda make, n: make(n), st.sampled_from([np.arange, wobbly]), st.integers(6, 200)
)


@given(signed_orders, grids, st.integers(1, 3), st.data())
def test_no_output_depends_on_a_later_sample(order, t, degree, data):
    cut = data.draw(st.integers(degree + 1, len(t) - 1))
    y = np.random.default_rng(0).normal(size=(2, len(t)))
    y[1, :cut] = y[0, :cut]
    found = operate(y, order, t=t, method=dr.SOE(degree=degree))
    assert np.array_equal(found[0, :cut], found[1, :cut])


@given(signed_orders, grids, st.floats(-40, 40))
def test_the_unit_of_time_does_not_matter(order, t, decades):
    y, unit = np.random.default_rng(0).normal(size=len(t)), 10**decades
    plain, scaled = operate(y, order, t=t), operate(y, order, t=unit * t)
    np.testing.assert_allclose(scaled * unit**order, plain, atol=1e-11 * np.abs(plain).max())


@given(st.floats(0, 2, exclude_min=True), grids, st.floats(-1e200, 1e200))
def test_a_constant_has_no_derivative_at_all(alpha, t, level):
    assert not dr.caputo(np.full(len(t), level), alpha, t=t).any()


@given(st.floats(0.05, 1.95), st.floats(0.05, 1.95))
def test_a_derivative_undoes_part_of_an_integral(up, down):
    t = np.linspace(0, 1, 1000)
    y = t**4 * np.cos(3 * t)
    expected = y if up == down else operate(y, down - up, t=t)
    np.testing.assert_allclose(dr.caputo(dr.integral(y, up, t=t), down, t=t), expected, atol=3e-4)


BURSTS = (np.arange(40)[:, None] / 40 + 1e-8 * np.arange(6)).ravel()


@pytest.mark.parametrize("order", [-0.5, 0.1, 0.5])
def test_bursts_do_not_amplify_noise(order):
    noise = np.random.default_rng(0).normal(size=len(BURSTS))
    linear, cubic = (operate(noise, order, t=BURSTS, method=dr.SOE(degree=d)) for d in (1, 3))
    for part in (slice(None), slice(None, None, 6)):  # everywhere, and just after the gaps
        assert np.abs(cubic[part]).max() < 3 * np.abs(linear[part]).max()


def test_bursts_keep_the_accuracy_of_a_cubic(of_power):
    errors = [
        np.abs(
            dr.caputo(BURSTS**5, 0.5, t=BURSTS, method=dr.SOE(degree=d)) - of_power(BURSTS, 5, 0.5)
        )
        for d in (1, 3)
    ]
    assert errors[1].max() < errors[0].max() / 100


def test_a_crowded_start_keeps_the_second_derivative():
    for t in (np.array([0, 1e-4, 2e-4, 1, 2]), np.array([0, 1, 1.0001, 1.0002, 2])):
        np.testing.assert_allclose(dr.caputo(t**2, 2, t=t), 2, rtol=1e-6)


def test_dy_sharpens_orders_above_one(example):
    case = example("sine", 200, 1.7)
    assert case.error(dr.caputo, dy=case.dy) < case.error(dr.caputo) / 100


def test_the_mode_count_grows_with_digits_and_length():
    count = {
        (tol, n): dr.SOE(tol)._mode_count(0.5, n) for tol in (1e-6, 1e-12) for n in (10, 10**6)
    }
    assert count[1e-6, 10] < count[1e-6, 10**6] < count[1e-12, 10**6] <= 59
