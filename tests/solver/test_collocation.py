"""The matrices of one step, against closed forms."""

import mpmath
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import gamma

from drcaputo.solver.collocation import NODES, STAGES, decayed_integrals, rule

DEGREES = np.arange(STAGES)
POWERS = NODES[:, None] ** DEGREES


@given(st.floats(1e-12, 1))
def test_the_rule_integrates_powers_exactly(order):
    exact = gamma(DEGREES + 1) / gamma(DEGREES + 1 + order) * POWERS * NODES[:, None] ** order
    np.testing.assert_allclose(rule(order).matrix @ POWERS, exact, rtol=0, atol=5e-15)


@given(st.floats(1e-3, 2))
def test_the_diagonal_form_is_the_same_matrix(order):
    values, left, right = rule(order).diagonal_form
    np.testing.assert_allclose((right * values @ left).real, rule(order).matrix, rtol=0, atol=1e-7)


def test_decayed_integrals_on_both_sides_of_the_change_of_formula():
    z = np.array([0, 1e-20, 0.5, 10, 39.9, 40, 100, 1e6, 1e20])
    exact = np.array([[mpmath.hyp1f1(1, k + 2, -x) / (k + 1) for k in range(STAGES)] for x in z])
    np.testing.assert_allclose(decayed_integrals(z) @ POWERS, exact.astype(float), rtol=3e-14)
