"""The preprint's claims, each set beside what the audit measured."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import pandas as pd

from drcaputo.study import preprint
from drcaputo.study.examples import PAPER
from drcaputo.study.rates import rate, select, single, slope
from drcaputo.study.verdicts import Relation, judge


@dataclass(frozen=True)
class Claim:
    """What is measured, as a label, and how it must relate to the claimed value."""

    quantity: str
    relation: Relation
    tolerance: float


CLAIMS = {
    "identity": Claim(r"Identity: relative error of $\int z^\gamma\omega\,dz$", "=", 1e-10),
    "small-z": Claim(r"Power of $z$ in $z^\gamma\omega$ as $z\to0$", "=", 0.05),
    "large-z": Claim(r"Power of $z$ in $z^\gamma\omega$ as $z\to\infty$, by envelope", "=", 0.05),
    "limit": Claim(r"Limit of $z^2\omega/c$: relative distance from the claimed one", "=", 0.01),
    "rate": Claim("Rate in $N$ of the quadrature error", "<=", 0.1),
    "dominance": Claim("Share of large-step runs dominated by the quadrature error", ">=", 0.1),
    "cdr-faster": Claim("CDR converges faster than YA: difference of the rates", "<=", 0.1),
    "sdr-slower": Claim("SDR converges more slowly than YA: difference of the rates", ">=", 0.1),
    "isdr-like-ya": Claim("ISDR converges like YA: difference of the rates", "=", 0.1),
    "isdr-like-sdr": Claim("ISDR converges like SDR: difference of the rates", "=", 0.1),
    "start-consistent": Claim("A quotient for $y'(0)$, throughout: growth of error", "<=", 0.1),
    "start-mixed": Claim("A quotient for $y'(0)$, in the start alone: growth of error", "<=", 0.1),
    "cost": Claim("Power of $n$ in the run time", "<=", 0.1),
}

NOT_C2, SLOPED, FLAT = "y is not C2", "y'(0) is not 0", "y' is not bounded away from 0"
_CDR_THEOREM = {"power": NOT_C2, "sine": SLOPED}

#: claim, example, method, claimed value, measured value
Finding = tuple[str, str, str, float, float]


def audit(
    integrands: pd.DataFrame, baseline: pd.DataFrame, first_slope: pd.DataFrame, cost: pd.DataFrame
) -> pd.DataFrame:
    """Return one row, with its verdict, for each claim, example and method."""
    findings = [
        *_on_integrands(integrands),
        *_on_convergence(baseline),
        *_on_rankings(select(baseline, stepper=preprint.STEPPER, samples=preprint.SAMPLES)),
        *_on_first_slope(first_slope),
        *_on_cost(cost),
    ]
    rows = []
    for name, claim in CLAIMS.items():
        for _, example, method, claimed, measured in (f for f in findings if f[0] == name):
            rows.append(
                {
                    "claim": name,
                    "example": example,
                    "method": method,
                    "relation": claim.relation,
                    "claimed": round(claimed, 12),
                    "measured": measured,
                    "tolerance": claim.tolerance,
                    "verdict": judge(measured, claim.relation, claimed, claim.tolerance),
                    "outside_hypotheses": _outside(name, example, method),
                }
            )
    return pd.DataFrame(rows)


def _outside(claim: str, example: str, method: str) -> str | None:
    """Return why the example is outside the hypotheses of the theorem concerned, if it is."""
    if claim == "small-z":
        return None if example == "sine" else FLAT
    if claim in ("large-z", "limit", "rate") and method == "cdr":
        return _CDR_THEOREM.get(example)
    # This remark asks for a continuous y'' and nothing of y'(0).
    return NOT_C2 if (claim, example) == ("cdr-faster", "power") else None


def _on_integrands(integrands: pd.DataFrame) -> Iterator[Finding]:
    for example, method in product(PAPER, preprint.METHODS):
        a = PAPER[example].alpha
        claimed = {
            ("identity", "identity_error"): dict.fromkeys(preprint.METHODS, 0.0),
            ("small-z", "power_at_zero"): {"cdr": a - 1, "sdr": a, "isdr": 2 * a + 1},
            ("large-z", "power_at_infinity"): {"cdr": a - 3, "sdr": a - 2, "isdr": 2 * a - 3},
            ("limit", "limit_error"): {"cdr": 0.0, "sdr": 0.0},
        }
        for (claim, column), values in claimed.items():
            if method in values:
                measured = single(integrands, column, example=example, method=method)
                yield claim, example, method, values[method], measured


def _on_convergence(baseline: pd.DataFrame) -> Iterator[Finding]:
    for example, method in product(PAPER, preprint.METHODS):
        runs = select(baseline, example=example, method=method)
        measured = rate(runs, stepper="exponential", samples=preprint.SAMPLES)
        yield "rate", example, method, _claimed(method, example), measured

        # The runs that break the theorems' bound on h, with the two steppers that they cover.
        step = PAPER[example].end / (runs["samples"] - 1)
        large = step * runs["nodes"] ** (4 if method == "isdr" else 2) >= 1
        runs = runs[large & runs["stepper"].isin(["backward-euler", "trapezoid"])]
        share = (runs["stepping_error"] < runs["quadrature_error"]).mean()
        yield "dominance", example, method, 1.0, float(share)


def _on_rankings(runs: pd.DataFrame) -> Iterator[Finding]:
    """These are the preprint's readings of its own figures, so `runs` has their setting."""
    for example in PAPER:
        rates = {m: rate(runs, example=example, method=m) for m in preprint.METHODS}
        for claim, method in (("cdr-faster", "cdr"), ("sdr-slower", "sdr")):
            claimed = _claimed(method, example) - _claimed("ya", example)
            yield claim, example, method, claimed, rates[method] - rates["ya"]
        twin = "ya" if example in ("cubic", "bessel") else "sdr"
        yield f"isdr-like-{twin}", example, "isdr", 0.0, rates["isdr"] - rates[twin]


def _on_first_slope(first_slope: pd.DataFrame) -> Iterator[Finding]:
    for example, start in product(PAPER, ("consistent", "mixed")):
        errors = select(first_slope, example=example).pivot(
            index="nodes", columns="start", values="max_error"
        )
        yield f"start-{start}", example, "cdr", 1.0, float((errors[start] / errors["exact"]).max())


def _on_cost(cost: pd.DataFrame) -> Iterator[Finding]:
    for method in preprint.METHODS:
        # On fewer samples the set-up would flatter the slope.
        runs = select(cost[cost["samples"] >= 10**5], method=method)
        yield "cost", "cubic", method, 1.0, slope(runs["samples"], runs["cpu_seconds"])


def _claimed(method: str, example: str) -> float:
    claimed = preprint.claimed_rate(method, PAPER[example].alpha)
    assert claimed is not None
    return claimed
