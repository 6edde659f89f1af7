"""The loop over steps."""

import math
import warnings

import numpy as np

from drcaputo.solver.control import Controller
from drcaputo.solver.jacobian import Jacobian
from drcaputo.solver.newton import NotFinite, StepFailure
from drcaputo.solver.problem import BadReturn, Problem, shortest_step
from drcaputo.solver.solution import Recorder, ReturnValueError, Solution, SolverError
from drcaputo.solver.step import Step, Stepper
from drcaputo.solver.watch import BLOW_UP, ROUGH, Stop, Watch

_NOT_FINITE = "f gave NaN or infinity; check for a root, logarithm or division outside its domain"


def _last_resort(stepper: Stepper, watch: Watch, end: float) -> Step:
    """Force a step of the shortest length on which Newton's method failed, or say why not."""
    try:
        return stepper.force(end)
    except StepFailure as failure:
        watch.check_forcing(stepper.elapsed, end, stepper.y)
        if watch.blowing_up():
            raise Stop(BLOW_UP) from None
        if isinstance(failure, NotFinite):
            raise Stop(_NOT_FINITE) from None
        raise Stop(f"Newton's method fails even on the shortest step; {ROUGH}") from None


def _advance(
    problem: Problem, jacobian: Jacobian, recorder: Recorder, max_step: float, step_limit: int
) -> bool:
    """Step to the end, and return whether the spacing of floats in time cost accuracy."""
    stepper, watch = Stepper(problem, jacobian), Watch(problem, step_limit)
    controller = Controller(problem.span, float(problem.orders.min()), max_step)
    watch.check_start()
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
        watch.check_forcing(start, end, stepper.y)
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
            blurred = _advance(problem, jacobian, recorder, max_step, step_limit)
    except (Stop, BadReturn) as stop:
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
