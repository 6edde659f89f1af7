"""∂f/∂y as a real matrix: a dense array, or a SciPy sparse one where that is cheaper."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from drcaputo.solver.collocation import STAGES, Floats
from drcaputo.solver.problem import BadReturn, Problem

Matrix = Any  # SciPy's sparse arrays have no type in common with NumPy's

_MOST_UNKNOWNS = 20_000  # for finite differences, which call f once for each
_MOST_ENTRIES = 25_000_000
_SMALL = 64  # unknowns, up to which dense algebra beats sparse
_ROOT_EPS = math.sqrt(np.finfo(float).eps)


class Jacobian:
    """The latest Jacobian, from the caller's matrix or function or from finite differences."""

    def __init__(self, problem: Problem, jac: object) -> None:
        self._problem, self._jac = problem, jac
        self.constant = not (jac is None or callable(jac))
        #: Whether a new one costs no more than about one Newton iteration.
        self.cheap = jac is not None or problem.size <= 2 * STAGES
        self.matrix: Matrix = None
        if self.constant:
            try:
                self.matrix = self._convert(jac)
            except BadReturn as error:
                raise ValueError(str(error)) from None
        elif jac is None and problem.size > _MOST_UNKNOWNS:
            raise ValueError(
                f"jac is needed for more than {_MOST_UNKNOWNS} unknowns, got {problem.size}; "
                "pass a sparse matrix, which may be all zero if the problem is not stiff"
            )

    def update(self, t: float, y: Floats, f: Floats) -> None:
        """Move to the point (t, y), at which the right-hand side is f."""
        if callable(self._jac):
            self.matrix = self._convert(self._problem.call(self._jac, t, y))
        elif self._jac is None:
            self.matrix = self._differences(t, y, f)

    def _convert(self, given: Matrix) -> Matrix:
        problem = self._problem
        shape = (math.prod(problem.shape),) * 2
        if not sparse.issparse(given):
            matrix = problem.checked("jac", given, shape)
        elif given.shape != shape:
            raise BadReturn(f"jac must give shape {shape} to match y0, got shape {given.shape}")
        else:
            matrix = sparse.csc_array(given)
            problem.checked("jac", matrix.data, matrix.data.shape)
        if problem.dtype.kind == "c":
            kron = sparse.kron if sparse.issparse(matrix) else np.kron
            matrix = kron(matrix.real, np.eye(2)) + kron(matrix.imag, np.array([[0, -1], [1, 0]]))
        if sparse.issparse(matrix):
            if problem.size > _SMALL:
                matrix = sparse.csc_array(matrix, dtype=float, copy=True)
                matrix.data = _finite(matrix.data)
                return matrix
            matrix = matrix.toarray()
        return _finite(matrix)

    def _differences(self, t: float, y: Floats, f: Floats) -> Matrix:
        """Take forward differences, a few columns at a time so that zeros are never stored."""
        size = len(y)
        least = self._problem.atol.clip(1e-30, _ROOT_EPS)
        moved = y + np.copysign(np.maximum(_ROOT_EPS * np.abs(y), least), y)
        blocks, entries = [], 0
        for first in range(0, size, _SMALL):
            columns = np.arange(first, min(first + _SMALL, size))
            states = np.where(columns[:, None] == np.arange(size), moved, y)
            change = self._problem.f(np.full(len(columns), t), states) - f
            block = _finite(change.T / (moved - y)[columns])
            if size <= _SMALL:
                return block
            blocks.append(sparse.csc_array(block))
            entries += blocks[-1].nnz
            if entries * size > _MOST_ENTRIES * (columns[-1] + 1):
                raise BadReturn(
                    f"f couples its {size} unknowns so densely that the Jacobian would have over "
                    f"{_MOST_ENTRIES} entries; pass a sparse approximation as jac"
                )
        matrix = sparse.hstack(blocks, format="csc")
        return matrix if entries < size**2 / 8 else matrix.toarray()


def _finite(entries: Floats) -> Floats:
    """Zero the infinite slopes of a root at 0 and the like; they only steer Newton's method."""
    return np.where(np.isfinite(entries), entries, 0.0)
