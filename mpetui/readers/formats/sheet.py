"""Rows of cells, whatever file they came from."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from mpetui.calculator.inputs.number_text import fold

NOTHING = {"", "-", "--", "---", "–", "—", "−", "/", "\\", "n/a", "na", "n.a.", "none"}
_NUMERIC = re.compile(r"[-+±<>≤≥(~ ]*+(?:[.,]?[0-9]|(?:nan|inf|infinity)\b|#[a-z/0]+[!?])")


class Marks(NamedTuple):
    """What a workbook or a table of a document tells of a cell, beyond its text."""

    exact: bool = False  # it is a stored number, so its point is a decimal point
    merged: str = ""  # it repeats the cell "above" it or to its "left"
    fault: str = ""  # why it cannot be used as an input
    hidden: bool = False
    unclear: str = ""  # a number format that was not understood, and may show something else


_UNMARKED = Marks()


class Cell(str):
    """A text with `Marks`. One that is made from another `Cell` keeps those that are not given."""

    __slots__ = ("marks",)
    marks: Marks

    def __new__(cls, text: str, **changes: Any) -> Self:
        cell = super().__new__(cls, text)
        cell.marks = marks(text)._replace(**changes)
        return cell


def marks(cell: str) -> Marks:
    return cell.marks if isinstance(cell, Cell) else _UNMARKED


def is_nothing(cell: str) -> bool:
    """Whether a cell that should hold a number is blank, or says that it is."""
    return len(cell) < 5 and cell.lower() in NOTHING


def starts_with_number(cell: str) -> bool:
    return cell[:1].isdigit() or bool(cell and _NUMERIC.match(fold(cell[:40])))


class Row(NamedTuple):
    """One row of cells, or one line of text.

    `table` numbers the tables of a document; the text between them has 0. `part` is what `line`
    counts within, such as `page 2` or `table 1`, if not the whole sheet.
    """

    line: int
    cells: list[str]
    table: int = 0
    part: str = ""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def position(self) -> tuple[str, int]:
        """The part and the line, which stay the same in any copy of the row."""
        return self.part, self.line

    @property
    def filled(self) -> list[str]:
        """The cells that are neither empty nor repeats of a merged cell."""
        return [cell for cell in self.cells if cell and not marks(cell).merged]


class Gap(NamedTuple):
    """A part of a document that could not be read. It `blocks` a pass if it may hold inputs."""

    part: str
    text: str
    blocks: bool


class Sheet(NamedTuple):
    """The rows of a file or worksheet. `delimiter` is set for delimited text.

    `asides` are comments and the like, which a person sees but no table holds.
    """

    name: str
    rows: list[Row]
    delimiter: str = ""
    hidden: bool = False
    asides: Sequence[Row] = ()
    gaps: Sequence[Gap] = ()
