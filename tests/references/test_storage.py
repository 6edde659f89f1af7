import numpy as np
import pytest

from drcaputo.study.references import Reference, load, save


def reference(samples, with_slope):
    t = np.linspace(0, 0.7, samples)
    return Reference(t, t**2, 2 * t if with_slope else None, t**1.5)


def test_each_grid_comes_back_as_it_went_in(tmp_path):
    grids = {5: reference(5, with_slope=True), 1000: reference(1000, with_slope=False)}
    save(tmp_path / "my wave.alpha0.5.npz", grids)
    for samples, saved in grids.items():
        np.testing.assert_equal(vars(load(tmp_path / "my wave.alpha0.5.npz", samples)), vars(saved))
    assert len(list(tmp_path.iterdir())) == 1


def test_a_missing_grid_is_named(tmp_path):
    save(tmp_path / "a.npz", {5: reference(5, with_slope=True)})
    with pytest.raises(ValueError, match=r"no grid of 6 samples, only of \[5\]"):
        load(tmp_path / "a.npz", 6)


def test_another_format_is_refused(tmp_path):
    np.savez(tmp_path / "a.npz", format=2)
    with pytest.raises(ValueError, match="format 2"):
        load(tmp_path / "a.npz", 5)


def test_references_stored_in_format_1_open(request):
    """The file holds `cubic` on five samples. Never write it again."""
    grid = load(request.path.with_name("cubic-format-1.npz"), 5)
    assert grid.y.tolist() == [(k / 4) ** 3 for k in range(5)]
    assert grid.dy.tolist() == [3 * (k / 4) ** 2 for k in range(5)]
    assert grid.exact[-1] == pytest.approx(2.0126080321179065, rel=1e-15)
