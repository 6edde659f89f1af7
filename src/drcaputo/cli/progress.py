"""A progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[float], None]
"""Takes the fraction of the work that is done."""


def ignore(fraction: float) -> None:
    """Report to nobody."""


@contextmanager
def stage(description: str, shown: bool = True) -> Iterator[Report]:
    """Show a bar while the block runs, and leave no trace. It pulses until the first report."""
    if not (shown and sys.stderr.isatty()):
        yield ignore
        return

    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as display:
        task = display.add_task(description, total=None)
        yield lambda fraction: display.update(task, total=1, completed=fraction)
