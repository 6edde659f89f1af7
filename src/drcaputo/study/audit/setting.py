"""What the audit's experiments have in common."""

from functools import cache

from drcaputo.study import preprint, references
from drcaputo.study.examples import Example
from drcaputo.study.references import Reference

#: The values of N over which rates are fitted.
NODES = (10, 15, 20, 30, 40, 50, 60, 80, 100, 130, 160)
#: Where the mended methods are compared at one N, and with which stepper.
COMPARED_NODES = 40
COMPARED_STEPPER = "trapezoid"
#: So few nodes that the steppers resolve every mode, and show their order.
RESOLVED_NODES = 5
#: The order at which the methods are tried above 1.
ABOVE_ONE = 1.5


@cache
def reference(example: Example, samples: int = preprint.SAMPLES) -> Reference:
    """Return an example's reference on one grid."""
    return references.compute(example, [samples], quick=True)[0][samples]
