"""A table of a document: its columns, its rows of data, and the text around it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any, NamedTuple

from mpetui.calculator.inputs.number_text import fold
from mpetui.errors import Problem
from mpetui.readers.formats.sheet import Row, is_nothing
from mpetui.readers.headings.roles import Meaning, Role
from mpetui.readers.questions import digest

SAMPLED_ROWS = 60
# Headings that the CSV of every version has.
_EXPORTED = {"Radio", "MIMO", "Power type", "Low frequency (MHz)", "Environment", "Reflection"}


class TableColumn(NamedTuple):
    """A column's heading and what it means.

    `number` counts from 0. For a transposed table, or one made of sentences, `source` is the row of
    the document that the column came from.
    """

    number: int
    heading: str
    meaning: Meaning
    source: Row | None = None

    @property
    def name(self) -> str:
        return self.heading or f"#{self.number + 1}"

    @property
    def role(self) -> Role:
        return self.meaning.role

    def read_as(self, role: Role, **changes: Any) -> "TableColumn":
        """A copy of the column with another role, and any other changes to its meaning."""
        return self._replace(meaning=replace(self.meaning, role=role, **changes))


@dataclass(eq=False)
class Table:
    """A table's columns and rows of data, with the lines of text `above` and `below` it.

    `prose` marks a table that was made of sentences. `is_export` marks one that mpetui wrote, where
    a blank is blank on purpose and no note adds anything.
    """

    file: str
    heading_row: Row
    columns: list[TableColumn]
    above: list[Row]
    rows: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    prose: bool = False
    is_export: bool = False

    def __post_init__(self) -> None:
        self.is_export |= {c.heading for c in self.columns} >= _EXPORTED

    def having(self, *roles: Role) -> list[TableColumn]:
        """The columns that have any of these roles."""
        return [column for column in self.columns if column.meaning.role in roles]

    def sample(self, column: TableColumn) -> list[str]:
        """The cells of a column's first rows that hold anything, normalised by `fold`."""
        cells = (row.cell(column.number) for row in self.rows[:SAMPLED_ROWS])
        return [fold(cell) for cell in cells if not is_nothing(cell)]

    @cached_property
    def unit_columns(self) -> set[int]:
        """The numbers of the columns that hold the unit of the one before."""
        return {column.number for column in self.having(Role.UNIT)}

    @cached_property
    def template(self) -> str:
        """A digest of the headings, under which answers are remembered for similar files."""
        return digest("|".join(column.heading for column in self.columns), 16)

    def problem(self, message: str, remedy: str, row: Row | None = None) -> Problem:
        """A problem of one row, or else of the whole table."""
        row = row or self.heading_row
        return Problem(message, remedy, place(self.file, row), row.line)


def place(file: str, row: Row) -> str:
    """The file, and the page, sheet or table that the row's line counts within."""
    return f"{file}, {row.part}" if row.part else file


def where(file: str, row: Row) -> str:
    """A row's place as a question gives it: without the folder, since the file may be moved."""
    return f"{place(PurePath(file).name, row)}, line {row.line}"
