"""Decimal commas and thousands marks, settled from a whole column."""

from mpetui.calculator.inputs.number_text import (
    decimal_marks,
    doubt_about,
    doubtful_number,
    fold,
    plain_numbers,
)
from mpetui.errors import InputError
from mpetui.readers.formats.sheet import Cell, marks
from mpetui.readers.headings.roles import INPUT_ROLES, RESULT_ROLES, Role
from mpetui.readers.import_log import ImportLog
from mpetui.readers.tables.table import Table, TableColumn

_MARK_NAMES = {".": "point", ",": "comma"}


def settle_decimals(table: Table, delimiter: str, log: ImportLog) -> None:
    """Rewrite the table's numbers plainly. A cell that stays in doubt is given a fault."""
    columns = table.having(*INPUT_ROLES, *RESULT_ROLES, Role.MEASURED_AT, Role.LENGTH)
    if delimiter != ";" and not any("," in "".join(row.cells) for row in table.rows):
        return
    texts = {
        number: {cell for row in table.rows if not marks(cell := row.cell(number)).exact}
        for number, *_ in columns
    }
    in_columns = {number: decimal_marks(map(fold, each)) for number, each in texts.items()}
    in_table: set[str] = set().union(*in_columns.values())
    for column in columns:
        for row in table.rows:
            cell = row.cell(column.number)
            if ("," in cell or "." in cell) and not marks(cell).exact:
                try:
                    mark = _mark(fold(cell), column, in_columns[column.number], in_table, log)
                    plain, fault = plain_numbers(fold(cell), mark), ""
                except InputError as error:
                    plain, fault = cell, error.problems[0].advice.removesuffix(".")
                if plain != fold(cell) or fault:
                    was = marks(cell)
                    row.cells[column.number] = Cell(
                        plain, exact=not fault, fault=fault, merged=was.merged, hidden=was.hidden
                    )


def _mark(
    text: str, column: TableColumn, in_column: set[str], in_table: set[str], log: ImportLog
) -> str:
    """The decimal mark of a cell's text: a point or a comma.

    A number such as `1,250` is settled by the marks that are certain `in_column` or `in_table`.
    Raises `InputError` if they do not settle it.
    """
    in_db = column.role in (Role.GAIN, Role.TOLERANCE, Role.LOSS, Role.DUTY)
    in_cell = decimal_marks([text])
    doubtful = doubtful_number(text, "dB" if in_db else column.meaning.unit)
    if in_cell == {","}:
        log.notes.append("Decimal commas were read as decimal points.")
    if len(in_cell) == 1:
        return next(iter(in_cell))
    mark = "," if "," in (doubtful or text) else "."
    if doubtful is None:
        return mark
    if in_column == {mark} or (not in_column and in_table == {mark}):
        return mark
    evidence = in_column or in_table
    # Only for a frequency or a power may other columns show that 1,250 means 1250.
    if len(evidence) == 1 and (in_column or column.role in (Role.FREQUENCY, Role.POWER)):
        subject = f"{column.name}: the {_MARK_NAMES[mark]} before three digits"
        (log.notes if in_column else log.warnings).append(
            f"{subject} was read as a thousands mark."
        )
        return next(iter(evidence))
    raise doubt_about(doubtful)
