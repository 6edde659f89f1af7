import math
import os
import subprocess
import sys
import textwrap
from typing import NamedTuple

import numpy as np
import pytest
from scipy.special import jv


class Case(NamedTuple):
    alpha: float
    t: np.ndarray
    y: np.ndarray
    dy: np.ndarray
    exact: np.ndarray

    def error(self, operator, **options):
        return np.abs(operator(self.y, self.alpha, t=self.t, **options) - self.exact).max()


def _of_power(t, power, order):
    return math.gamma(power + 1) / math.gamma(power + 1 - order) * t ** (power - order)


def _of_sine(t, order):
    odd = [k for k in range(20) if k or order <= 1]
    return sum((-1) ** k * t ** (2 * k + 1 - order) / math.gamma(2 * k + 2 - order) for k in odd)


_EXAMPLES = {
    "power": (0.4, 3, lambda t, order: _of_power(t, 1.6, order)),
    "cubic": (0.6, 1, lambda t, order: _of_power(t, 3, order)),
    "sine": (0.5, 1, _of_sine),
    "bessel": (0.5, 1, lambda t, order: t ** ((3 - order) / 2) * jv(3 - order, 2 * np.sqrt(t))),
}


@pytest.fixture(scope="session")
def of_power():
    """The derivative of t**power, or its integral for a negative order."""
    return _of_power


@pytest.fixture(scope="session")
def example():
    """One of the paper's examples, optionally with another order or on a graded grid."""

    def make(name, samples, alpha=None, grading=1):
        own_alpha, end, derivative = _EXAMPLES[name]
        alpha = alpha or own_alpha
        t = end * np.linspace(0, 1, samples) ** grading
        return Case(alpha, t, derivative(t, 0), derivative(t, 1), derivative(t, alpha))

    return make


@pytest.fixture(scope="session")
def slope():
    """The slope of a line fitted on log axes."""
    return lambda x, y: np.polyfit(np.log(x), np.log(y), 1)[0]


@pytest.fixture(scope="session")
def python():
    """Run code in a new interpreter, with some variables set, and return what it prints."""

    def run(code, **variables):
        done = subprocess.run(
            [sys.executable, "-c", textwrap.dedent(code)],
            env=os.environ | {name: str(value) for name, value in variables.items()},
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run
