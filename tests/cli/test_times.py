"""Dates, clock times and rounded times."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drcaputo.cli.reading.spacing import find_spacing

DAY = 86_400


def table(times, delimiter=";"):
    return f"when{delimiter}y\n" + "".join(f"{t}{delimiter}{i}\n" for i, t in enumerate(times))


def shown(recording):
    return recording.shown_times.cast(pa.string()).to_pylist()


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        (["2024-02-28", "2024-03-01"], 2 * DAY),
        (["2024/2/28", "2024/3/1"], 2 * DAY),
        (["28.02.2024", "01.03.2024"], 2 * DAY),
        (["2/28/2024", "3/1/2024"], 2 * DAY),
        (["28/02/2024", "01/03/2024"], 2 * DAY),
        (["28/02/24", "29/02/24"], DAY),
        (["28-Feb-24", "1-Mar-24"], 2 * DAY),
        (["February 28, 2024", "Mar 1, 2024"], 2 * DAY),
        (["1600-02", "1600-03"], 29 * DAY),
        (["2024-01-13T10:00:00", "2024-01-13 10:00:00.000000001"], 1e-9),
        (["13.01.2024", "13.01.2024 0:00:01,25"], 1.25),
        (["1/13/2024 11:59:59 AM", "1/13/2024 12:00:01 PM"], 2),
        (["2024-10-27T02:59:00+02:00", "2024-10-27T02:00:00+01:00"], 60),
        (["2024-01-13T10:00:00Z", "2024-01-13T06:30:01-0330"], 1),
        (["23:59:59.5", "00:00:00"], 0.5),
        (["11:59:00 p.m.", "12:01:00 a.m."], 120),
        (["99:59:59", "100:00:01"], 2),
        (["9:45", "10:00"], 900),
        (["00:59.9", "01:00.1"], 0.2),
    ],
)
def test_moments_are_seconds(read, times, seconds):
    recording = read(table(times))
    assert (recording.times.tolist(), recording.time_unit) == ([0, seconds], "s")


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,y\n13/01/2024,23:59:00,1\n14/01/2024,00:01:00,2\n",
        "y,when\n1,2024-01-13 23:59\n2,2024-01-14 00:01\n",
        "date time y\n2024-01-13 23:59:00 1\n2024-01-14 00:01:00 2\n",
        "when y\n1/13/2024 11:59:00 PM 1\n1/14/2024 12:01:00 AM 2\n",
    ],
)
def test_where_date_and_clock_may_stand(read, text):
    recording = read(text)
    assert shown(recording) == ["2024-01-13 23:59:00", "2024-01-14 00:01:00"]
    assert (recording.step, [label.name for label in recording.labels]) == (120, ["y"])


def test_day_and_month_are_never_guessed(read, refusal):
    text = table(["01/02/2024", "02/02/2024", "03/02/2024"])
    assert all(word in refusal(text) for word in ("line 4", "column 1", "--date-order"))
    assert read(text, date_order="dmy").times.tolist() == [0, DAY, 2 * DAY]
    assert read(text, date_order="mdy").times.tolist() == [0, 31 * DAY, 60 * DAY]


def test_an_ambiguous_date_that_changes_no_number_is_echoed(read):
    times = ["01/02/2024 10:00", "01/02/2024 10:05"]
    recording = read(table(times))
    assert (shown(recording), recording.step) == (times, 300)


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (["2023-02-28", "2023-02-29"], "no date"),
        (["13/01/2024", "01/14/2024"], "no date"),
        (["2024-01-13 10:00Z", "2024-01-13 11:00"], "lacks a time zone"),
        (["2024-01-13 10:00", "11:00"], "lacks a date"),
        (["2024-01-13 10:00", "2024-01-13 25:00"], "no such hour"),
        (["12:59:00", "01:00:00"], "backwards"),
        (["10:00:00", "10:00:00"], "repeats"),
        (["10:00:00", "10:61:00", "10:62:00"], "--time-format"),
    ],
)
def test_faulty_moments(refusal, times, words):
    message = refusal(table(times))
    assert "line 3, column 1" in message
    assert words in message


@pytest.mark.parametrize(
    ("times", "time_format", "seconds"),
    [
        (["00:59", "01:01"], "%M:%S", 2),
        (["13/01/2024 10:00:00:125", "13/01/2024 10:00:00:375"], "%d/%m/%Y %H:%M:%S:%f", 0.25),
        (["2024_059", "2024_061"], "%Y_%j", 2 * DAY),
        (["20240228", "20240301"], "%Y%m%d", 2 * DAY),
        (["45304,5", "45304,5000115741"], "spreadsheet", 1),
    ],
)
def test_time_format(read, times, time_format, seconds):
    recording = read(table(times), time_format=time_format)
    assert (recording.times.tolist(), recording.labels[0].name) == ([0, seconds], "y")


def test_numbers_are_dates_only_under_such_a_name(read):
    assert shown(read("Date,y\n45304,1\n45305,2\n")) == ["2024-01-13", "2024-01-14"]
    assert read("Date,y\n20240131,1\n20240201,2\n").step == DAY
    assert read("Date,y\n45304,1\n45305,2\n", time_format="number").step == 1
    recording = read("t,y\n45304,1\n45305,2\n")
    assert recording.step == 1
    assert "--time-format spreadsheet" in recording.account


def test_times_far_from_zero_keep_their_step(read):
    assert read(table(f"1700000000.{i:03}" for i in range(50))).step == 0.001
    ticks = [str(1_700_000_000_000_000_001 + 10 * i) for i in range(5)]
    recording = read(table(ticks))
    assert (recording.step, shown(recording)) == (10, ticks)


def test_dt_overrules_a_coarse_clock(read):
    recording = read(table(["10:00:00", "10:00:00", "10:00:01"]), time="1", dt=0.5)
    assert (recording.step, shown(recording)[1]) == (0.5, "10:00:00")


def test_rounded_times_are_announced_and_can_be_kept(read):
    text = table(["0.000", "0.333", "0.667", "1.000"])
    assert (read(text).step, "rounded" in read(text).account) == (1 / 3, True)
    assert read(text, exact_times=True).step is None


@given(
    st.sampled_from([3, 7, 30, 60, 128, 44_100]),
    st.integers(30, 3_000),
    st.sampled_from([".6f", ".6g", ".5e"]),
)
def test_the_step_of_printed_times_is_recovered(rate, size, form):
    spacing = find_spacing(np.array([float(format(i / rate, form)) for i in range(size)]))
    last_digit = 1e-6 if form == ".6f" else 1e-5 * size / rate
    assert not spacing.doubtful
    assert abs(spacing.step - 1 / rate) <= last_digit / (size - 1)


def test_single_precision_times_are_even():
    times = np.arange(5_000, dtype=np.float32) * np.float32(0.01)
    assert find_spacing(times.astype(float)).step == 0.01


@pytest.mark.parametrize(
    "times",
    [
        [0, 1, 2, 4, 5, 6],
        [0, 2, 5, 7],
        [0, 0.1, 0.25, 0.3],
        [1, 2, 5, 10, 20, 50],
        [i / 10 for i in range(100) if i != 50],
        [i / 10 + 0.004 * (i == 5_003) for i in range(10_000)],
    ],
)
def test_uneven_times_stay_uneven(read, times):
    recording = read(table(times, ","))
    assert (recording.step, recording.times.tolist()) == (None, times)
    assert "uneven steps" in recording.account


def test_very_coarse_rounding_is_pointed_out(read):
    recording = read(table(f"{i / 75:.2f}" for i in range(100)))
    assert recording.step is None
    assert "--dt 0.0133333333333" in recording.account
