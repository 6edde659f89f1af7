"""Print the tables of docs/choosing.md: what the method, noise, a jump and a singular start do."""

import math

import numpy as np

import drcaputo as dr

ALPHA = 0.5


def of_power(t, power, order=ALPHA):
    return math.gamma(power + 1) / math.gamma(power + 1 - order) * t ** (power - order)


def table(head, rows):
    print(f"| {' | '.join(head)} |\n|{'---|' * len(head)}")
    for label, values in rows.items():
        print(f"| {label} | {' | '.join(f'{value:.1e}' for value in values)} |")
    print()


def methods():
    def error(method, end):
        t = np.linspace(0, 1, 2001)
        exact = sum(
            (-1) ** k * of_power(t, 2 * k + 1) / math.factorial(2 * k + 1) for k in range(9)
        )
        found = dr.caputo(np.sin(t), ALPHA, t=end * t, method=method) * end**ALPHA
        return np.abs(found - exact).max() / np.abs(exact).max()

    names = ["SOE()", "SOE(degree=2)", "SOE(degree=1)", "BirkSong()", "Diethelm()"]
    chosen = [dr.SOE(), dr.SOE(degree=2), dr.SOE(degree=1), dr.BirkSong(), dr.Diethelm()]
    for cls in (dr.YA, dr.CDR, dr.SDR, dr.ISDR):
        names += [f"{cls.__name__}()", f'{cls.__name__}(50, "trapezoid", corrected=True)']
        chosen += [cls(), cls(50, "trapezoid", corrected=True)]
    ends = (0.001, 1, 1000)
    rows = {f"`{n}`": [error(m, end) for end in ends] for n, m in zip(names, chosen, strict=True)}
    table(["Method", *(f"T = {end}" for end in ends)], rows)


def noise():
    y, orders = np.random.default_rng(0).normal(size=10**6), (0.1, 0.5, 0.9, 1.5)
    rows = {
        degree: [dr.caputo(y, a, dt=1, method=dr.SOE(degree=degree)).std() for a in orders]
        for degree in (1, 2, 3)
    }
    table(["Degree", *(f"α = {alpha}" for alpha in orders)], rows)


def jump():
    t, later = np.arange(1200.0), np.array([0, 1, 2, 3, 10, 100])
    exact = of_power(later + 0.5, 0)  # the jump lies midway between two samples
    rows = {
        degree: abs(
            dr.caputo(t >= 999.5, ALPHA, t=t, method=dr.SOE(degree=degree))[1000 + later] / exact
            - 1
        )
        for degree in (1, 3)
    }
    table(["Degree", *(f"{k + 0.5} steps on" for k in later)], rows)


def singular_start():
    rows = {}
    for power in (0.5, 1.6):
        for name, grading in (("even", 1), ("graded as k³", 3)):
            t = np.linspace(0, 1, 2001) ** grading
            errors = np.abs(dr.caputo(t**power, ALPHA, t=t) - of_power(t, power))
            rows[f"t^{power}, {name}"] = [errors[1:].max(), errors[t >= 0.1].max()]
    table(["Signal and grid", "Largest error for t > 0", "For t ≥ 0.1"], rows)


if __name__ == "__main__":
    for part in (methods, noise, jump, singular_start):
        part()
