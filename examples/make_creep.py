"""Write creep.csv, a creep and recovery test that is computed from a formula, not measured.

A springpot obeys stress = E D^α strain. A stress that rises at unit rate therefore gives the
strain t^(1+α) / (E Γ(2+α)), and four such ramps make a load that rises, stays and falls.
"""

import math
import sys
from pathlib import Path

ALPHA = 0.5
RAMPS = {0: 0.1, 2: -0.1, 20: -0.1, 22: 0.1}  # start in s: change in the rate of stress / E
RATE = 10  # samples a second
END = 40  # seconds

HEADER = """\
# Synthetic data, not a measurement: make_creep.py computes it from a formula.
# A springpot of order 0.5 is loaded from 0 s to 2 s and unloaded from 20 s to 22 s.
time (s),strain (%)
"""


def strain(time: float) -> float:
    """Return the strain in per cent."""
    ramps = sum(rate * max(time - start, 0) ** (1 + ALPHA) for start, rate in RAMPS.items())
    return ramps / math.gamma(2 + ALPHA)


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("creep.csv")
    times = [sample / RATE for sample in range(RATE * END + 1)]
    rows = "".join(f"{time},{strain(time):.6f}\n" for time in times)
    target.write_text(HEADER + rows, encoding="utf-8", newline="\n")
