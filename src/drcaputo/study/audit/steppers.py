"""The time-stepping error against h on t³, with so few nodes that every mode is resolved."""

import pandas as pd

from drcaputo.methods.steppers import STEPPERS
from drcaputo.study import preprint, sweep
from drcaputo.study.audit.setting import RESOLVED_NODES, reference
from drcaputo.study.examples import PAPER

SAMPLES = (5000, 10_000, 20_000, 40_000)


def run() -> pd.DataFrame:
    example = PAPER["cubic"]
    grids = [reference(example, n) for n in SAMPLES]
    steppers = [name for name in STEPPERS if name != sweep.EXACT_STEPPER]
    runs = pd.concat(
        sweep.run(example, grids, m, steppers, [RESOLVED_NODES]) for m in preprint.METHODS
    )
    return runs[[*sweep.RUN, "stepping_error"]]
