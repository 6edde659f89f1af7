"""The loop over steps, and the watch for problems that it cannot or must not finish."""

import math
import warnings
from collections import deque

import numpy as np

from drcaputo.solver.collocation import Floats
from drcaputo.solver.control import Controller, shortest_step
from drcaputo.solver.jacobian import Jacobian
from drcaputo.solver.newton import NotFinite, StepFailure
from drcaputo.solver.problem import BadReturn, Problem
from drcaputo.solver.solution import Recorder, ReturnValueError, Solution, SolverError
from drcaputo.solver.step import Step, Stepper

# Distances from a suspect time, in shortest steps, at which the size of f is compared.
_NEAR, _FAR = 1e3, 1e6
_MOST_FORCED = 200  # steps of the shortest length, with no long one between them
_REVIEW = 1000  # tries between two looks at the progress

_BLOW_UP = "the solution or f grows without bound there; end t_span earlier, or check the model"
_NOT_FINITE = "f gave NaN or infinity; check for a root, logarithm or division outside its domain"
_ROUGH = (
    "f may switch back and forth (smooth any sign or step function of y), or be noisier than "
    "the tolerances, or jac may be wrong"
)


class _Stop(Exception):
    """The solver cannot go on, for the reason given."""


def _unbounded(far: Floats, near: Floats, nearest: Floats) -> bool:
    """Tell a pole from a jump: f rises on both stretches of the approach, not on just one."""
    return bool(((np.abs(nearest) > 2 * np.abs(near)) & (np.abs(near) > 2 * np.abs(far))).any())


def _resolution(problem: Problem, elapsed: float) -> float:
    """Return the shortest step that f can see."""
    return max(shortest_step(elapsed), shortest_step(problem.t0 + elapsed))


def _check_start(problem: Problem) -> None:
    """Stop if so much of a pole of f at t0 lies below the resolution of time that it matters."""
    resolution = _resolution(problem, 0.0)
    times = problem.times(resolution * np.array([_FAR, _NEAR, 1.0]))
    f = problem.f(times, np.tile(problem.y0, (3, 1)))
    missed = np.abs(f[-1]) * resolution ** np.minimum(problem.orders, 1)
    if _unbounded(*f[:, missed > problem.atol + problem.rtol * np.abs(problem.y0)]):
        advice = "; shift time so that t_span starts at 0" if problem.t0 else ""
        raise _Stop(f"f is too singular at the start to be integrated{advice}")


class _Watch:
    """Decides whether steps near the resolution of time are passing a jump or a blow-up.

    No step can meet the tolerance right at a jump, but the error made there fades, so a few of
    the shortest steps are taken regardless.
    """

    def __init__(self, problem: Problem, step_limit: int) -> None:
        self._problem, self._step_limit = problem, step_limit
        self._recent: deque[tuple[float, Floats]] = deque()
        self._forced = self._tries = 0
        self._reviewed = 0.0

    def count_try(self, elapsed: float) -> None:
        """Stop at the step limit, or as soon as the pace shows it to be far out of reach."""
        self._tries += 1
        if self._tries > self._step_limit:
            raise _Stop(
                f"step_limit = {self._step_limit} was reached; raise it if the run is just long. "
                f"Otherwise {_ROUGH}"
            )
        if self._tries % _REVIEW == 0:
            pace = (elapsed - self._reviewed) / _REVIEW
            if 100 * self._step_limit * pace < min(elapsed, self._problem.span - elapsed):
                raise _Stop(
                    f"steps of {pace:.1e} cannot finish within step_limit = {self._step_limit}; "
                    f"{_ROUGH}"
                )
            self._reviewed = elapsed

    def check_step(self, start: float, end: float, f: Floats, forced: bool) -> None:
        """Stop unless a step from `start`, where the right-hand side is f, may be taken."""
        resolution = _resolution(self._problem, start)
        self._recent.append((start, f.copy()))
        while self._recent[0][0] < start - _FAR * resolution:
            self._recent.popleft()
        if end - start < 100 * resolution and self.blowing_up():
            raise _Stop(_BLOW_UP)
        self._forced = 0 if end - start > _NEAR * shortest_step(start) else self._forced + forced
        if self._forced > _MOST_FORCED:
            raise _Stop(f"even the shortest steps miss the tolerance; {_ROUGH}")

    def blowing_up(self) -> bool:
        """Return whether f has grown as it does towards a pole, or nearly to overflow."""
        if not self._recent:
            return False
        latest, f = self._recent[-1]
        if np.abs(f).max() > 1e250:
            return True
        cutoff = latest - _NEAR * _resolution(self._problem, latest)
        near = next(value for time, value in self._recent if time >= cutoff)
        # Before the first cutoff, f is still leaving its initial value.
        return cutoff > 0 and _unbounded(self._recent[0][1], near, f)


def _last_resort(stepper: Stepper, watch: _Watch, end: float) -> Step:
    """Force a step of the shortest length on which Newton's method failed, or say why not."""
    try:
        return stepper.force(end)
    except StepFailure as failure:
        if watch.blowing_up():
            raise _Stop(_BLOW_UP) from None
        if isinstance(failure, NotFinite):
            raise _Stop(_NOT_FINITE) from None
        raise _Stop(f"Newton's method fails even on the shortest step; {_ROUGH}") from None


def _advance(
    problem: Problem, jacobian: Jacobian, recorder: Recorder, max_step: float, step_limit: int
) -> bool:
    """Step to the end, and return whether the spacing of floats in time cost accuracy."""
    stepper, watch = Stepper(problem, jacobian), _Watch(problem, step_limit)
    controller = Controller(problem.span, float(problem.orders.min()), max_step)
    blurred = False
    while (start := stepper.elapsed) < problem.span:
        watch.count_try(start)
        end = controller.propose(start, stepper.wall)
        shortest = end - start <= 2 * shortest_step(end)
        try:
            step = stepper.attempt(end)
        except StepFailure:
            if not shortest:
                if not stepper.find_jump(end):
                    controller.reject(start, end, math.inf, None)
                continue
            step = _last_resort(stepper, watch, end)
        worst = step.errors.argmax()
        error = float(step.errors[worst])
        if error > 1 and not shortest:
            if not stepper.find_jump(end):
                controller.reject(start, end, error, step.f[:, worst])
            continue
        watch.check_step(start, end, step.f[0], forced=error > 1)
        controller.accept(start, end, error, step.sluggish)
        if end == stepper.wall:
            controller.restart(end)
        stepper.take(end, step)
        recorder.add(end, step.y)
        blurred |= step.blurred
    return blurred


def march(
    problem: Problem, jac: object, recorder: Recorder, max_step: float, step_limit: int
) -> Solution:
    """Step through the span, or raise `SolverError` with the solution so far."""
    jacobian = Jacobian(problem, jac)
    try:
        # Trial values may overflow or leave f's domain; such a step is tried again, shorter.
        with np.errstate(all="ignore"):
            _check_start(problem)
            blurred = _advance(problem, jacobian, recorder, max_step, step_limit)
    except (_Stop, BadReturn) as stop:
        kind = ReturnValueError if isinstance(stop, BadReturn) else SolverError
        raise kind(str(stop), recorder.reached, recorder.solution()) from None
    if blurred and abs(problem.t0) > 100 * problem.span:
        warnings.warn(
            f"near t = {problem.t0:g} floats are {math.ulp(problem.t0):.0e} apart, and f changes "
            "too much between them to meet the tolerance; shift time so that t_span starts at 0",
            RuntimeWarning,
            stacklevel=3,
        )
    return recorder.solution()
