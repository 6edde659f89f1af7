"""A solve that cannot go on says where and why, and keeps what it has."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erfcx

from drcaputo.solver import SolverError, solve


def failure(message, *args, **options):
    with pytest.raises(SolverError, match=message) as caught:
        solve(*args, **options)
    assert f"t = {caught.value.t!r}" in str(caught.value)
    return caught.value


@pytest.mark.parametrize("tolerance", [1e-2, 1e-6, 1e-12])
@pytest.mark.parametrize(
    ("f", "y0", "alpha", "dy0", "pole"),
    [
        (lambda t, y: y * y, 1, 1, 0, 1),  # y = 1/(1 - t)
        (lambda t, y: 6 * y * y, 1, 2, 2, 1),  # y = 1/(1 - t)²
        (lambda t, y: math.exp(y), 0, 1, 0, 1),  # y = -log(1 - t), and math.exp raises
    ],
)
def test_a_blow_up_is_located(f, y0, alpha, dy0, pole, tolerance):
    error = failure("without bound", f, (0, 3), y0, alpha, dy0=dy0, rtol=tolerance, atol=tolerance)
    assert error.t == pytest.approx(pole, abs=10 * tolerance)


@pytest.mark.parametrize("alpha", [0.2, 0.5, 0.9, 1.5])
def test_a_fractional_blow_up(alpha):
    error = failure("without bound", lambda t, y: y * y, (0, 10), 1.0, alpha, dy0=0)
    assert error.solution.t[-1] == error.t
    assert error.solution.y[-1] > 100


@given(
    st.floats(0.2, 2),
    st.floats(0.1, 2.9),
    st.sampled_from([0, 1e6]),
    st.sampled_from([np.positive, np.abs, np.square]),
)
def test_a_pole_in_the_forcing_is_never_stepped_over(alpha, when, start, shape):
    def f(t, y):
        return 1 / shape(start + when - t)

    error = failure("without bound", f, (start, start + 3), 0.0, alpha, dy0=0, rtol=1e-4, atol=1e-4)
    assert error.t - start == pytest.approx(when, abs=1e-6)


@pytest.mark.parametrize("start", [0, 1])
def test_a_pole_at_the_start(start):
    error = failure("too singular", lambda t, y: 1 / (t - start), (start, 2), 3.0, 0.5)
    assert (error.t, error.solution.y.tolist(), error.solution(start)) == (start, [3], 3)


def test_growth_to_overflow():
    error = failure("without bound", lambda t, y: y, (0, 1000), 1.0, 0.7, rtol=1e-4)
    assert 700 < error.t < 710


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([np.nan, 0], "NaN or infinity"),
        ([0, 0, 0], r"shape \(2,\) to match y0, got shape \(3,\)"),
        (0.0, r"got shape \(\)"),
        ([[0], [0]], r"got shape \(2, 1\)"),
        ([0, [0]], "f must give numbers"),
        (None, "got None"),
        ([1j, 0], "make y0 complex"),
    ],
)
def test_a_bad_value_from_f_leaves_the_solution_so_far(bad, message):
    t_eval = np.linspace(0, 2, 21)
    error = failure(message, lambda t, y: -y if t < 1 else bad, (0, 2), [1, 1], 0.5, t_eval=t_eval)
    assert 0.4 < error.t <= 1
    assert isinstance(error, ValueError) == ("NaN" not in message)
    so_far = pickle.loads(pickle.dumps(error)).solution
    np.testing.assert_array_equal(so_far.t, t_eval[t_eval <= error.t])
    np.testing.assert_allclose(so_far.y[1], erfcx(np.sqrt(so_far.t)), rtol=1e-7)
    assert so_far(error.t) == pytest.approx(erfcx(error.t**0.5), rel=1e-7)


def test_nan_from_the_first_call():
    assert failure("NaN", lambda t, y: np.sqrt(y), (0, 1), -1.0, 0.5).t == 0


def test_a_wrong_shape_from_jac():
    failure(r"jac must give shape \(2, 2\)", lambda t, y: y, (0, 1), [1, 2], 1, jac=lambda t, y: y)


def test_the_step_limit():
    error = failure("step_limit = 50", lambda t, y: -y, (0, 1e4), 1.0, 2, dy0=0, step_limit=50)
    assert error.solution.steps <= 50
    assert error.solution(error.t) == pytest.approx(math.cos(error.t), abs=1e-7)


@pytest.mark.parametrize(("alpha", "arrival"), [(0.5, math.pi / 4), (1, 1)])
def test_endless_switching_stops_long_before_the_step_limit(alpha, arrival):
    error = failure("switch back and forth", lambda t, y: -np.sign(y), (0, 10), 1.0, alpha)
    assert error.t == pytest.approx(arrival, abs=1e-4)
    assert error.solution.steps < 3000


def test_an_exception_in_f_is_not_hidden():
    with pytest.raises(KeyError, match="rate"):
        solve(lambda t, y: {}["rate"], (0, 1), 1.0, 0.5)


def test_fast_oscillation_at_a_unix_time_is_no_blow_up():
    sol = solve(lambda t, y: -1e12 * y, (1.7e9, 1.7e9 + 1e-3), 1.0, 2, dy0=0, rtol=1e-5)
    np.testing.assert_allclose(sol.y, np.cos(1e6 * (sol.t - 1.7e9)), atol=1e-4)
