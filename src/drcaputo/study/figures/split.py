"""Where in (N, n) each part of the error dominates."""

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from drcaputo.study import markup
from drcaputo.study.figures import style
from drcaputo.study.rates import select


def dominance(runs: pd.DataFrame, stepper: str) -> Figure:
    """Map the time-stepping error over the quadrature error for each example and method."""
    runs = select(runs, stepper=stepper)
    runs = runs.assign(ratio=runs["stepping_error"] / runs["quadrature_error"])
    examples, methods = runs["example"].unique(), runs["method"].unique()
    figure = Figure(figsize=(style.WIDTH, 0.95 * len(examples) + 1.1), layout="constrained")
    axes = figure.subplots(len(examples), len(methods), squeeze=False, sharex=True, sharey=True)
    for (row, column), ax in np.ndenumerate(axes):
        cell = select(runs, example=examples[row], method=methods[column])
        ratio = cell.pivot(index="samples", columns="nodes", values="ratio")
        x, y = np.arange(ratio.shape[1]), np.arange(ratio.shape[0])
        mesh = ax.pcolormesh(x, y, ratio, cmap="PuOr_r", norm=LogNorm(1e-4, 1e4))
        mesh.set_edgecolor("face")  # or PDF viewers show seams between the cells
        ax.plot(*np.nonzero(ratio.to_numpy().T > 1), "k.", markersize=3)
        every = slice(len(x) > 5, None, 1 + len(x) // 8)
        ax.set_xticks(x[every], map(str, ratio.columns[every]), fontsize=7.5)
        ax.set_yticks(y, [f"${markup.count(n)}$" for n in ratio.index])
        ax.set(xlabel="$N$", ylabel=f"{examples[row]}\n$n$")
        ax.set_title(markup.method_label(methods[column]) if row == 0 else "")
        ax.grid(False)
        ax.label_outer()
    label = "time-stepping error / quadrature error"
    figure.colorbar(mesh, ax=axes, location="bottom", label=label, extend="both", aspect=45)
    return figure
