"""Write creep.csv, a creep test that is computed from a formula and was never measured.

A springpot obeys stress = E D^α strain. Under a constant stress its strain is
(stress / E) t^α / Γ(1 + α), so the derivative of order α is the constant stress / E.
"""

import math
import sys
from pathlib import Path

ALPHA = 0.5
RATIO = 0.2  # stress / E, in % / s^α
RATE = 10  # samples a second
END = 30  # seconds


def creep_table() -> str:
    """Return the text of the file."""
    lines = [
        "# Synthetic data, not a measurement: written by make_creep.py from the formula",
        f"# strain = {RATIO} t^{ALPHA} / Gamma({1 + ALPHA})",
        "time (s),strain (%)",
    ]
    for sample in range(RATE * END + 1):
        time = sample / RATE
        lines.append(f"{time},{RATIO * time**ALPHA / math.gamma(1 + ALPHA):.6f}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("creep.csv")
    target.write_text(creep_table(), encoding="utf-8", newline="\n")
