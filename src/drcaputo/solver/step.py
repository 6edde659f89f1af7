"""One step: Newton's method for the collocation equations, and the estimate of the error."""

import math
from dataclasses import dataclass

import numpy as np

from drcaputo.solver.collocation import NODES, STAGES, TO_LEGENDRE, TO_START, Floats, rule
from drcaputo.solver.jacobian import Jacobian
from drcaputo.solver.linear import Solver, StepAlgebra
from drcaputo.solver.memory import Memory
from drcaputo.solver.problem import Problem

_MIDDLE = STAGES // 2
_ITERATIONS = 16
_NEWTON_ERROR = 0.02  # in tolerances
_EPS = float(np.finfo(float).eps)
_ROUGH = (-1.0) ** np.arange(STAGES)[:, None]
_PROBES = [STAGES // 3, 2 * STAGES // 3]


class StepFailure(Exception):
    """The collocation equations could not be solved on a step of this length."""


class NotFinite(StepFailure):
    """f gave NaN or infinity."""


@dataclass
class Step:
    """y and f at the start and at the points of a step, and each unknown's error in tolerances."""

    y: Floats
    f: Floats
    errors: Floats
    sluggish: bool


class Stepper:
    """Tries steps from the time reached, and moves on when told to."""

    def __init__(self, problem: Problem, jacobian: Jacobian) -> None:
        self._problem, self._jacobian = problem, jacobian
        self._memory = Memory(problem.orders, problem.y0, problem.dy0, problem.span)
        self._algebra = StepAlgebra(problem.orders, self._memory.groups)
        self.elapsed, self.y = 0.0, problem.y0
        self._f = np.zeros(problem.size)
        self._largest = np.zeros(problem.size)  # of the terms that cancel in the past
        self._stale = True
        self._defects = np.empty((STAGES, problem.size))
        for order, columns in self._memory.groups.items():
            # Above order 1 an error in y' is left behind, and it acts for the rest of the span.
            self._defects[:, columns] = rule(order).defect[:, None] * problem.span ** max(
                order - 1, 0
            )

    def attempt(self, end: float) -> Step:
        """Return the step to the given time since the start, without taking it."""
        problem, h = self._problem, end - self.elapsed
        times = problem.times(np.append(self.elapsed + h * NODES[:-1], end))
        if self.elapsed == 0:
            self._f = self._evaluate(problem.times(np.array([1e-4 * h])), self.y[None])[0]
        past = self._memory.recall(h, self.y)
        y, f, solve, noise, iterations = self._collocate(h, times, past)

        # Neither polynomial was made to pass through the start of the step, so their misses there
        # measure what they leave out. That of f also reveals a jump before the first point.
        # Solving with it discounts the part that a stiff equation damps at once.
        f_miss = (self._f - TO_START @ f) * h ** np.minimum(problem.orders, 1)
        error = np.abs(solve(self._defects * f_miss)).max(axis=0)
        # The last coefficient stands in where the miss of y happens to change sign.
        y_miss = np.maximum(np.abs(self.y - TO_START @ y), 0.05 * np.abs(TO_LEGENDRE[-1] @ y))
        errors = np.maximum(error, y_miss) / self._tolerance(y, noise)
        if not np.isfinite(errors).all():
            raise StepFailure
        y, f = np.concatenate([self.y[None], y]), np.concatenate([self._f[None], f])
        return Step(y, f, errors, iterations > _ITERATIONS - 4)

    def take(self, end: float, step: Step) -> None:
        """Move to the end of a step."""
        self._memory.absorb(end - self.elapsed, step.f[1:], end)
        self._largest = np.maximum(self._largest, np.abs(self.y)) * (self._problem.orders < 1)
        self.elapsed, self.y, self._f = end, step.y[-1], step.f[-1]

    def _evaluate(self, times: Floats, y: Floats) -> Floats:
        f = self._problem.f(times, y)
        if not np.isfinite(f).all():
            raise NotFinite
        return f

    def _tolerance(self, y: Floats, noise: Floats) -> Floats:
        size = np.maximum(np.abs(y[-1]), 0.1 * np.abs(y).max(axis=0))
        return np.asarray(self._problem.atol + self._problem.rtol * size + noise)

    def _noise(self, h: float, times: Floats, past: Floats, f: Floats, solve: Solver) -> Floats:
        """Return the error estimate that rounding alone can cause, which no shorter step cures.

        It comes from cancellation in the past, and from f seeing only the floats near each time.
        """
        problem = self._problem
        noise = _ROUGH * (_EPS * np.maximum(np.abs(past).max(axis=0), self._largest))
        if math.ulp(times[-1]) > 1e-4 * h * problem.rtol.min():
            nudged = np.minimum(np.nextafter(times[_PROBES], np.inf), problem.t1)
            change = self._evaluate(nudged, np.array([self.y, self.y])) - f[_PROBES]
            # The lesser of the two, since one may straddle a true jump.
            noise += _ROUGH * np.abs(change).min(axis=0) * h**problem.orders
        return np.asarray(30 * np.abs(solve(noise)).max(axis=0) + 1e-300)

    def _collocate(
        self, h: float, times: Floats, past: Floats
    ) -> tuple[Floats, Floats, Solver, Floats, int]:
        """Solve y = past + I^α f(y) at the points, by Newton's method with one Jacobian."""
        jacobian, algebra = self._jacobian, self._algebra
        y = np.tile(self.y, (STAGES, 1))
        renew, renewals = jacobian.cheap or self._stale, 0
        self._stale = False
        previous = math.inf
        for iteration in range(_ITERATIONS):
            f = self._evaluate(times, y)
            if renew:
                jacobian.update(times[_MIDDLE], y[_MIDDLE], f[_MIDDLE])
            if renew or iteration == 0:
                solve = algebra.factorize(h, jacobian.matrix)
            if iteration == 0:
                noise = self._noise(h, times, past, f, solve)
            change = solve(past - y + algebra.integrate(h, f))
            y = y + change
            size = float((np.abs(change) / self._tolerance(y, noise)).max())
            rate = size / previous
            # Early rates flatter, and a wrong Jacobian makes small changes far from the answer.
            if size == 0 or (iteration and size * max(rate, 0.05) < _NEWTON_ERROR * (1 - rate)):
                # Calling f again instead would multiply what error is left by the stiffness.
                return y, f + (jacobian.matrix @ change.T).T, solve, noise, iteration
            if not size < math.inf or (rate > 1 and size > 1 and (iteration > 2 or rate > 4)):
                break
            renew = rate > 0.05 and size > 100 and not (jacobian.constant or renewals)
            renewals += renew
            previous = size
        self._stale = not renewals
        raise StepFailure
