"""Selecting runs, and fitting rates of convergence to them."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from drcaputo.study.preprint import FEWEST_NODES


def select(frame: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """Return the rows whose columns have the wanted values."""
    for column, value in wanted.items():
        frame = frame[frame[column] == value]
    return frame


def single(frame: pd.DataFrame, column: str = "max_error", /, **wanted: object) -> float:
    """Return `column` of the one row with the wanted values."""
    return float(select(frame, **wanted)[column].item())


def slope(x: ArrayLike, y: ArrayLike) -> float:
    """Return the least-squares slope of log y against log x, or NaN if there is none.

    >>> round(slope([1, 10, 100], [3, 0.03, 0.0003]), 12)
    -2.0
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if np.unique(x).size < 2 or not np.all(np.isfinite(y) & (y > 0)):
        return np.nan
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def rate(frame: pd.DataFrame, column: str = "max_error", /, **wanted: object) -> float:
    """Return the slope of `column` against N over the rows with the wanted values."""
    runs = select(frame, **wanted)
    runs = runs[runs["nodes"] >= FEWEST_NODES]
    return slope(runs["nodes"], runs[column])
