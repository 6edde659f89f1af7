"""Compiling the library's kernels once, for all the jobs of a run."""

import os
import shutil

import drcaputo as dr


def compile_into(folder: str) -> None:
    """Call every kernel that the study uses, and copy this process's Numba cache to `folder`."""
    # All methods share the engine, whose kernels have one signature each.
    dr.caputo([0, 1, 4, 9, 16], 0.5, dt=1.0)
    shutil.copytree(os.environ["NUMBA_CACHE_DIR"], folder, dirs_exist_ok=True)
