"""The Caputo integral by product quadrature in mpmath, on a tree of panels.

On each leaf y' is replaced by its interpolant, which is integrated exactly against the kernel.
A panel far from t acts through its moments, so a value costs O(log panels), not O(panels).
The matrices are cached, so all of this must run at one working precision.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from mpmath import mp, mpf

from drcaputo.study.references.chebyshev import POINTS

# A panel is far from three radii on, where the kernel's series gains a factor 3 a term.
MOMENTS = 40

Matrix = list[list[mpf]]


@dataclass(frozen=True)
class Panel:
    """y' on [a, b], in the variable x that runs from -1 to 1 there."""

    a: mpf
    b: mpf
    moments: list[mpf]  # ∫ xᵏ y' dτ
    powers: Sequence[mpf] = ()  # a leaf's y' = Σ powers[k] xᵏ
    halves: tuple["Panel", ...] = ()

    @classmethod
    def leaf(cls, a: mpf, b: mpf, chebyshev: Sequence[mpf]) -> "Panel":
        powers = _times(_chebyshev_to_powers(), chebyshev)
        return cls(a, b, [m * (b - a) / 2 for m in _times(_integrals(), powers)], powers)

    @classmethod
    def join(cls, left: "Panel", right: "Panel") -> "Panel":
        shifted = zip(
            _times(_shift(-1), left.moments), _times(_shift(1), right.moments), strict=True
        )
        return cls(left.a, right.b, [p + q for p, q in shifted], halves=(left, right))

    def leaves(self) -> Iterator["Panel"]:
        if not self.halves:
            yield self
        for half in self.halves:
            yield from half.leaves()

    def integral(self, t: mpf, alpha: mpf) -> mpf:
        """Return ∫ (t-τ)^(-α) y'(τ) dτ over the part of the panel before t."""
        if t <= self.a:
            return mpf(0)
        radius = (self.b - self.a) / 2
        x = (t - self.a) / radius - 1
        if x >= 3:
            terms = min(MOMENTS, 1 + int(64 / float(mp.log(x, 2))))
            weights, total = _binomial_series(alpha), mpf(0)
            for k in reversed(range(terms)):
                total = total / x + weights[k] * self.moments[k]
            return total * (radius * x) ** -alpha
        if self.halves:
            return mp.fsum(half.integral(t, alpha) for half in self.halves)
        # By parts, Jₖ = ∫ ξᵏ (x-ξ)^(-α) dξ has (k+1-α) Jₖ = k x Jₖ₋₁ - [ξᵏ (x-ξ)^(1-α)].
        lower, upper = (x + 1) ** (1 - alpha), max(x - 1, mpf(0)) ** (1 - alpha)
        total = j = mpf(0)
        for k, coefficient in enumerate(self.powers):
            j = (k * x * j - upper + (-lower if k % 2 else lower)) / (k + 1 - alpha)
            total += coefficient * j
        return total * radius ** (1 - alpha)


def _times(matrix: Matrix, vector: Sequence[mpf]) -> list[mpf]:
    return [mp.fdot((m, v) for m, v in zip(row, vector, strict=False) if m) for row in matrix]


@cache
def _chebyshev_to_powers() -> Matrix:
    rows = [[1] + [0] * (POINTS - 1), [0, 1] + [0] * (POINTS - 2)]
    while len(rows) < POINTS:
        rows.append([2 * p - q for p, q in zip([0, *rows[-1][:-1]], rows[-2], strict=True)])
    return [[mpf(entry) for entry in column] for column in zip(*rows, strict=True)]


@cache
def _integrals() -> Matrix:
    """∫ xᵏ xʲ dx from -1 to 1."""
    return [
        [mpf(0 if (j + k) % 2 else 2) / (j + k + 1) for j in range(POINTS)] for k in range(MOMENTS)
    ]


@cache
def _shift(side: int) -> Matrix:
    """The coefficients of ((x + side)/2)ᵏ, which carry a half's moments to the whole."""
    return [
        [mp.binomial(k, j) * side ** (k - j) / 2**k for j in range(k + 1)] for k in range(MOMENTS)
    ]


@cache
def _binomial_series(alpha: mpf) -> list[mpf]:
    """The coefficients of (1 - u)^(-α)."""
    return [mp.rf(alpha, k) / mp.factorial(k) for k in range(MOMENTS)]
