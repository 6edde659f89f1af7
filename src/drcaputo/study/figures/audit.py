"""The figures that explain the surprises and show what the paper leaves out."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from drcaputo.study import preprint
from drcaputo.study.figures import style
from drcaputo.study.rates import rate, select

_TIGHT: dict[str, Any] = {"handlelength": 1.8, "handletextpad": 0.3, "columnspacing": 0.7}
_VARIANTS = {
    ("sine", "as is"): ("sine", {}),
    ("sine", "slope removed"): ("sine $-\\ t$", {"markerfacecolor": "white"}),
    ("cubic", "slope added"): ("cubic $+\\ t$", {"color": "0.45"}),
    ("cubic", "as is"): ("cubic", {"color": "0.45", "markerfacecolor": "white"}),
    ("power", "as is"): ("whole error", {}),
    ("power", "tail alone"): ("tail alone", {"markerfacecolor": "white"}),
}


def causes(surprises: pd.DataFrame, starts: pd.DataFrame) -> Figure:
    """Draw the experiments on y'(0), on aliasing, and on the smoothness of the start."""
    titles = [
        "CDR and the first slope",
        "ISDR and the first slope",
        "ISDR on power",
        "rates on $t^p$",
    ]
    figure, axes = style.panels(titles, height=2.6)
    shown = [("cdr", ("sine", "cubic")), ("isdr", ("sine", "cubic")), ("isdr", ("power",))]
    for ax, (method, examples) in zip(axes, shown, strict=False):
        for (example, variant), (label, changes) in _VARIANTS.items():
            if example in examples:
                runs = select(surprises, example=example, method=method, variant=variant)
                look = style.look(method, False, label=f"{label}: ${rate(runs):.2f}$", **changes)
                ax.plot(runs["nodes"], runs["max_error"], **look)
        style.nodes_axis(ax, surprises["nodes"])
        ax.set_ylim(bottom=ax.get_ylim()[0] / (8 if len(examples) > 1 else 1.5))
        ax.legend(loc="lower left", ncols=len(examples), **_TIGHT)
    _rates(axes[3], starts, "power", "max_error")
    axes[3].set_xlabel("$p$")
    axes[3].set_ylim(top=0.05)
    axes[3].legend(loc="upper right", ncols=2, **_TIGHT)
    return figure


def against_order(runs: pd.DataFrame, column: str, **wanted: object) -> Figure:
    """Draw the fitted and the claimed rate against α, with a panel for each example."""
    runs = select(runs[runs["alpha"] < 1], **wanted)
    examples = list(runs["example"].unique())
    figure, axes = style.panels(examples, height=2.1, sharey=True)
    for ax, example in zip(axes, examples, strict=True):
        _rates(ax, select(runs, example=example), "alpha", column)
        ax.set_xlabel(r"$\alpha$")
    style.legend(figure)
    return figure


def _rates(ax: Axes, runs: pd.DataFrame, variable: str, column: str) -> None:
    for method in runs["method"].unique():
        groups = [group for _, group in select(runs, method=method).groupby(variable)]
        x = [group[variable].iloc[0] for group in groups]
        look = style.look(method)
        ax.plot(x, [rate(group, column) for group in groups], **look)
        if method in preprint.METHODS:
            claimed = [preprint.claimed_rate(method, group["alpha"].iloc[0]) for group in groups]
            ax.plot(x, pd.Series(claimed), color=look["color"], **style.GUIDE)
    ax.set_ylabel("rate in $N$")


def against_length(lengths: pd.DataFrame) -> Figure:
    """Draw the error against the length of the interval, without and with the correction."""
    figure, axes = style.panels(["as published", "corrected"], height=2.5, sharey=True)
    for ax, corrected in zip(axes, (False, True), strict=True):
        for method in preprint.METHODS:
            runs = select(lengths, method=method, corrected=corrected)
            ax.plot(runs["end"], runs["relative_error"], **style.look(method, corrected))
        ax.set(xscale="log", yscale="log", xlabel="$T$", ylabel="maximum error / largest value")
    style.legend(figure, columns=4)
    return figure
