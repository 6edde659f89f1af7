"""Fractional ODEs by Radau collocation, with the past held in a sum of exponentials."""

from drcaputo.solver.ivp import solve
from drcaputo.solver.solution import SolverError

__all__ = ["SolverError", "solve"]
