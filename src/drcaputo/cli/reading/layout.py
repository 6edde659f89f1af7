"""Finding the table among titles, settings and comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, groupby

from drcaputo.cli.messages import UserError, count, quote
from drcaputo.cli.options import ReadOptions
from drcaputo.cli.reading.blocks import Block, Row, Source, matches
from drcaputo.cli.reading.cells import VALUES, Cell
from drcaputo.cli.reading.header import Label, is_comment, is_units, read_header
from drcaputo.cli.reading.limits import HEAD_ROWS

_HEAD_CELLS = 100_000
_LEAST_HEAD_ROWS = 20
_STARTS_LIKE_A_VALUE = r"^[-+−.(]?\d"


@dataclass(frozen=True)
class Table:
    """The columns of a table, its first data rows, and all of its data rows in blocks."""

    labels: list[Label]
    sample: list[Row]
    blocks: Iterator[Block]


def find_table(source: Source, options: ReadOptions) -> Table:
    """Look through the first rows for the header and the start of the data."""
    first, last = _line_range(options.lines)
    head, blocks = _peek(_within(source.blocks, first, last, options.header))
    first = max(first, (options.header or 0) + 1)
    rows = [row for row in head if row.line >= first and not is_comment(row)]
    pattern = _data_pattern(rows)
    if not pattern and options.time_format is None:
        raise UserError(
            f"found no rows of numbers in {count(len(head), 'line')}"
            + ("; --lines FIRST: says where they start" if len(head) == HEAD_ROWS else "")
        )
    if not rows:
        raise UserError("found no data rows")

    told = source.names is not None or options.header is not None or first > 1
    start = _first_data_row(rows, pattern, told) if source.names is None else 0
    sample, line = rows[start:], rows[start].line
    if source.names is None:
        above = [row for row in head if row.line < line]
        labels = read_header(above, sample, sorted(pattern), source, options.header)
    else:
        labels = [Label(index, name) for index, name in enumerate(source.names)]
    return Table(labels, sample, (block.keep(block.lines >= line) for block in blocks))


def _line_range(text: str | None) -> tuple[int, float]:
    bounds = re.fullmatch(r"(\d{0,18}):(\d{0,18})", text or ":")
    if bounds is None:
        raise UserError(f"--lines must be like 5:120, 5: or :120, not {quote(text or '')}")
    return int(bounds[1] or 1), float(bounds[2] or "inf")


def _within(
    blocks: Iterator[Block], first: int, last: float, header: int | None
) -> Iterator[Block]:
    """Keep the lines from `first` to `last`, and those above them that may be a header."""
    for block in blocks:
        beyond = block.lines > last
        wanted = ~beyond
        if len(block) and block.lines[0] < first:
            could_be_header = ~matches(block.take([0]), _STARTS_LIKE_A_VALUE)
            wanted &= (block.lines >= first) | (block.lines == header) | could_be_header
        yield block.keep(wanted)
        if beyond.any():
            return


def _peek(blocks: Iterator[Block]) -> tuple[list[Row], Iterator[Block]]:
    """Return the first rows, and the blocks as if none had been taken."""
    head: list[Row] = []
    taken, cells = [], 0
    for block in blocks:
        taken.append(block)
        for index in range(len(block)):
            head.append(block.row(index))
            cells += len(head[-1].cells)
            if len(head) == HEAD_ROWS or (cells > _HEAD_CELLS and len(head) > _LEAST_HEAD_ROWS):
                return head, chain(taken, blocks)
    return head, iter(taken)


def _values(row: Row) -> dict[int, Cell]:
    return {column: kind for column, kind in enumerate(row.kinds) if kind in VALUES}


def _data_pattern(rows: list[Row]) -> dict[int, Cell]:
    """Return the kinds of value, by column, in the run of like rows that most looks like data."""
    best: tuple[bool, int] = (False, 0)
    pattern = {}
    for values, group in groupby(rows, _values):
        run = list(group)
        # Settings come in long runs too, but each of them opens with its name.
        opens_with_value = bool(values) and not any(run[0].cells[: min(values)])
        score = (opens_with_value and len(run) > 1, len(run) * len(values))
        if score >= best:
            best, pattern = score, values
    return pattern


def _first_data_row(rows: list[Row], pattern: dict[int, Cell], told: bool) -> int:
    """Find the first sound row, then go up through broken ones so that none is passed over."""
    start = next(i for i, row in enumerate(rows) if pattern.items() <= _values(row).items())
    while start and _is_broken_data(rows[:start], pattern, told):
        start -= 1
    return start


def _is_broken_data(rows: list[Row], pattern: dict[int, Cell], told: bool) -> bool:
    """Tell whether the last of the rows, which lies just above data, is data too."""
    row, lead = rows[-1], min(pattern)
    if row.kind(lead) == pattern[lead]:
        return True
    # `-,1` could be units, or a value without its time: only the latter is safe to assume.
    if is_units(row.cells[lead:]) and (row.kind(lead) == Cell.TEXT or not _values(row)):
        return False
    if told or all(row.kind(column) == Cell.GAP for column in pattern):
        return told or any(row.cell(column) for column in pattern)
    if not any(row.kind(column) == kind for column, kind in pattern.items()):
        return False
    # What is left has values but no time: `n/a,1.5`, or a header such as `time,400,500`.
    below_names = len(rows) > 1 and all(rows[-2].kind(column) == Cell.TEXT for column in pattern)
    return below_names or row.kind(lead) != Cell.TEXT or bool(re.search(r"\d", row.cell(lead)))
