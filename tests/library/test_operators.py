import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes

import drcaputo as dr

OPERATORS = [dr.caputo, dr.riemann_liouville, dr.integral]
METHODS = [None, "ya", "cdr", dr.SDR(corrected=True)]


def gaussian(t):
    return np.exp(-(t**2) / 2)


@pytest.mark.parametrize(
    ("operator", "alpha", "function", "end", "samples", "expected"),
    [
        (dr.caputo, 0.9, lambda t: t, 0.6, 10**7, 0.99879061078453976),
        (dr.caputo, 0.6, lambda t: t**3, 1, 2001, 2.0126080321179065),
        (dr.caputo, 0.5, np.ones_like, 1, 2001, 0),
        (dr.riemann_liouville, 0.5, np.ones_like, 1, 2001, 0.56418958354775629),
        (dr.caputo, 0.5, gaussian, 1, 2001, -0.53972340009748076),
        (dr.riemann_liouville, 0.5, gaussian, 1, 2001, 0.024466183450275523),
        (dr.integral, 0.5, lambda t: t**2 - 1, 1, 2001, -0.52657694464457253),
        (dr.caputo, 0.5, lambda t: t**2 - 1, 1, 2001, 1.5045055561273501),
        (dr.caputo, 1.5, lambda t: t**2, 1, 201, 2.2567583341910251),
        (dr.caputo, 0.5, lambda t: t, 20, 2001, 5.0462650440403201),
    ],
)
def test_known_values(operator, alpha, function, end, samples, expected):
    t = np.linspace(0, end, samples)
    found = operator(function(t), alpha, t=t)
    # Rounding in the samples themselves is magnified by 1/dt^alpha.
    assert found[-1] == pytest.approx(expected, abs=1e-11 + 1e-15 * t[1] ** -alpha)
    assert found[0] == (np.inf if operator is dr.riemann_liouville else 0)


@pytest.mark.parametrize("alpha", [0.3, 1.3, 1.9])
@pytest.mark.parametrize("grading", [1, 1.2])
@pytest.mark.parametrize("exact_slope", [False, True])
def test_riemann_liouville_of_a_polynomial(of_power, alpha, grading, exact_slope):
    t = np.linspace(0, 1, 50) ** grading
    dy = 3 + 3 * t**2 if exact_slope else None
    found = dr.riemann_liouville(2 + 3 * t + t**3, alpha, t=5 + t, dy=dy)
    exact = sum(c * of_power(t[1:], j, alpha) for j, c in ((0, 2), (1, 3), (3, 1)))
    np.testing.assert_allclose(found[1:], exact, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(
    ("function", "alpha", "limit"),
    [
        (lambda t: t - 1, 0.5, -np.inf),
        (np.cos, 1.5, -np.inf),
        (np.sin, 0.5, 0),
        (np.sin, 1.5, np.inf),
        (lambda t: t**2, 1.5, 0),
        (lambda t: t**4, 1.5, 0),
        (np.exp, 1, 1),
        (np.exp, 2, 1),
        (lambda t: 1j + t, 0.5, complex(0, np.inf)),
    ],
)
def test_riemann_liouville_starts_at_its_limit(function, alpha, limit):
    t = np.linspace(0, 1, 1001)
    found = dr.riemann_liouville(function(t), alpha, t=t)[0]
    assert found == limit or abs(found - limit) < 1e-5


@given(
    st.sampled_from(OPERATORS),
    st.sampled_from(METHODS),
    st.sampled_from([0.4, 1.4]),
    array_shapes(max_dims=3, min_side=3, max_side=7),
    st.data(),
)
def test_any_axis_equals_one_channel_at_a_time(operator, method, alpha, shape, data):
    axis = data.draw(st.integers(-len(shape), len(shape) - 1))
    y = np.random.default_rng(0).normal(size=shape)
    expected = np.apply_along_axis(lambda row: operator(row, alpha, dt=0.1, method=method), axis, y)
    assert np.array_equal(operator(y, alpha, dt=0.1, axis=axis, method=method), expected)


def test_dy_follows_the_axis():
    y, dy = np.random.default_rng(0).normal(size=(2, 9, 4, 3))
    found = dr.caputo(y, 0.5, dt=0.1, axis=0, method="cdr", dy=dy)
    assert np.array_equal(
        found[:, 2, 1], dr.caputo(y[:, 2, 1], 0.5, dt=0.1, method="cdr", dy=dy[:, 2, 1])
    )


def read_only(y):
    y = y.astype(float)
    y.flags.writeable = False
    return y


@pytest.mark.parametrize(
    "convert",
    [
        list,
        read_only,
        lambda y: y.astype(float),
        lambda y: y.astype(np.uint8),
        lambda y: y.astype(np.float32),
        lambda y: y.astype(">f8"),
        lambda y: y.astype(object),
        lambda y: np.repeat(y.astype(float), 2)[::2],
        lambda y: y[::-1].astype(float)[::-1],
        lambda y: np.ma.array(y.astype(float)),
        lambda y: np.frombuffer(b"\0" + y.astype(float).tobytes(), offset=1),
    ],
)
@pytest.mark.parametrize("operator", OPERATORS)
def test_every_kind_of_array_gives_the_same_and_is_left_alone(operator, convert):
    y = np.random.default_rng(0).integers(0, 256, 600)
    cases = [{"dt": 0.1, "method": method} for method in METHODS] + [{"t": np.arange(600) ** 2}]
    for options in cases:
        converted = convert(y)
        found = operator(converted, 1.5, **options)
        assert type(found) is np.ndarray and found.dtype == np.float64
        assert np.array_equal(found, operator(1.0 * y, 1.5, **options))
        assert np.array_equal(converted, y)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("operator", OPERATORS)
def test_complex_samples_are_two_real_signals(operator, method):
    y = np.exp(1j * np.outer(np.arange(1, 60), [0.1, 0.2])).astype(np.complex64)
    found = operator(y, 0.5, dt=0.1, axis=0, method=method)
    assert found.dtype == np.complex128
    for part in (np.real, np.imag):
        assert np.array_equal(part(found), operator(part(y), 0.5, dt=0.1, axis=0, method=method))


def test_many_channels_and_none():
    scales = np.arange(1500.0)[:, None]
    line = dr.riemann_liouville([1, 2, 3], 0.5, dt=1)[1:]
    found = dr.riemann_liouville(scales * [1, 2, 3], 0.5, dt=1)[:, 1:]
    np.testing.assert_allclose(found, scales * line, rtol=1e-14)
    assert dr.caputo(np.empty((0, 9)), 0.5, dt=1).shape == (0, 9)


def test_a_short_signal_gets_the_degree_that_it_can_bear():
    assert dr.caputo([0, 1], 0.5, dt=1)[1] == pytest.approx(1 / math.gamma(1.5))
    assert dr.caputo([0, 1, 9], 2, t=[0, 1, 3]) == pytest.approx([2, 2, 2])


def test_the_public_names_exist():
    assert all(hasattr(dr, name) for name in dr.__all__)
    assert not hasattr(dr, "no_such_name")
