"""The paper's two kinds of figure: error against t, and error against N."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from drcaputo.study import markup, preprint
from drcaputo.study.figures import style
from drcaputo.study.rates import rate, select


def against_time(curves: pd.DataFrame, methods: Sequence[str], samples: Sequence[int]) -> Figure:
    """Draw the relative error against t, with a panel for each n."""
    figure, axes = style.panels([f"$n = {markup.count(n)}$" for n in samples], sharey=True)
    for ax, n in zip(axes, samples, strict=True):
        for method in methods:
            curve = select(curves, method=method, samples=n)
            if not curve.empty:
                # A curve that oscillates goes below the others, which it would hide.
                wiggle = np.abs(np.diff(np.log(curve["relative_error"] + 1e-300))).sum()
                line = style.look(method, marker="", linewidth=0.9, zorder=2 + 1 / (1 + wiggle))
                ax.plot(curve["t"], curve["relative_error"], **line)
        ax.set(yscale="log", xlabel="$t$", ylabel="relative error")
        ax.margins(x=0.015)
    style.legend(figure)
    return figure


def by_method(runs: pd.DataFrame, stepper: str, samples: int) -> Figure:
    """Draw the maximum error against N, with a panel for each method."""
    groups = _groups(runs, "method", stepper, samples)
    titles = [markup.method_label(method) for method in groups]
    figure, axes = style.panels(titles, columns=3, height=2.0, sharey=True)
    for ax, (method, group) in zip(axes, groups.items(), strict=True):
        _draw(ax, method, group, f"fit ${rate(group):.2f}$")
    for ax, group in zip(axes, groups.values(), strict=True):
        style.nodes_axis(ax, group["nodes"])
        ax.legend(loc="best", handlelength=2.4)
    return figure


def by_example(runs: pd.DataFrame, stepper: str, samples: int) -> Figure:
    """Draw the maximum error against N for all methods together, with a panel for each example."""
    groups = _groups(runs, "example", stepper, samples)
    titles = [rf"{name}, $\alpha = {group['alpha'].iloc[0]:g}$" for name, group in groups.items()]
    figure, axes = style.panels(titles, height=2.7)
    for ax, group in zip(axes, groups.values(), strict=True):
        for method, curve in group[group["max_error"] > 0].groupby("method", sort=False):
            _draw(ax, str(method), curve)
        style.nodes_axis(ax, group["nodes"])
    style.legend(figure, columns=4)
    return figure


def _groups(runs: pd.DataFrame, by: str, stepper: str, samples: int) -> dict[str, pd.DataFrame]:
    shown = select(runs, stepper=stepper, samples=samples)
    return {str(key): group for key, group in shown.groupby(by, sort=False)}


def _draw(ax: Axes, method: str, runs: pd.DataFrame, label: str | None = None) -> None:
    """Draw one method's errors, and its claimed slope starting just below them."""
    look = style.look(method)
    nodes, errors = runs["nodes"].to_numpy(float), runs["max_error"].to_numpy()
    ax.plot(nodes, errors, **style.look(method, label=label or look["label"]))
    claimed = preprint.claimed_rate(method, runs["alpha"].iloc[0])
    if claimed is not None and nodes.size > 1:
        first = min(1, nodes.size - 2)
        ends = nodes[[first, -1]]
        guide = 0.72 * errors[first] * np.power(ends / ends[0], claimed)
        name = f"claimed ${claimed:g}$" if label else f"{look['label']}, claimed slope"
        ax.plot(ends, guide, color=look["color"], label=name, **style.GUIDE)
