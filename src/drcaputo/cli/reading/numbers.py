"""From cells to numbers, correctly rounded, with one decimal mark for the whole file."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from drcaputo.arrays import Floats
from drcaputo.cli.messages import UserError, quote
from drcaputo.cli.reading.blocks import matches, to_numpy
from drcaputo.cli.reading.cells import GROUPING, NUMBER, Cell, kind_of

_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}


class NumberReader:
    """Converts block after block. The first block that has a point or a comma fixes the mark."""

    def __init__(self, mark: str | None, delimiter: str | None) -> None:
        if mark not in (None, *_NAMES):
            raise UserError(f"--decimal must be '.' or ',', not {quote(mark or '')}")
        self._mark = mark
        self._grouped = False
        # Semicolons are the sign of a country where 1.234 may well be a whole number.
        self._trust_points = delimiter != ";"

    @property
    def notes(self) -> list[str]:
        """What was unusual about the numbers."""
        notes = ["decimal commas"] if self._mark == "," else []
        if self._grouped and self._mark:
            notes.append(f"{_NAMES[_OTHER[self._mark]]}s between thousands")
        return notes

    def read(self, cells: pa.Array, place: Callable[[int], str]) -> Floats:
        """Return the numbers, with NaN for each cell that is none. `place` names a cell."""
        if self._mark is None:
            self._mark = self._find_mark(cells, place)
        mark = self._mark or "."
        if _contains(cells, _OTHER[mark]):
            self._grouped |= bool(matches(cells, rf"\d[{_OTHER[mark]}]\d{{3}}").any())
            return _read_any(cells, mark)
        try:
            plain = cells if mark == "." else pc.replace_substring(cells, ",", ".")
            return to_numpy(plain.cast(pa.float64()))
        except pa.ArrowInvalid:
            return _read_any(cells, mark)

    def explain(self, cell: str) -> str:
        """Say why a cell did not give a finite number."""
        if not cell:
            return "the value is missing"
        if kind_of(cell) != Cell.NUMBER:
            return f"{quote(cell)} is not a {'finite ' * (kind_of(cell) == Cell.GAP)}number"
        mark = self._mark or "."
        if matches(pa.array([cell]), NUMBER[mark])[0]:
            return f"{quote(cell)} is too large for double precision"
        return f"{quote(cell)} does not fit the file's decimal {_NAMES[mark]} (--decimal)"

    def _find_mark(self, cells: pa.Array, place: Callable[[int], str]) -> str | None:
        if not (_contains(cells, ".") or _contains(cells, ",")):
            return None
        point, comma = matches(cells, NUMBER["."]), matches(cells, NUMBER[","])
        only_point, only_comma = np.sum(point & ~comma), np.sum(comma & ~point)
        if only_point or only_comma:
            return "." if only_point >= only_comma else ","
        either = np.flatnonzero(point & matches(cells, "," if self._trust_points else "[.,]"))
        if either.size == 0:
            return "." if (point & matches(cells, r"\.")).any() else None
        cell = cells[int(either[0])]
        ways = [f"{_read_any(pa.array([cell]), mark)[0]:g} (--decimal {mark})" for mark in _NAMES]
        raise UserError(
            f"{place(int(either[0]))}: {quote(cell.as_py())} could be {' or '.join(ways)}"
        )


def _contains(cells: pa.Array, character: str) -> bool:
    """Search the bytes of all cells at once, which is much faster than a search of each."""
    return len(cells) > 0 and character.encode() in cells.buffers()[2].to_pybytes()


def _read_any(cells: pa.Array, mark: str) -> Floats:
    """Convert every spelling of a number that `NUMBER` allows."""
    cells = pc.if_else(pc.match_substring_regex(cells, NUMBER[mark]), cells, "nan")
    for pattern, replacement in [
        (f"[{_OTHER[mark]}{GROUPING}]", ""),
        (",", "."),
        ("−", "-"),
        ("[dD]", "e"),
        (r"^\(?(.*)[-)]$", r"-\1"),
    ]:
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    return to_numpy(cells.cast(pa.float64()))
