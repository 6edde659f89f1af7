"""The source files that a job's result depends on, so that Snakemake reruns just what changed."""

import ast
import inspect
from functools import cache
from pathlib import Path

from drcaputo.methods.registry import method_class

_ROOT = Path(__file__).parents[2]


def of_modules(*modules: str) -> list[str]:
    """Return the files of these modules and of all that they import from this package."""
    found: set[Path] = set()
    waiting = [file for module in modules if (file := _file_of(module))]
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _imported_by(file)
    return sorted(map(str, found))


@cache  # every job asks, and a look-up reads the metadata of all installed packages
def of_methods(*names: str) -> tuple[str, ...]:
    """Return the files that define these methods, which may lie in other packages."""
    files = {inspect.getsourcefile(method_class(name)) for name in names}
    return tuple(sorted(file for file in files if file and Path(file).is_file()))


def _file_of(module: str) -> Path | None:
    if module.partition(".")[0] != "drcaputo":
        return None
    stem = _ROOT.joinpath(*module.split("."))
    return next((f for f in (stem.with_suffix(".py"), stem / "__init__.py") if f.is_file()), None)


@cache
def _imported_by(file: Path) -> list[Path]:
    imported: list[Path | None] = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            imported += [_file_of(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            above = file.relative_to(_ROOT).parts[: -node.level] if node.level else ()
            module = ".".join(filter(None, (*above, node.module)))
            imported += [_file_of(f"{module}.{a.name}") or _file_of(module) for a in node.names]
    return [file for file in imported if file]
