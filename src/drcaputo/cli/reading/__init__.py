"""From a file as someone saved it to times and signals.

`source` opens the file, and `text`, `workbook` or `arrays` cuts it into blocks of cells. `layout`
finds the table in the first rows, `header` names its columns and `columns` picks among them.
`body` converts the cells with `numbers` and `dates`, and `spacing` decides on the time step.
"""

from drcaputo.cli.reading.recording import Recording, read_recording

__all__ = ["Recording", "read_recording"]
