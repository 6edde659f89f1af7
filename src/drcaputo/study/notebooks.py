"""Executing a notebook to a web page."""

from pathlib import Path
from typing import Any

import nbconvert
import nbformat
from nbconvert.preprocessors import ExecutePreprocessor

_WIDGET = "application/vnd.jupyter.widget-view+json"

# These packages annotate little.
_nbconvert: Any = nbconvert
_nbformat: Any = nbformat
_executor: Any = ExecutePreprocessor


def to_html(notebook: Path) -> str:
    """Run the notebook in the working directory, and return it with its outputs."""
    cells = _nbformat.read(notebook, as_version=4)
    _executor(timeout=600).preprocess(cells)
    # Widgets need a live kernel, so the page leaves them out. A plain figure follows each.
    cells.metadata.pop("widgets", None)
    for cell in cells.cells:
        if cell.cell_type == "code":
            cell.outputs = [o for o in cell.outputs if _WIDGET not in o.get("data", {})]
    exporter = _nbconvert.HTMLExporter()
    return str(exporter.from_notebook_node(cells, {"metadata": {"name": notebook.stem}})[0])
