"""The tables of the audit's experiments and verdicts."""

from typing import Any

import pandas as pd

from drcaputo.study import preprint
from drcaputo.study.audit.setting import COMPARED_NODES
from drcaputo.study.claims import CLAIMS, FLAT, NOT_C2, SLOPED
from drcaputo.study.markup import count, error_cell, fixed_cell, method_label
from drcaputo.study.rates import rate, select, single, slope
from drcaputo.study.tables.table import Table
from drcaputo.study.verdicts import VERDICTS

_HYPOTHESES = {NOT_C2: r"$y\notin C^2$", SLOPED: r"$y'(0)\neq0$", FLAT: r"$\inf|y'|=0$"}
_RELATIONS = {"=": "", "<=": r"\leq", ">=": r"\geq"}


def tally(claims: pd.DataFrame) -> Table:
    """Count the verdicts on each claim."""

    def counts(rows: pd.DataFrame) -> list[str]:
        return [str((rows["verdict"] == verdict).sum()) for verdict in VERDICTS]

    rows = [[claim.quantity, *counts(select(claims, claim=key))] for key, claim in CLAIMS.items()]
    return Table("lrrr", ["Claim", "Yes", "Partly", "No"], [rows, [["All", *counts(claims)]]])


def verdicts(claims: pd.DataFrame) -> Table:
    """List every verdict."""
    groups = [
        [[claim.quantity], *map(_verdict_row, select(claims, claim=key).itertuples())]
        for key, claim in CLAIMS.items()
    ]
    header = ["Example", "Method", "Claimed", "Ours", "Tolerance", "Verdict", "Outside hypotheses"]
    return Table("llrrrll", header, groups)


def _verdict_row(row: Any) -> list[str]:
    is_error = row.claim in ("identity", "limit")
    return [
        f"`{row.example}`",
        method_label(row.method),
        f"${_RELATIONS[row.relation]}{{{row.claimed:g}}}$",
        error_cell(row.measured) if is_error else fixed_cell(row.measured),
        error_cell(row.tolerance, 1) if is_error else f"${row.tolerance:g}$",
        row.verdict,
        _HYPOTHESES.get(row.outside_hypotheses, ""),
    ]


def run_time(cost: pd.DataFrame) -> Table:
    """Tabulate milliseconds against n."""
    rows = [
        [method_label(str(method)), *(fixed_cell(1e3 * seconds) for seconds in runs["cpu_seconds"])]
        for method, runs in cost.groupby("method", sort=False)
    ]
    header = ["Method", *(f"$n={count(n)}$" for n in cost["samples"].unique())]
    return Table("l" + "r" * (len(header) - 1), header, [rows])


def stepper_orders(steppers: pd.DataFrame) -> Table:
    """Tabulate each stepper's time-stepping error at the paper's n, and its order in h."""
    rows = []
    for stepper, group in steppers.groupby("stepper", sort=False):
        cells = [str(stepper)]
        for method in preprint.METHODS:
            runs = select(group, method=method)
            error = single(runs, "stepping_error", samples=preprint.SAMPLES)
            order = -slope(runs["samples"] - 1, runs["stepping_error"])
            cells.append(f"{error_cell(error)} ({fixed_cell(order, 1)})")
        rows.append(cells)
    return Table("lrrrr", ["Stepper", *map(method_label, preprint.METHODS)], [rows])


def corrected(runs: pd.DataFrame, **wanted: object) -> Table:
    """Tabulate the error at one N and the rate, without and with the correction."""
    runs = select(runs, **wanted)
    groups = []
    for example in runs["example"].unique():
        rows: list[list[str]] = []
        for method in preprint.METHODS:
            cells = ["" if rows else f"`{example}`", method_label(method)]
            for mended in (False, True):
                curve = select(runs, example=example, method=method, corrected=mended)
                cells += [error_cell(single(curve, nodes=COMPARED_NODES)), fixed_cell(rate(curve))]
            rows.append(cells)
        groups.append(rows)
    return Table("llrrrr", ["Example", "Method", "Plain", "Rate", "Corrected", "Rate"], groups)
