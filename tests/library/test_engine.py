import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import drcaputo as dr
from drcaputo.engine import threads
from drcaputo.engine.recurrence import Filter, Recurrence

SQUARE = "import drcaputo as dr; print(dr.caputo([k * k for k in range(999)], 0.5, dt=1)[-1].hex())"


@given(
    st.integers(1, 20), st.integers(1, 4), st.integers(1, 4), st.integers(0, 2), st.integers(2, 700)
)
def test_blocks_equal_the_plain_recurrence(modes, size, taps, differences, length):
    taps += differences == 0
    rng = np.random.default_rng(length)
    change = rng.uniform(-0.1, 0.1, (modes, size, size)) - 0.5 * np.eye(size)
    drive, direct = rng.normal(size=(taps, modes, size)), rng.normal(size=taps)
    readout, initial = rng.normal(size=(2, modes, size))
    y = rng.normal(size=length)

    u = np.diff(np.r_[np.full(taps + differences, y[0]), y], differences)
    x, expected = initial * y[0], [0.0]
    for k in range(1, length):
        latest = u[k + 1 : k + 1 + taps][::-1]
        expected.append((readout * x).sum() + direct @ latest)
        x = x + np.einsum("mij,mj->mi", change, x) + np.tensordot(latest, drive, 1)

    out = np.empty((1, length))
    Filter(Recurrence(change, drive, readout, direct, initial, differences, 0)).run(y[None], out)
    np.testing.assert_allclose(out[0], expected, atol=1e-11)


def test_a_decay_below_the_last_digit_is_not_lost():
    one, rate, length = np.ones((1, 1)), 1e-18, 10**6
    fading = Recurrence(-rate * one[None], 0 * one[None], one, np.zeros(1), one, 1, 0)
    out = np.empty((1, length))
    Filter(fading).run(np.ones((1, length)), out)
    assert 1 - out[0, -1] == pytest.approx(rate * length, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("numba", "omp", "expected"),
    [(None, None, 6), ("4", None, 4), ("4", "3,2", 3), ("64", "", 6), ("0", "many", 6)],
)
def test_the_least_thread_limit_wins(monkeypatch, numba, omp, expected):
    with monkeypatch.context() as patch:
        patch.setattr(os, "sched_getaffinity", lambda _: range(6), raising=False)
        for name, value in (("NUMBA_NUM_THREADS", numba), ("OMP_NUM_THREADS", omp)):
            patch.delenv(name, raising=False) if value is None else patch.setenv(name, value)
        assert threads.thread_count() == expected


def test_channels_really_run_side_by_side(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    meeting, covered = threading.Barrier(3, timeout=20), []

    def work(group):
        meeting.wait()
        covered.extend(range(6)[group])

    threads.for_channels(work, 6, 10**6)
    assert sorted(covered) == list(range(6))


@pytest.mark.parametrize("grading", [1, 2])
def test_threads_change_no_bit(monkeypatch, grading):
    y, t = np.random.default_rng(0).normal(size=(7, 40_000)), np.arange(40_000) ** grading
    monkeypatch.setattr(threads, "thread_count", lambda: 2)
    with ThreadPoolExecutor(3) as callers:
        results = list(callers.map(lambda _: dr.caputo(y, 0.37, t=t), range(3)))
    alone = [dr.caputo(row, 0.37, t=t) for row in y]
    assert all(np.array_equal(result, alone) for result in results)
    y[6, 5] = np.nan
    with pytest.raises(ValueError, match=r"y\[6, 5\] is NaN"):
        dr.caputo(y, 0.37, t=t)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_child_can_use_threads_too(python):
    code = """
        import multiprocessing, numpy as np, drcaputo as dr
        def total(_):
            return dr.caputo(np.tile(np.arange(1e5), (8, 1)), 0.5, dt=1).sum()
        before = total(0)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.map(total, [0]) == [before])
    """
    assert python(code) == "True"


def test_the_import_is_light(python):
    code = """
        import sys, drcaputo as dr
        from drcaputo.methods.registry import method_class, method_names
        [method_class(name)() for name in method_names()], dr.__version__
        print({"numba", "scipy", "pandas", "matplotlib", "snakemake"} & set(sys.modules))
    """
    assert python(code) == "set()"


def test_a_plain_processor_with_a_cache_of_its_own(python, tmp_path):
    found = python(SQUARE, NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=tmp_path)
    assert float.fromhex(found) == pytest.approx(998**1.5 * 1.5045055561273501, rel=1e-12)
    assert list(tmp_path.rglob("*run_blocks*.nbi"))


def test_the_same_bits_where_no_cache_can_be_written(python):
    nowhere = """
import tempfile
def refuse(*args, **kwargs):
    raise PermissionError
tempfile.TemporaryFile = refuse  # how Numba tries a folder
"""
    assert python(nowhere + SQUARE) == dr.caputo(np.arange(999) ** 2, 0.5, dt=1)[-1].hex()
