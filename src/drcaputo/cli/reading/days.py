"""From the text of dates to days since 1970, in the one order that fits them all."""

import re
from collections.abc import Callable
from datetime import date, datetime

import numpy as np

from drcaputo.cli.messages import UserError, quote
from drcaputo.cli.options import DateOrder
from drcaputo.cli.reading.blocks import Integers

_EPOCH = date(1970, 1, 1).toordinal()


def read_days(
    dates: list[str], order: DateOrder | None, place: Callable[[int], str], notes: list[str]
) -> tuple[Integers, bool]:
    """Return the day of each date, and whether those are certain or only their differences are."""
    orders = [order] if order else _possible_orders(dates[0])
    readings = {order: [_day(text, order) for text in dates] for order in orders}
    sound = {order: np.array(days) for order, days in readings.items() if None not in days}
    if not sound:
        index = max(days.index(None) for days in readings.values())
        raise UserError(
            f"{place(index)}: {quote(dates[index])} is no date in the order of the others; "
            "--date-order or --time-format says how to read them"
        )
    # With the year first, 01/01/24 and 02/01/24 would be a year apart, which nobody means.
    leaps = np.abs(np.diff(sound.get(DateOrder.YMD, [])))
    if len(sound) > 1 and leaps.size and np.median(leaps) >= 365:
        del sound[DateOrder.YMD]
    (chosen, days), *others = sound.items()
    for other, other_days in others:
        differs = (days - days[0]) != (other_days - other_days[0])
        if differs.any():
            index = int(np.argmax(differs & (days != other_days)))
            raise UserError(
                f"{place(index)}: {quote(dates[index])} could be "
                f"{np.datetime64(int(days[index]), 'D')} (--date-order {chosen}) or "
                f"{np.datetime64(int(other_days[index]), 'D')} (--date-order {other})"
            )
    certain = all((days == other_days).all() for _, other_days in others)
    if certain and order is None and chosen != DateOrder.YMD:
        notes.append(f"dates in the order {chosen}")
    return days, certain


def _possible_orders(text: str) -> list[DateOrder]:
    if re.match(r"\d{4}", text):
        return [DateOrder.YMD]
    if text[0].isalpha():
        return [DateOrder.MDY]
    if re.search(r"[A-Za-z.]", text):  # nobody puts the month first in 01.02.2024
        return [DateOrder.DMY]
    return [DateOrder.DMY, DateOrder.MDY] if re.search(r"\d{4}", text) else list(DateOrder)


def _day(text: str, order: DateOrder) -> int | None:
    parts = re.findall(r"\d+|[A-Za-z]+", text)
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = DateOrder.YMD
    fields = {"d": "1"} | dict(zip(order, parts, strict=False))
    month = "%m" if fields["m"].isdigit() else "%B" if len(fields["m"]) > 4 else "%b"
    year = "%Y" if len(fields["y"]) > 2 else "%y"
    name = fields["m"][:3] if month == "%b" else fields["m"]
    try:
        parsed = datetime.strptime(f"{fields['y']} {name} {fields['d']}", f"{year} {month} %d")
    except ValueError:
        return None
    return parsed.toordinal() - _EPOCH
