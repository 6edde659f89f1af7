r"""The measured numbers that the article's text quotes, as `\val{key}`."""

from collections.abc import Iterator, Mapping
from itertools import product

import pandas as pd

from drcaputo.study import preprint
from drcaputo.study.audit.setting import COMPARED_NODES
from drcaputo.study.examples import PAPER
from drcaputo.study.markup import scientific
from drcaputo.study.rates import rate, select, single
from drcaputo.study.verdicts import VERDICTS

Numbers = Iterator[tuple[str, str]]


def macros(tables: Mapping[str, pd.DataFrame]) -> str:
    """Return the definitions, given the audit's tables and the claims by name."""
    numbers = [
        *_of_claims(tables["claims"]),
        *_of_baseline(tables["baseline"]),
        *_of_surprises(tables["surprises"], tables["starts"], tables["first_slope"]),
        *_of_omissions(tables["orders"], tables["lengths"]),
        *_of_comparison(select(tables["comparison"], samples=preprint.SAMPLES)),
        *_of_solver(tables["solver"]),
    ]
    return "".join(rf"\defineval{{{key}}}{{{value}}}" + "\n" for key, value in numbers)


def _fixed(value: float) -> str:
    return f"{value:z.2f}"


def _of_claims(claims: pd.DataFrame) -> Numbers:
    yield "verdicts", str(len(claims))
    for verdict in VERDICTS:
        yield f"verdicts/{verdict}", str(len(select(claims, verdict=verdict)))
    failed = select(claims, verdict=VERDICTS[-1])
    yield "verdicts/outside", str(failed["outside_hypotheses"].notna().sum())
    for claim, rows in claims.groupby("claim"):
        yield f"{claim}/cases", str(len(rows))
        yield f"{claim}/reproduced", str(len(select(rows, verdict=VERDICTS[0])))
    yield "identity/worst", scientific(select(claims, claim="identity")["measured"].max())
    yield "cost/worst", _fixed(select(claims, claim="cost")["measured"].max())
    for row in claims.to_dict("records"):
        key, value = f"{row['claim']}/{row['example']}/{row['method']}", row["measured"]
        yield key, rf"{100 * value:.0f}\%" if row["claim"] == "dominance" else _fixed(value)


def _of_baseline(baseline: pd.DataFrame) -> Numbers:
    runs = select(baseline, samples=preprint.SAMPLES)
    for example, method in product(PAPER, preprint.METHODS):
        curve = select(runs, example=example, method=method, stepper=preprint.STEPPER)
        yield f"euler-rate/{example}/{method}", _fixed(rate(curve))
        yield f"euler-error/{example}/{method}", scientific(single(curve, nodes=preprint.NODES))
    errors = select(runs, nodes=preprint.NODES).pivot(
        index=["example", "method"], columns="stepper", values="max_error"
    )
    for printed, sound in (("printed-euler", "backward-euler"), ("printed-trapezoid", "trapezoid")):
        ratio = errors[printed] / errors[sound]
        yield f"{printed}/least", _fixed(ratio.min())
        yield f"{printed}/most", _fixed(ratio.max())


def _of_surprises(surprises: pd.DataFrame, starts: pd.DataFrame, first: pd.DataFrame) -> Numbers:
    for (example, method, variant), runs in surprises.groupby(["example", "method", "variant"]):
        yield f"surprise/{example}/{method}/{variant}", _fixed(rate(runs))
    on_sine = select(surprises, example="sine", method="cdr", variant="as is")
    yield "layer", scientific(single(on_sine, "t", nodes=preprint.NODES))
    on_power = select(surprises, example="power", method="isdr").pivot(
        index="nodes", columns="variant", values="max_error"
    )
    yield "tail-share", rf"{100 * (on_power['tail alone'] / on_power['as is']).max():.0f}\%"
    for power in (1, 2):
        yield f"start/{power}", _fixed(rate(starts, method="isdr", power=power))
    for start in ("exact", "mixed"):
        finest = single(first, example="power", start=start, nodes=first["nodes"].max())
        yield f"first-slope/{start}", scientific(finest)


def _of_omissions(orders: pd.DataFrame, lengths: pd.DataFrame) -> Numbers:
    smooth = orders[(orders["alpha"] < 1) & orders["example"].isin(["cubic", "bessel"])]
    excess = []
    for _, runs in smooth.groupby(["example", "method", "alpha"]):
        claimed = preprint.claimed_rate(runs["method"].iloc[0], runs["alpha"].iloc[0])
        assert claimed is not None
        excess.append(rate(runs) - claimed)
    yield "orders/excess", _fixed(max(excess))
    for method in preprint.METHODS:
        yield (
            f"orders/0.9/{method}",
            _fixed(rate(orders, example="cubic", method=method, alpha=0.9)),
        )
    for end in (0.01, 1, 100, 1000):
        error = single(lengths, "relative_error", method="cdr", corrected=False, end=end)
        yield f"length/{end}", scientific(error)


def _of_comparison(runs: pd.DataFrame) -> Numbers:
    smooth = runs[runs["example"] != "power"]
    mended = smooth[smooth["corrected"] & smooth["method"].isin(["cdr", "sdr"])]
    yield "mended/error", scientific(select(mended, nodes=COMPARED_NODES)["max_error"].max())
    yield "mended/rate", _fixed(max(rate(c) for _, c in mended.groupby(["example", "method"])))
    for (method, corrected), group in select(runs, nodes=COMPARED_NODES).groupby(
        ["method", "corrected"]
    ):
        key = f"{'corrected' if corrected else 'plain'}/{method}"
        best = group.groupby("example")["max_error"].min()
        if method != "soe":
            yield f"{key}/power", scientific(best["power"])
            yield f"{key}/smooth", scientific(best.drop("power").max())
    default = select(runs, method="soe").groupby("example").tail(1)
    on_power = default["example"] == "power"
    yield "soe/modes", str(default["nodes"].max())
    yield "soe/smooth", scientific(default.loc[~on_power, "max_error"].max())
    yield "soe/power", scientific(default.loc[on_power, "max_error"].item())


def _of_solver(solver: pd.DataFrame) -> Numbers:
    yield "solver/ratio", f"{(solver['error'] / solver['tolerance']).max():.2g}"
    yield "solver/steps", str(solver["steps"].max())
