"""The limits on a document's size, and the progress of reading a large one."""

import textwrap
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from mpetui.calculator.inputs.number_text import MAX_CELL_CHARACTERS
from mpetui.errors import InputError
from mpetui.readers.formats.sheet import Row

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 150_000_000  # of the parts that are read, so pictures do not count
MAX_XML_ELEMENTS = 1_500_000
MAX_ROWS = 1_000_000  # and one more, for the headings
MAX_COLUMNS = 2_000
MAX_CELLS = 10_000_000
_TICK = 2_000

Progress = Callable[[str, int, int | None], None]  # stage, done, total; may raise `Cancelled`

_Item = TypeVar("_Item")


def no_progress(stage: str, done: int, total: int | None) -> None:
    """The `Progress` of work that nobody watches."""


def watched(
    items: Iterable[_Item], progress: Progress, stage: str = "Reading row", total: int | None = None
) -> Iterator[_Item]:
    """The items, with a report to `progress` now and then: at once too, if the total is known."""
    for count, item in enumerate(items, 0 if total else 1):
        if count % _TICK == 0:
            progress(stage, count, total)
        yield item


def check_size(name: str, line: int, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a sheet that has too many rows, columns or cells by some line."""
    if rows > MAX_ROWS:
        raise InputError(f"More than {MAX_ROWS:,} rows", "Split the file", file=name)
    if columns > MAX_COLUMNS:
        message = f"More than {MAX_COLUMNS:,} columns"
        raise InputError(message, "Delete those not needed", file=name, line=line)
    if cells > MAX_CELLS:
        raise InputError(f"More than {MAX_CELLS:,} cells", "Split the file", file=name)


def text_rows(line: int, text: str, part: str = "") -> Iterator[Row]:
    """A paragraph as a row of one cell, or as several rows if a cell cannot hold it."""
    fits = len(text) <= MAX_CELL_CHARACTERS
    if len(text) > 100 * MAX_CELL_CHARACTERS or fits:  # `bounded` refuses the former
        yield Row(line, [text], 0, part)
    else:
        yield from (Row(line, [each], 0, part) for each in textwrap.wrap(text, MAX_CELL_CHARACTERS))


def bounded(rows: Iterable[Row], name: str, progress: Progress) -> list[Row]:
    """The rows that hold anything, refused as soon as they pass a limit."""
    kept: list[Row] = []
    cells = 0
    for row in (each for each in watched(rows, progress) if any(each.cells)):
        if not any(row.cells[MAX_COLUMNS:]):
            del row.cells[MAX_COLUMNS:]
        cells += len(row.cells)
        check_size(name, row.line, len(kept), len(row.cells), cells)
        if max(map(len, row.cells)) > MAX_CELL_CHARACTERS:
            message = f"A cell has more than {MAX_CELL_CHARACTERS:,} characters"
            raise InputError(message, "Shorten it", file=name, line=row.line)
        kept.append(row)
    return kept
