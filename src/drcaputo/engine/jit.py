"""Compilation on first use, cached on disk where that is possible."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.extending import register_jitable

P = ParamSpec("P")
R = TypeVar("R")

INT = numba.int64
REAL = numba.float64


def reads(ndim: int) -> Any:
    """Return the type of a contiguous float array that a kernel only reads."""
    return numba.types.Array(REAL, ndim, "C", readonly=True)


def writes(ndim: int) -> Any:
    """Return the type of a contiguous float array that a kernel may change."""
    return numba.types.Array(REAL, ndim, "C")


def kernel(*signature: Any) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Compile a function for this one signature when it is first called. It releases the GIL.

    Numba notices edits to a kernel's own file only, so keep all that a kernel calls beside it.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @functools.cache
        def compiled() -> Callable[P, R]:
            build = functools.partial(numba.njit, signature, nogil=True, error_model="numpy")
            try:
                return cast(Callable[P, R], build(cache=True)(function))
            except (RuntimeError, OSError):  # no folder can be written, or the disk is full
                return cast(Callable[P, R], build(cache=False)(function))

        @functools.wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> R:
            return compiled()(*args, **kwargs)

        return call

    return decorate


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call a function, which stays plain Python for every other caller."""
    register_jitable(error_model="numpy", fastmath={"contract"})(function)
    return function
