"""Arguments, and the solution object."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.special import erfcx, gamma

from drcaputo.solver import solve


def decay(t, y):
    return -y


@pytest.mark.parametrize("shape", [(), (1,), (3,), (2, 3)])
@pytest.mark.parametrize("unit", [1, 1 + 2j])
def test_results_have_the_shape_of_y0_and_then_time(shape, unit):
    y0 = unit * np.arange(1, math.prod(shape) + 1).reshape(shape)

    def f(t, y):
        assert np.shape(y) == shape
        return -y

    sol = solve(f, (0, 2), y0, 0.5)
    assert (sol.t[0], sol.t[-1], len(sol.t)) == (0, 2, sol.steps + 1)
    np.testing.assert_array_equal(sol.y[..., 0], y0)
    np.testing.assert_array_equal(sol(sol.t), sol.y)
    for t in (1.0, [], [2, 0, 1, 1], [[0.1, 2], [1, 0.3]]):
        assert np.shape(sol(t)) == shape + np.shape(t)
        np.testing.assert_allclose(sol(t), np.multiply.outer(y0, erfcx(np.sqrt(t))), rtol=1e-7)


@pytest.mark.parametrize("t_eval", [[], [0], [2], [0, 0, 1, 1], np.linspace(0, 2, 999)])
@pytest.mark.parametrize("dense_output", [True, False])
def test_t_eval_samples_the_same_solution(t_eval, dense_output):
    sol = solve(decay, (0, 2), [1, 2], 0.5, t_eval=t_eval, dense_output=dense_output)
    np.testing.assert_array_equal(sol.t, t_eval)
    np.testing.assert_allclose(sol.y, solve(decay, (0, 2), [1, 2], 0.5)(t_eval), rtol=1e-14)


def test_t_eval_may_overshoot_by_rounding():
    assert solve(decay, (0, 0.3), 1.0, 0.5, t_eval=0.1 * np.arange(4)).t[-1] == 0.3


def test_sol_refuses_times_that_it_does_not_know():
    with pytest.raises(ValueError, match=r"t must lie in \[0.0, 1.0\], got 1.5"):
        solve(decay, (0, 1), 1.0, 0.5)([0.5, 1.5])
    with pytest.raises(ValueError, match="dense_output=True"):
        solve(decay, (0, 1), 1.0, 0.5, dense_output=False)(0.5)


@given(st.floats(-1e12, 1e12), st.floats(0.1, 10))
def test_the_start_is_the_lower_terminal_however_large(start, length):
    end = start + length

    def f(t, y):
        assert start < t <= end
        return -y

    sol = solve(f, (start, end), 1.0, 0.5)
    assert (sol.t[0], sol.t[-1]) == (start, end)
    assert (np.diff(sol.t) > 0).all()
    np.testing.assert_allclose(sol.y, erfcx(np.sqrt(sol.t - start)), rtol=1e-7)


@given(st.integers(-99, 99), st.integers(-99, 99))
def test_units_of_time_and_of_y_do_not_matter(time_digits, y_digits):
    end, y0 = 10.0**time_digits, 10.0**y_digits
    sol = solve(lambda t, y: -y / end**0.5, (0, end), y0, 0.5, atol=1e-10 * y0)
    assert sol.steps < 40
    np.testing.assert_allclose(sol.y / y0, erfcx(np.sqrt(sol.t / end)), rtol=1e-7)


def test_forcing_at_a_unix_time_warns_when_floats_are_too_coarse():
    def run(tolerance):
        span, options = (1.7e9, 1.7e9 + 10), {"rtol": tolerance, "atol": tolerance}
        sol = solve(lambda t, y: t - 1.7e9, span, 0.0, 0.5, **options)
        assert sol.y[-1] == pytest.approx(10**1.5 / gamma(2.5), rel=1e-7)

    run(1e-6)
    with pytest.warns(RuntimeWarning, match="shift time"):
        run(1e-11)


def test_f_may_reuse_its_output_and_spoil_its_input():
    buffer, y0 = np.empty(2), np.array([1.0, 2.0])

    def f(t, y):
        np.negative(y, out=buffer)
        y[:] = np.nan
        return buffer

    np.testing.assert_array_equal(solve(f, (0, 1), y0, 0.5).y, solve(decay, (0, 1), [1, 2], 0.5).y)
    assert y0.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("y0", "value"), [(0, 1), (0, [1.0]), ([0], 1.0), ([0, 0], (1, True)), (0j, 1.0)]
)
def test_f_may_return_any_kind_of_number(y0, value):
    assert solve(lambda t, y: value, (0, 1), y0, 0.5)(1) == pytest.approx(1 / gamma(1.5))


def test_args_reach_f_and_jac_and_every_call_is_counted():
    calls = []

    def f(t, y, rate):
        calls.append(t)
        return -rate * y

    for jac in (None, lambda t, y, rate: -rate):
        calls.clear()
        sol = solve(f, (0, 1), 1.0, 0.5, args=(1e4,), jac=jac)
        assert sol(1) == pytest.approx(erfcx(1e4), abs=1e-9)
        assert sol.nfev == len(calls)


def test_each_unknown_may_have_its_own_atol():
    def error(atol):
        sol = solve(lambda t, y: [0, -y[1]], (0, 1), [1, 1e-12], 0.5, atol=atol)
        t = np.geomspace(1e-12, 1, 50)
        return np.abs(1e12 * sol(t)[1] - erfcx(np.sqrt(t))).max()

    assert error([1e-8, 1e-20]) < 1e-7 < error([1e-20, 1e-8])


def test_a_solution_survives_pickling_and_a_later_format_is_refused():
    sol = solve(lambda t, y: -y, (1, 2), [1j, 2], 0.5)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(sol))([1.1, 2]), sol([1.1, 2]))
    with pytest.raises(ValueError, match="format 2"):
        sol.__setstate__((2, {}))


@pytest.mark.parametrize(
    ("change", "kind", "message"),
    [
        ({"f": 3}, TypeError, r"f must be a function"),
        ({"t_span": 5}, ValueError, r"t_span=\(0, 5\)"),
        ({"t_span": [0, 1, 2]}, ValueError, "output times in t_eval"),
        ({"t_span": (1, 0)}, ValueError, "end after it starts"),
        ({"t_span": (1, 1)}, ValueError, "end after it starts"),
        ({"t_span": (0, np.inf)}, ValueError, "t_span must be finite"),
        ({"t_span": (0, 1e200)}, ValueError, "1e100 long"),
        ({"y0": []}, ValueError, "y0 must hold at least one"),
        ({"y0": [1, np.nan]}, ValueError, "y0 must be finite"),
        ({"y0": "1"}, TypeError, "y0 must be .*numbers"),
        ({"alpha": 0}, ValueError, r"alpha must be in \(0, 2\], got 0"),
        ({"alpha": [0.5, 2.5]}, ValueError, r"alpha must be in \(0, 2\], got 2.5"),
        ({"alpha": [0.5] * 3}, ValueError, r"shape of y0, \(2,\); got shape \(3,\)"),
        ({"alpha": 0.5j}, TypeError, "alpha must be real"),
        ({"alpha": [0.5, 1.5]}, ValueError, "dy0, the initial y', is needed"),
        ({"alpha": [0.5, 1.5], "dy0": 1}, ValueError, "dy0 must be 0 or left out"),
        ({"t_eval": [0, 1.01]}, ValueError, r"t_eval must lie in \[0.0, 1.0\], got 1.01"),
        ({"t_eval": [1, 0]}, ValueError, "t_eval must ascend"),
        ({"t_eval": [[0, 1]]}, ValueError, "t_eval must have one dimension"),
        ({"jac": np.eye(3)}, ValueError, r"jac must give shape \(2, 2\)"),
        ({"jac": sparse.eye_array(3)}, ValueError, r"jac must give shape \(2, 2\)"),
        ({"jac": 1j * sparse.eye_array(2)}, ValueError, "make y0 complex"),
        ({"args": 3}, TypeError, r"args=\(3,\)"),
        ({"rtol": 1e-16}, ValueError, r"rtol must be in \[1e-14, 1\)"),
        ({"atol": [1, -1]}, ValueError, "atol must be 0 or more, got -1"),
        ({"max_step": np.nan}, ValueError, "max_step must be positive"),
        ({"max_step": 1e-9}, ValueError, "needs more than step_limit"),
        ({"step_limit": 0}, ValueError, "step_limit must be from 1"),
    ],
)
def test_bad_arguments_are_named(change, kind, message):
    with pytest.raises(kind, match=message):
        solve(**{"f": decay, "t_span": (0, 1), "y0": [1, 2], "alpha": 0.5} | change)


def test_importing_the_solver_does_not_load_scipy():
    code = "import sys, drcaputo.solver; sys.exit('scipy.linalg' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_solution_stored_in_format_1_opens(request):
    """The file holds D^0.5 y = -y on [0, 1] at a tolerance of 1e-5. Never write it again."""
    sol = pickle.loads(request.path.with_name("solution-format-1.pickle").read_bytes())
    assert sol.steps == sol.t.size - 1
    assert sol(1.0) == pytest.approx(0.427583576155807, abs=1e-5)
    assert sol(sol.t) == pytest.approx(sol.y)
