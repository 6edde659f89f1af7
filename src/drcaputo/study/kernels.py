"""Compiling the library's kernels once, for all the jobs of a run."""

import os
import shutil

import numpy as np

import drcaputo as dr
from drcaputo.methods.steppers import STEPPERS


def compile_into(folder: str) -> None:
    """Call every kernel that the study uses, and copy this process's Numba cache to `folder`."""
    y = np.linspace(0, 1, 5000) ** 2
    dr.caputo(y, 0.5, dt=1.0)
    for stepper in STEPPERS:
        for method in (dr.YA, dr.CDR):
            for corrected in (False, True):
                dr.caputo(y, 0.5, dt=1.0, method=method(stepper=stepper, corrected=corrected))
    shutil.copytree(os.environ["NUMBA_CACHE_DIR"], folder, dirs_exist_ok=True)
