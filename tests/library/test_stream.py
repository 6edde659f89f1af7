import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcaputo as dr

Y = np.cos(np.arange(1200) / 9) + np.random.default_rng(0).normal(size=1200)
SETUPS = [
    (0.5, dr.SOE()),
    (0.01, dr.SOE(degree=1)),
    (1, dr.SOE(degree=2)),
    (1.5, dr.SOE(degree=1)),
    (1.7, dr.SOE()),
    (2, dr.SOE()),
    (0.5, dr.YA()),
    (0.3, dr.ISDR(7, "printed-trapezoid")),
]
cuts = st.lists(st.integers(0, 6) | st.integers(0, len(Y)), max_size=8).map(sorted)


@pytest.mark.parametrize(("alpha", "method"), SETUPS)
def test_a_stream_equals_one_pass(alpha, method):
    found = dr.Stream(alpha, dt=0.1, method=method).push(Y)
    expected = dr.caputo(Y, alpha, dt=0.1, method=method)
    start = getattr(method, "degree", 0)
    assert np.abs(found - expected)[start:].max() <= 1e-12 * np.abs(expected).max()


@pytest.mark.parametrize(("alpha", "method"), SETUPS)
@given(cuts=cuts, store=st.booleans())
def test_chunks_and_pickles_change_no_bit(alpha, method, cuts, store):
    stream, outputs = dr.Stream(alpha, dt=0.1, method=method), []
    for chunk in np.split(Y, cuts):
        outputs.append(stream.push(chunk))
        stream = pickle.loads(pickle.dumps(stream)) if store else stream
    assert np.array_equal(np.concatenate(outputs), dr.Stream(alpha, dt=0.1, method=method).push(Y))


def test_single_numbers_and_the_first_outputs():
    stream = dr.Stream(0.5, dt=0.1)
    outputs = [stream.push(value) for value in Y[:70].tolist()]
    assert all(isinstance(output, float) for output in outputs)
    so_far = [0] + [dr.caputo(Y[: k + 1], 0.5, dt=0.1)[-1] for k in range(1, 70)]
    np.testing.assert_allclose(outputs, so_far, atol=1e-11)


def test_complex_channels():
    y = (Y[:600] + 1j * Y[600:]).reshape(2, 3, 100)
    y[..., 50:] = y[..., 50:].real
    stream = dr.Stream(0.5, dt=0.1)
    assert stream.push([]).shape == (0,)
    parts = [stream.push(chunk) for chunk in (y[..., :2], y[..., :0], y[..., 2:50])]
    parts.append(copy.deepcopy(stream).push(y[..., 50:].real))
    found = np.concatenate(parts, axis=-1)
    np.testing.assert_allclose(found[..., 3:], dr.caputo(y, 0.5, dt=0.1)[..., 3:], atol=1e-11)


def test_the_callers_buffer_may_be_reused():
    stream, buffer = dr.Stream(0.5, dt=0.1), np.empty(2)
    for pair in Y[:10].reshape(5, 2):
        buffer[:] = pair
        last = stream.push(buffer)
    assert np.array_equal(last, dr.Stream(0.5, dt=0.1).push(Y[:10])[-2:])


@pytest.mark.parametrize("seen", [1, 2, 3, 4, 50])
@pytest.mark.parametrize(
    ("chunk", "message"),
    [
        (np.r_[np.ones(700), np.nan], r"chunk\[700\] is NaN"),
        (np.inf, "chunk is infinite"),
        ([1e308, -1e308], "overflows"),
        ([1j], "began with real samples"),
        (np.ones((2, 3)), r"shaped \(samples\) as before, got \(2, 3\)"),
        ("text", "array of numbers"),
    ],
)
def test_a_rejected_chunk_leaves_no_trace(seen, chunk, message):
    stream = dr.Stream(0.5, dt=0.1)
    stream.push(Y[:seen])
    with pytest.raises((TypeError, ValueError), match=message):
        stream.push(chunk)
    assert np.array_equal(stream.push(Y[seen:]), dr.Stream(0.5, dt=0.1).push(Y)[seen:])


def test_a_long_run_neither_grows_nor_forgets():
    stream, size = dr.Stream(0.5, dt=1), 2**18
    stream.push(np.arange(size))
    stored = len(pickle.dumps(stream))
    for chunk in range(1, 40):
        last = stream.push(chunk * size + np.arange(size))[-1]
    assert len(pickle.dumps(stream)) == stored
    assert last == pytest.approx(2 * np.sqrt((40 * size - 1) / np.pi), rel=1e-12)


@pytest.mark.parametrize(
    ("alpha", "method"), [(0.5, "cdr"), (0.5, dr.YA(corrected=True)), (1.5, "ya")]
)
def test_methods_that_look_ahead_are_refused(alpha, method):
    with pytest.raises(ValueError, match="cannot stream"):
        dr.Stream(alpha, dt=1, method=method)


def test_streams_stored_in_format_1_resume():
    # Never rewrite this file. Each stream has dt = 0.1 and has seen sin(k/10) up to its count.
    stored = pickle.loads((Path(__file__).parent / "streams-format-1.pickle").read_bytes())
    y = np.sin(np.arange(100) / 10)
    setups = [(0.5, dr.SOE(), 45), (1.5, dr.SOE(tol=1e-3), 2), (0.5, dr.SDR(nodes=5), 70)]
    for stream, (alpha, method, seen) in zip(stored, setups, strict=True):
        expected = dr.Stream(alpha, dt=0.1, method=method).push(y)[seen:]
        np.testing.assert_allclose(
            stream.push(y[seen:]), expected, atol=getattr(method, "tol", 1e-12)
        )


def test_a_later_format_is_refused():
    stream = dr.Stream(0.5, dt=1)
    with pytest.raises(ValueError, match=r"format 2.*upgrade"):
        stream.__setstate__(stream.__getstate__() | {"format": 2})
