"""The paper's four functions and their derivatives."""

from matplotlib.figure import Figure

from drcaputo.study.audit.setting import reference
from drcaputo.study.examples import PAPER
from drcaputo.study.figures import style


def functions() -> Figure:
    titles = [rf"{e.name}, $\alpha = {e.alpha:g}$" for e in PAPER.values()]
    figure, axes = style.panels(titles, columns=4, height=1.55)
    for ax, example in zip(axes, PAPER.values(), strict=True):
        grid = reference(example, 1000)
        ax.plot(grid.t, grid.y, color="0.5", linestyle="--", label="$y(t)$")
        ax.plot(grid.t, grid.exact, color="black", label=r"$D^\alpha y(t)$")
        ax.set_xlabel("$t$")
    style.legend(figure)
    return figure
