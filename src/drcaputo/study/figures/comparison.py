"""All methods side by side, and the ODE solver."""

from collections.abc import Callable
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from drcaputo.study import preprint
from drcaputo.study.figures import style
from drcaputo.study.rates import select


def against_nodes(comparison: pd.DataFrame) -> Figure:
    """Draw every method's error against its number of modes."""
    shown = select(comparison, samples=preprint.SAMPLES)
    figure, axes = _by_example(shown, "nodes", _better_stepper)
    for ax in axes:
        style.nodes_axis(ax, select(shown, method="ya")["nodes"])
    return figure


def against_work(comparison: pd.DataFrame) -> Figure:
    """Draw the least error that each method reaches within a given time."""
    figure, axes = _by_example(comparison, "cpu_seconds", _best)
    for ax in axes:
        ax.set(xscale="log", yscale="log", xlabel="processor time (s)", ylabel="maximum error")
    return figure


def _better_stepper(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.groupby("nodes")[["max_error"]].min().reset_index()


def _best(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that are more accurate than every faster one."""
    runs = runs.sort_values("cpu_seconds")
    return runs[runs["max_error"] == runs["max_error"].cummin()]


def _by_example(
    runs: pd.DataFrame, x: str, thin: Callable[[pd.DataFrame], pd.DataFrame]
) -> tuple[Figure, list[Axes]]:
    examples = list(runs["example"].unique())
    figure, axes = style.panels(examples, height=3.1, sharey=True)
    for ax, example in zip(axes, examples, strict=True):
        groups = select(runs, example=example).groupby(["method", "corrected"], sort=False)
        for (method, corrected), group in groups:
            curve = thin(group)
            ax.plot(curve[x], curve["max_error"], **style.look(str(method), bool(corrected)))
    style.legend(figure, columns=4)
    return figure, axes


def work_precision(solver: pd.DataFrame) -> Figure:
    """Draw the solver's error against its tolerance and against its work."""
    figure, (left, right) = style.panels(["accuracy", "work"], height=2.5, sharey=True)
    # Tol's muted colours, so that no problem looks like a method.
    looks = cycle(
        zip(("#332288", "#88CCEE", "#999933", "#882255", "#777777"), "os^Dv", strict=True)
    )
    for (problem, runs), (colour, marker) in zip(
        solver.groupby("problem", sort=False), looks, strict=False
    ):
        left.plot(runs["tolerance"], runs["error"], color=colour, marker=marker, label=problem)
        right.plot(runs["evaluations"], runs["error"], color=colour, marker=marker)
    ends = solver["tolerance"].agg(["min", "max"])
    left.plot(ends, ends, color="black", label="error = tolerance", **style.GUIDE)
    left.set(xscale="log", yscale="log", xlabel="tolerance", ylabel="error")
    right.set(xscale="log", xlabel="evaluations of $f$")
    right.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    right.xaxis.set_major_formatter("{x:.0f}")
    right.xaxis.set_minor_formatter(NullFormatter())
    style.legend(figure, columns=3)
    return figure
