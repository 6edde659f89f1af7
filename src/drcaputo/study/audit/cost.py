"""Run time against n, from samples of t³ alone."""

from functools import partial

import numpy as np
import pandas as pd

import drcaputo as dr
from drcaputo.study import preprint, sweep
from drcaputo.study.audit.timing import cpu_seconds
from drcaputo.study.examples import PAPER


def run() -> pd.DataFrame:
    methods = {
        name: sweep.build(name, nodes=preprint.NODES, stepper=preprint.STEPPER)
        for name in preprint.METHODS
    } | {"soe": dr.SOE()}
    rows = []
    for samples in (10**3, 10**4, 10**5, 10**6):
        t, step = np.linspace(0, 1, samples, retstep=True)
        for name, method in methods.items():
            work = partial(dr.caputo, t**3, PAPER["cubic"].alpha, dt=float(step), method=method)
            rows.append((name, samples, cpu_seconds(work, repeat=7)))
    return pd.DataFrame(rows, columns=["method", "samples", "cpu_seconds"])
