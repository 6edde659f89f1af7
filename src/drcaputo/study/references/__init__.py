"""Exact derivatives of the examples, each with a record of how it was checked."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from drcaputo.study.examples import Example
from drcaputo.study.references.power_series import Series, series
from drcaputo.study.references.storage import Reference, load, save

__all__ = ["Reference", "compute", "load", "save", "series"]


def compute(
    example: Example, samples: Sequence[int], *, quick: bool = False
) -> tuple[dict[int, Reference], dict[str, Any]]:
    """Return an example's references by number of samples, and their certificate."""
    y = Series.of(example)
    parts = {"y": y, "dy": y.derivative(1), "exact": y.derivative(example.alpha)}
    references, worst = {}, 0.0
    for n in samples:
        t = np.linspace(0.0, example.end, n)
        arrays = {name: part.on_grid(t) for name, part in parts.items()}
        for name, part in parts.items():
            for i in np.linspace(1, n - 1, 12 if quick else 1000).astype(int):
                value = part(t[i])
                worst = max(
                    worst, float(abs(value - arrays[name][i]) / np.spacing(abs(float(value))))
                )
        references[n] = Reference(t, **arrays)
    if not worst <= 4:
        raise ValueError(f"{example.name}: the expansion is {worst:.3g} ulp from mpmath")
    return references, {"worst_ulp": worst}
