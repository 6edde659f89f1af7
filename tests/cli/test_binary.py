"""Workbooks and arrays."""

import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
import pytest

from drcaputo.cli.reading import limits

ROWS = [["t", "y"], [0, 1.234], [0.5, -2e-30], [1, 7]]


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def rewritten(content, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(stream, "w") as after:
        assert any(old in before.read(name) for name in before.namelist())
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return stream.getvalue()


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        workbook(data=ROWS),
        workbook(notes=[["Tested in 2024"], ["Gain", 10]], data=ROWS),
        workbook(data=[["Title"], [], *([None, *row] for row in ROWS)]),
        workbook(data=[*ROWS[:2], ["0,5", -2e-30], [], ["1", 7, None, "a remark"]]),
        rewritten(workbook(data=ROWS), b'ref="A1:B4"', b'ref="A1:B2"'),
    ],
    ids=["plain", "notes first", "title and margin", "text cells", "wrong stated size"],
)
def test_workbooks(read, content):
    recording = read(content)
    assert (recording.step, recording.signals.tolist()) == (0.5, [[1.234, -2e-30, 7]])
    assert recording.labels[0].name == "y"


@pytest.mark.parametrize(
    "times",
    [
        [dt.datetime(2024, 1, 13, 23, 59, 59), dt.datetime(2024, 1, 14, 0, 0, 0, 500_000)],
        [dt.time(10, 0, 0), dt.time(10, 0, 1, 500_000)],
        [dt.timedelta(seconds=86_399), dt.timedelta(seconds=86_400.5)],
    ],
)
def test_times_in_workbooks(read, times):
    assert read(workbook(data=[[time, 1] for time in times])).step == 1.5


def test_sheets(read, refusal):
    content = workbook(first=ROWS, second=[[0, 5], [1, 6]])
    assert "sheet 'first' of 2" in read(content).account
    assert read(content, sheet="Second").signals.tolist() == [[5, 6]]
    assert "only 'first', 'second'" in refusal(content, sheet="3")


def test_faulty_workbooks(refusal):
    assert "row 5, column 2 'y'" in refusal(workbook(data=[*ROWS, [2, "#DIV/0!"]]))
    assert "row 5, column 2 'y'" in refusal(workbook(data=[*ROWS, [2, True]]))
    assert "not a readable" in refusal(workbook(data=ROWS)[:-100])
    assert "not a readable" in refusal(rewritten(workbook(data=ROWS), b"</sheetData>", b"<"))


def test_workbook_limits(refusal, monkeypatch):
    content = workbook(data=ROWS)
    assert "1,048,576 rows" in refusal(rewritten(content, b'<row r="4"', b'<row r="999999999"'))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000)
    assert "the workbook unpacks to" in refusal(content)


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "i2"])
def test_arrays_lose_no_bit(read, dtype):
    array = np.c_[np.arange(50), 100 * np.random.default_rng(0).normal(size=(50, 2))].astype(dtype)
    assert np.array_equal(read(npy(np.asfortranarray(array))).signals, array.T[1:])
    assert np.array_equal(read(npy(array[:, 1]), dt=1).signals, array.T[1:2])


def test_named_fields(read):
    array = np.array([("2024-01-13", 1), ("2024-01-14", 2)], [("day", "M8[D]"), ("level", "f8")])
    recording = read(npy(array), columns=["level"])
    assert (recording.step, recording.signals.tolist()) == (86_400, [[1, 2]])


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (np.array([[0, np.nan], [1, 2], [2, 3]]), "row 1, column 2"),
        (np.array([[np.nan, np.nan], [1, 2], [2, 3]]), "row 1, column 1"),
        (np.array([[0, 1], [1, 2], [np.nan, np.nan]]), "row 3, column 1"),
        (np.arange(20.0).reshape(2, 10), "transpose"),
        (np.zeros((2, 2, 2)), "shape"),
        (np.zeros((3, 2), complex), "not real numbers"),
        (np.array([{}, {}]), "not a readable"),
        (np.arange(5.0), "--dt"),
    ],
)
def test_faulty_arrays(refusal, array, words):
    assert words in refusal(npy(array))
