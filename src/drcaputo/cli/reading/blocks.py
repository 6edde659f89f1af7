"""The form that every kind of file is cut into: blocks of rows of text cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from drcaputo.cli.reading.cells import Cell, kind_of
from drcaputo.cli.reading.limits import check_columns

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


def to_numpy(array: pa.Array) -> NDArray[Any]:
    """Convert an Arrow array, with a copy where Arrow's layout needs one."""
    return np.asarray(array.to_numpy(zero_copy_only=False))


def matches(cells: pa.Array, pattern: str) -> Mask:
    """Tell for each cell whether the pattern occurs in it."""
    return to_numpy(pc.match_substring_regex(cells, pattern))


@dataclass(frozen=True)
class Row:
    """One row, for the few that are looked at singly."""

    line: int
    cells: list[str]
    text: str = ""

    @cached_property
    def kinds(self) -> list[Cell]:
        return [kind_of(cell) for cell in self.cells]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def kind(self, column: int) -> Cell:
        return self.kinds[column] if column < len(self.cells) else Cell.GAP


@dataclass(frozen=True)
class Block:
    """Rows that are not blank. Row `i` is `cells[starts[i]:ends[i]]`."""

    cells: pa.Array  # trimmed, and closed by one empty cell that pads the short rows
    lines: Integers
    starts: Integers
    ends: Integers
    widths: Integers  # up to the last filled cell
    texts: pa.Array | None  # the rows before they were split

    @classmethod
    def of(cls, rows: pa.Array, lines: Integers, texts: pa.Array | None = None) -> "Block":
        """Make a block from an Arrow list of cells for each of at least one line."""
        offsets = to_numpy(rows.offsets).astype(np.int64)
        starts, ends = offsets[:-1], offsets[1:]
        widest = np.argmax(ends - starts)
        check_columns(int(ends[widest] - starts[widest]), f"line {lines[widest]}")
        cells = pa.concat_arrays([pc.utf8_trim_whitespace(rows.values), pa.array([""])])
        filled = to_numpy(pc.binary_length(cells)) > 0
        last_filled = np.maximum.accumulate(np.where(filled, np.arange(len(cells)), -1))
        widths = np.where(ends > starts, last_filled[ends - 1] + 1 - starts, 0)
        return cls(cells, lines, starts, ends, widths, texts).keep(widths > 0)

    def __len__(self) -> int:
        return len(self.lines)

    def keep(self, rows: Mask) -> "Block":
        """Return the block with only some of its rows."""
        if rows.all():
            return self
        return replace(
            self,
            lines=self.lines[rows],
            starts=self.starts[rows],
            ends=self.ends[rows],
            widths=self.widths[rows],
            texts=None if self.texts is None else self.texts.filter(rows),
        )

    def take(self, columns: Sequence[int] | Integers) -> pa.Array:
        """Return the cells of some columns, row after row."""
        index = self.starts[:, None] + np.asarray(columns, dtype=np.int64)
        return self.cells.take(
            np.where(index < self.ends[:, None], index, len(self.cells) - 1).ravel()
        )

    def row(self, index: int) -> Row:
        cells = self.cells[int(self.starts[index]) : int(self.ends[index])].to_pylist()
        text = "" if self.texts is None else self.texts[index].as_py()
        return Row(int(self.lines[index]), cells, text)


@dataclass(frozen=True)
class Source:
    """An opened file: its blocks, and what its form tells about them."""

    blocks: Iterator[Block]
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None  # None where cells cannot slip into a neighbouring column
    names: list[str] | None = None  # given where the file holds data rows and nothing else

    def place(self, line: int) -> str:
        """Name a line as the program that shows such files does."""
        return f"{'line' if self.delimiter else 'row'} {line}"
