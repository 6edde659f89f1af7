"""The experiments behind the verdicts and the article. No config changes their settings.

Each module named in `EXPERIMENTS` has a function `run` that returns one table.
"""

EXPERIMENTS = (
    "baseline",
    "integrands",
    "orders",
    "lengths",
    "steppers",
    "first_slope",
    "surprises",
    "starts",
    "comparison",
    "cost",
    "solver",
)
