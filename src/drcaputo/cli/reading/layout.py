"""Finding the table among titles, settings and comments."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from drcaputo.cli.messages import UserError
from drcaputo.cli.options import ReadOptions
from drcaputo.cli.reading.blocks import Block, Row, Source
from drcaputo.cli.reading.cells import VALUES, Cell
from drcaputo.cli.reading.header import Label, is_comment, is_units, read_header
from drcaputo.cli.reading.limits import HEAD_ROWS

_HEAD_CELLS = 100_000
_LEAST_HEAD_ROWS = 20
_HEADER_REACH = 300


@dataclass(frozen=True)
class Table:
    """The columns of a table, its first data rows, and all of its data rows in blocks."""

    labels: list[Label]
    value_width: int  # up to the last column of numbers or dates
    sample: list[Row]
    blocks: Iterator[Block]


def find_table(source: Source, options: ReadOptions) -> Table:
    """Look through the first rows for the header and the start of the data."""
    first, last = options.line_range()
    head, blocks = _peek(_within(source.blocks, first, last, options.header), first)
    first = max(first, (options.header or 0) + 1)
    rows = [row for row in head if row.line >= first and not is_comment(row)]
    pattern = _data_pattern(rows)
    if not rows or (not pattern and options.time_format is None):
        hint = f" in the first {HEAD_ROWS:,} lines; --lines FIRST: says where they start"
        raise UserError(f"found no rows of numbers{hint if len(head) == HEAD_ROWS else ''}")

    told = first > 1  # an option says where the data start
    start = _first_data_row(rows, pattern, told) if source.names is None else 0
    sample, line = rows[start:], rows[start].line
    if source.names is None:
        above = [row for row in head if row.line < line]
        if options.lines:  # rows of data that were cut off are no names
            above = [row for row in above if row.line == options.header or not _values(row)]
        labels = read_header(above, sample, sorted(pattern), source, options.header)
    else:
        labels = [Label.parse(index, name) for index, name in enumerate(source.names)]
    data = (block.keep(block.lines >= line) for block in blocks)
    return Table(labels, max(pattern, default=0) + 1, sample, data)


def _within(blocks: Iterator[Block], first: int, last: int, header: int | None) -> Iterator[Block]:
    """Keep the lines from `first` to `last`, and those near the top or `first` for the header."""
    for block in blocks:
        beyond = block.lines > last
        wanted = ~beyond
        if len(block) and block.lines[0] < first:
            near = (block.lines <= _HEADER_REACH) | (block.lines >= first - _HEADER_REACH)
            wanted &= near | (block.lines == header)
        yield block.keep(wanted)
        if beyond.any():
            return


def _peek(blocks: Iterator[Block], first: int) -> tuple[list[Row], Iterator[Block]]:
    """Return the first rows, and the blocks as if none had been taken."""
    head: list[Row] = []
    taken, cells = [], 0
    for block in blocks:
        taken.append(block)
        for index in range(len(block)):
            head.append(block.row(index))
            if head[-1].line >= first:
                cells += min(len(head[-1].cells), _HEAD_CELLS // _LEAST_HEAD_ROWS)
            if len(head) == HEAD_ROWS or cells >= _HEAD_CELLS:
                return head, chain(taken, blocks)
    return head, iter(taken)


def _values(row: Row) -> dict[int, Cell]:
    return {column: kind for column, kind in enumerate(row.kinds) if kind in VALUES}


def _data_pattern(rows: list[Row]) -> dict[int, Cell]:
    """Return the kinds of value, by column, that the rows of data have in common."""
    tally: Counter[tuple[bool, tuple[tuple[int, Cell], ...]]] = Counter()
    for row in reversed(rows):  # the lowest wins a tie
        if values := _values(row):
            # Settings may outnumber the data, but each of them opens with its name.
            tally[not any(row.cells[: min(values)]), tuple(values.items())] += 1
    scores = {key: (key[0] and size > 1, size * len(key[1])) for key, size in tally.items()}
    return dict(max(scores, key=scores.__getitem__)[1]) if scores else {}


def _first_data_row(rows: list[Row], pattern: dict[int, Cell], told: bool) -> int:
    """Find the first sound row, then go up through broken ones so that none is passed over."""
    if not pattern:
        return 0
    sound = [i for i, row in enumerate(rows) if pattern.items() <= _values(row).items()]
    start, lead = sound[0], min(pattern)
    if len(sound) > 2 and not told and _is_setting(rows[start : sound[1]], pattern):
        return sound[1]
    for index in reversed(range(start)):
        row = rows[index]
        adjoins = index == start - 1 and _is_broken_data(rows[:start], pattern, told)
        if adjoins or (row.kind(lead) == pattern[lead] and len(row.cells) > max(pattern)):
            start = index
        elif _is_names(row, pattern):
            break
    return start


def _is_names(row: Row, pattern: dict[int, Cell]) -> bool:
    return all(row.kind(column) == Cell.TEXT for column in pattern)


def _is_setting(rows: list[Row], pattern: dict[int, Cell]) -> bool:
    """Tell whether one row of values is set off by a blank line from the header that follows."""
    return (
        len(rows) > 1
        and rows[1].line > rows[0].line + 1
        and _is_names(rows[-1], pattern)
        and len(set(rows[-1].cells)) == len(rows[-1].cells)
    )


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
    below_names = len(rows) > 1 and _is_names(rows[-2], pattern)
    if not any(row.kind(column) == kind for column, kind in pattern.items()):
        # One word in every column is a logger's complaint.
        return below_names and len(pattern) > len({row.cell(column) for column in pattern}) == 1
    # What is left has values but no time: `n/a,1.5`, or a header such as `time,400,500`.
    return below_names or row.kind(lead) != Cell.TEXT or bool(re.search(r"\d", row.cell(lead)))
