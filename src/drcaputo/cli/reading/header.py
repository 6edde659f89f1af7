"""Naming the columns from the rows above the data."""

import re
from collections import Counter
from dataclasses import dataclass

from drcaputo.cli.messages import UserError, count, quote
from drcaputo.cli.reading.blocks import Row, Source
from drcaputo.cli.reading.cells import Cell, kind_of
from drcaputo.cli.reading.delimiter import SPACES

COMMENT = r"^(#|//|% )"
_IN_BRACKETS = r"[(\[]([^()\[\]]*)[)\]]"
_TIME_SYMBOL = r"(?i:[mµμunp]?s|[mµμu]?se[ck]s?|min|h|hr|[ymdhs]{2,4}([-/.: ][ymdhs]{2,4})+|utc|ts)"
_TIME_UNIT = rf"(?:{_TIME_SYMBOL}|(?i:(milli|micro|nano)?seconds?|sekunden|minutes?|hours?|days?))"
_UNIT = (
    r"([-=]++|1|%|°[CF]?|deg ?[CF]?|rpm|[µμ]ε|(?i:volts?|amps?|units?|percent|microstrain)|"
    r"[pnµμumckMG]?"
    r"(m|g|s|h|A|V|W|N|J|K|F|C|Pa|Hz|Ah|Wh|Nm|Ω|[Oo]hm|bar|psi|rad|mol|[lL]))[-^\d²³]*"
)


@dataclass(frozen=True)
class Label:
    """A column's place, and its name and unit as far as the file gives them."""

    index: int
    name: str = ""
    unit: str = ""

    @classmethod
    def parse(cls, index: int, name: str, unit: str = "") -> "Label":
        """Make a label from a cell of the names and a cell of the units."""
        name, unit = (re.sub(r"[\s\0-\x1f\x7f-\x9f]+", " ", text).strip() for text in (name, unit))
        if re.fullmatch(r"-?\d+e-\d+", name):  # a number in a workbook
            name = repr(float(name))
        if bracketed := re.fullmatch(_IN_BRACKETS, unit):
            unit = bracketed[1]
        if not unit.strip("-="):  # no unit, or a rule under the names
            unit = ""
        return cls(index, name, unit)

    @property
    def title(self) -> str:
        """The name and the unit, as a header or an axis shows them."""
        name = self.name or str(self)
        return f"{name} ({self.unit})" if self.unit else name

    def split(self) -> tuple[str, str]:
        """Return the bare name and the unit, whether that has a row of its own or ends the name."""
        if self.unit or not self.name:
            return self.name or str(self), self.unit
        ending = re.fullmatch(rf"(.+?) ?(?:{_IN_BRACKETS}|[/_] ?({_TIME_UNIT}))", self.name)
        return (ending[1], ending[2] or ending[3] or "") if ending else (self.name, "")

    def __str__(self) -> str:
        return f"column {self.index + 1}" + (f" {quote(self.name)}" if self.name else "")


def is_comment(row: Row) -> bool:
    """Tell a comment from a row that opens with a spreadsheet's error, such as #N/A."""
    first = row.cells[0]
    if not re.match(COMMENT, first):
        return False
    if re.fullmatch("##+", first):  # how a spreadsheet shows a value too wide for its column
        return Cell.NUMBER not in row.kinds
    return row.kind(0) != Cell.GAP


def is_units(cells: list[str]) -> bool:
    """Tell whether a row holds units: it opens with one like `ms`, or has nothing else."""
    filled = [cell for cell in cells if cell]
    unit = rf"{_IN_BRACKETS}|{_TIME_UNIT}|{_UNIT}([/·* ]{_UNIT})*"
    if not filled or Cell.NUMBER in map(kind_of, filled[:1]):
        return False
    return bool(re.fullmatch(_TIME_SYMBOL, cells[0].strip("()[]"))) or all(
        re.fullmatch(unit, cell) for cell in filled
    )


def read_header(
    above: list[Row], data: list[Row], columns: list[int], source: Source, line: int | None
) -> list[Label]:
    """Label every column of the data, of which `columns` are known to hold values."""
    widths = [_filled_width(row.cells) for row in data]
    usual = Counter(widths).most_common(1)[0][0]
    rows = {row.line: _names(row, data[0], usual, source) for row in above}
    if line and line not in rows:
        raise UserError(f"--header {line}: {source.place(line)} is empty")
    if line is None:
        line = _find_names(rows, columns)
    if not line:
        if source.delimiter not in (None, SPACES) and above and line is None:
            _check_not_too_short(above[-1], data[0], source)
        _note_skipped(list(rows), source)
        return [Label(index) for index in range(max(widths))]

    below = next((number for number in rows if number > line), None)
    units = rows.pop(below) if below and is_units(rows[below][min(columns, default=0) :]) else []
    names = rows.pop(line)
    _note_skipped(list(rows), source)
    width = max(_filled_width(names), max(columns, default=0) + 1)
    if source.delimiter is None:
        width = max(width, *widths)
    padded = zip(range(width), names + [""] * width, units + [""] * width, strict=False)
    return [Label.parse(*label) for label in padded]


def _filled_width(cells: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def _names(row: Row, data: Row, width: int, source: Source) -> list[str]:
    """Split a row above the data into names: it need not be written the way the data are."""
    cells, text = row.cells, row.text
    if is_comment(row) and not (cells[0] == "#" and len(cells) == width):
        cells, text = [cells[0].lstrip("#/% "), *cells[1:]], text.lstrip("#/% \t")
        if source.delimiter == SPACES and not cells[0]:
            cells = cells[1:]
    if source.delimiter != SPACES and not (len(cells) == 1 and is_comment(row)):
        return cells
    ways = [
        re.split(r"\s{2,}|\t", text.replace('"', "")),
        re.split(r"\s+(?![\s(\[])", text) if '"' not in text else cells,
        cells,
        re.split("[,;]", text),
    ]
    for names in ways:
        if len(names) == width:
            return names
    if data.kinds[:2] == [Cell.DATE, Cell.CLOCK]:  # one name over a date and its clock time
        for names in ways:
            if len(names) == width - 1:
                return [names[0], "", *names[1:]]
    return cells


def _find_names(rows: dict[int, list[str]], columns: list[int]) -> int | None:
    """Return the line of the names: the lowest that spans the data and holds no units."""

    def spans(cells: list[str]) -> bool:
        if not columns or len(cells) <= columns[-1]:
            return not columns
        named = [bool(re.search(r"[^-=_*~:+ ]", cells[column])) for column in columns]
        return 2 * sum(named) >= len(named) and any(named[1:] or named)

    nearest = [line for line in list(rows)[-4:] if spans(rows[line])]
    for upper, lower in zip(nearest[-2::-1], nearest[:0:-1], strict=True):
        if is_units(rows[lower][min(columns, default=0) :]):
            return upper
    return nearest[-1] if nearest else None


def _check_not_too_short(row: Row, data: Row, source: Source) -> None:
    """Refuse a header that is narrower than its data, which decimal commas may have split."""
    names, cells = _filled_width(row.cells), _filled_width(data.cells)
    if 1 < names < cells and not is_comment(row):
        raise UserError(
            f"{source.place(row.line)} names {count(names, 'column')}, but "
            f"{source.place(data.line)} has {cells}; quote any number that holds the delimiter, "
            "or pass --header 0 to read the columns without names"
        )


def _note_skipped(lines: list[int], source: Source) -> None:
    if lines:
        source.notes.append(f"passed over {count(len(lines), 'line')} above the data")
