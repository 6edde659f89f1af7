"""Opening a file by what it holds, whatever its name says."""

import io
import os
from collections.abc import Iterator
from typing import IO

from drcaputo.cli.messages import UserError
from drcaputo.cli.options import ReadOptions
from drcaputo.cli.progress import Report
from drcaputo.cli.reading.arrays import open_array
from drcaputo.cli.reading.blocks import Source
from drcaputo.cli.reading.text import open_text

CHUNK_BYTES = 1 << 21
_ZIP, _NPY = b"PK\x03\x04", b"\x93NUMPY"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it, or pipe `gzip -dc FILE` in and give - as the file",
}


def open_source(stream: IO[bytes], options: ReadOptions, report: Report) -> Source:
    """Open text, a workbook or an array."""
    start = stream.read(CHUNK_BYTES)
    if not start:
        raise UserError("the file is empty")
    for signature, what in _UNREADABLE.items():
        if start.startswith(signature):
            raise UserError(f"this file is {what}")
    if start.startswith(_ZIP):
        from drcaputo.cli.reading.workbook import open_workbook

        return open_workbook(_rewound(stream, start), options.sheet, report)
    if options.sheet is not None:
        raise UserError("--sheet is for workbooks, and this file is none")
    if start.startswith(_NPY):
        return open_array(_rewound(stream, start), report)
    return open_text(start, _chunks(stream, report), options)


def _rewound(stream: IO[bytes], start: bytes) -> IO[bytes]:
    if not stream.seekable():
        return io.BytesIO(start + stream.read())
    stream.seek(-len(start), os.SEEK_CUR)
    return stream


def _chunks(stream: IO[bytes], report: Report) -> Iterator[bytes]:
    size = 0
    if stream.seekable():
        position = stream.tell()
        size = stream.seek(0, os.SEEK_END)
        stream.seek(position)
    while chunk := stream.read(CHUNK_BYTES):
        if size:
            report(stream.tell() / size)
        yield chunk
