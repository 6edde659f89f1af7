"""Choosing the time and the signals among the columns."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import chain, dropwhile

from drcaputo.cli.messages import UserError, listing, quote
from drcaputo.cli.options import ReadOptions
from drcaputo.cli.reading.blocks import Row
from drcaputo.cli.reading.cells import MOMENTS, Cell
from drcaputo.cli.reading.header import Label
from drcaputo.cli.reading.layout import Table

_TIME_NAME = r"t|(?i:time|timestamp|date|datetime|zeit|temps|tiempo)"
_COUNTER_NAME = r"(?i)sequence|samples?|index|record|n[or]\.?|#"
_DATE_NAME = r"(?i).*(\b|_)(date|datetime|datum|fecha)(\b|_).*"
_COMPACT_DATE = r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_SERIAL_DATE = r"[34]\d{4}([.,]\d+)?|[34]\d{5,}e-\d+"  # the years 1982 to 2036


@dataclass(frozen=True)
class Selection:
    """The columns to read."""

    time: list[Label]  # none, one, or a date and its clock time
    signals: list[Label]
    time_format: str | None  # "number", "spreadsheet", a strptime format, or None for any date


def select_columns(table: Table, options: ReadOptions, notes: list[str]) -> Selection:
    """Apply the options and the defaults, and note each column that the defaults leave out."""
    kinds = {label: _column_kind(table, label) for label in table.labels}
    # A table may start further right than the first column.
    used = list(dropwhile(lambda label: not label.name and kinds[label] == Cell.GAP, table.labels))
    time = _time_columns(table, kinds, used, options)
    if options.columns:
        named = (_look_up(text, table, "--columns") for text in options.columns)
        signals = list(dict.fromkeys(chain.from_iterable(named)))
    else:
        others = [label for label in used if label not in time]
        signals = [label for label in others if kinds[label] == Cell.NUMBER]
        left_out = listing([str(label) for label in others if kinds[label] != Cell.NUMBER])
        hints = [] if options.time else _other_times(others, kinds)
        if not signals:
            raise UserError("; ".join([_no_signal(time, others, table.sample[0]), *hints]))
        if left_out:
            notes.append(f"left out {left_out} for want of numbers")
        notes += hints
    time_format = options.time_format
    if time and time_format is None and kinds[time[0]] not in MOMENTS:
        time_format = _numeric_format(table, time[0], notes)
        if options.dt is None and re.fullmatch(_COUNTER_NAME, time[0].name):
            notes.append(
                f"if {time[0]} only counts samples, pass --time {time[0].index + 1} --dt STEP"
            )
    return Selection(time, signals, time_format)


def _column_kind(table: Table, label: Label) -> Cell:
    """Judge a column by its first rows. A few words among numbers are faults, to be reported."""
    tally = Counter(row.kind(label.index) for row in table.sample)
    kind = max((Cell.NUMBER, Cell.DATE, Cell.CLOCK), key=tally.__getitem__)
    if tally[kind] and 4 * tally[kind] >= tally[Cell.TEXT]:
        return kind
    return Cell.TEXT if any(row.cell(label.index) for row in table.sample) else Cell.GAP


def _time_columns(
    table: Table, kinds: dict[Label, Cell], used: list[Label], options: ReadOptions
) -> list[Label]:
    if options.time is None and options.dt is not None:
        return []
    time = _look_up(options.time, table, "--time") if options.time else _default_time(kinds, used)
    if len(time) > 2:
        raise UserError("--time takes one column, or two that hold a date and its clock time")
    first, row = time[0], table.sample[0]
    if options.time_format is None and kinds[first] in (Cell.TEXT, Cell.GAP):
        raise UserError(
            f"line {row.line}, {first}: {quote(row.cell(first.index))} is no number, date or clock "
            "time; give the time's column with --time, its form with --time-format, "
            "or a step with --dt"
        )
    neighbours = table.labels[first.index + 1 : first.index + 2]
    is_bare_date = kinds[first] == Cell.DATE and ":" not in row.cell(first.index)
    if len(time) == 1 and is_bare_date and options.time_format is None:
        time += [label for label in neighbours if kinds[label] == Cell.CLOCK]
    return time


def _default_time(kinds: dict[Label, Cell], used: list[Label]) -> list[Label]:
    """Take the first column, unless it is the only one with numbers and another has dates."""
    numeric = [label for label in used if kinds[label] == Cell.NUMBER]
    moments = [label for label in used if kinds[label] in MOMENTS]
    return moments[:1] if moments and numeric == used[:1] else used[:1]


def _look_up(text: str, table: Table, option: str) -> list[Label]:
    """Find the columns in a comma-separated list of names and numbers."""
    if not _candidates(text, table) and "," in text:
        return [label for part in text.split(",") for label in _look_up(part, table, option)]
    found = _candidates(text, table)
    if len(found) > 1:
        choices = listing([str(label) for label in found])
        raise UserError(f"{option}: {quote(text)} could be any of {choices}; give its number")
    if not found:
        choices = listing([str(label) for label in table.labels])
        raise UserError(f"{option}: there is no column {quote(text)}, only {choices}")
    return found


def _candidates(text: str, table: Table) -> list[Label]:
    """Match by the exact name, else in any case and without the unit, else by number from 1."""
    text = " ".join(text.split())
    return (
        [label for label in table.labels if text and text in (label.name, label.title)]
        or [
            label
            for label in table.labels
            if text.casefold() in (label.title.casefold(), label.split()[0].casefold())
        ]
        or [label for label in table.labels if text == str(label.index + 1)]
    )


def _other_times(labels: list[Label], kinds: dict[Label, Cell]) -> list[str]:
    """Point to a column that looks like the time but is not taken for it."""
    return [
        f"if {label} is the time, pass --time {label.index + 1}"
        for label in labels
        if kinds[label] in MOMENTS or re.fullmatch(_TIME_NAME, label.split()[0])
    ][:1]


def _no_signal(time: list[Label], others: list[Label], row: Row) -> str:
    if others:
        cell = quote(row.cell(others[0].index))
        return f"no column holds a signal: line {row.line}, {others[0]} has {cell} for a number"
    return (
        f"there is no signal beside the time in {time[0]}; "
        "if that is the signal, give its time step with --dt"
    )


def _numeric_format(table: Table, label: Label, notes: list[str]) -> str:
    """Recognise dates that are written as numbers, provided that the column's name says so."""
    numbers = [
        row.cell(label.index) for row in table.sample if row.kind(label.index) == Cell.NUMBER
    ]
    for pattern, time_format in ((_COMPACT_DATE, "%Y%m%d"), (_SERIAL_DATE, "spreadsheet")):
        if not label.split()[1] and all(re.fullmatch(pattern, number) for number in numbers):
            if re.fullmatch(_DATE_NAME, label.name):
                notes.append(f"read {label} as {time_format} dates (or pass --time-format number)")
                return time_format
            notes.append(f"if {label} holds dates, pass --time-format {time_format}")
    return "number"
