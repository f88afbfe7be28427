"""Cells that repeat the one above: ditto marks, and the blanks that merged cells leave in text."""

from collections.abc import Iterator

from mpetui.calculator.inputs.bands import radios_in
from mpetui.calculator.inputs.number_text import fold
from mpetui.readers.columns.attempt import Attempt
from mpetui.readers.columns.choose import Plan
from mpetui.readers.formats.sheet import Cell, Row
from mpetui.readers.headings.roles import Rank, Role
from mpetui.readers.questions import Default, key_for, quoted
from mpetui.readers.tables.table import TableColumn

DITTO = {'"', "''", '""', "“", "”", "″", "〃", "ditto", "do.", "same", "same as above", "↑", "^"}


def filled_rows(plan: Plan, attempt: Attempt) -> Iterator[Row]:
    """A table's rows, with each cell that repeats the one above written out."""
    table = attempt.table
    if table.is_export:
        yield from table.rows
        return
    labels = [column for name in ("radio", "mode") for column in plan.texts.get(name, [])]
    labels += table.having(Role.BENCH)
    inputs = _shared_inputs(plan, attempt)
    fillable = [column.number for column in labels + inputs]
    above = None
    for row in table.rows:
        cells = row.cells
        if above and not DITTO.isdisjoint(map(str.lower, cells)):
            row = row._replace(cells=_without_dittos(row, above))
        if len(cells) < len(table.columns) or not all(cells[n] for n in fillable):
            row = _filled(row, above, labels, inputs, plan, attempt)
        yield row
        above = row


def _without_dittos(row: Row, above: Row) -> list[str]:
    return [
        Cell(above.cell(number), merged="above") if fold(cell) in DITTO or cell in DITTO else cell
        for number, cell in enumerate(row.cells)
    ]


def _shared_inputs(plan: Plan, attempt: Attempt) -> list[TableColumn]:
    """The columns of inputs that labs merge over several rows. A duty or a loss is never one."""
    declared = [group for group in plan.powers if group.said.rank >= Rank.TARGET and plan.spare]
    is_conducted = not any(group.said.kind for group in plan.powers)
    groups = [g for g in declared + (plan.gains[:1] if is_conducted else []) if len(g.columns) == 1]
    found = [*plan.frequency, *(group.columns[0] for group in groups)]
    found += [plan.single[role] for role in (Role.TOLERANCE, Role.DISTANCE) if role in plan.single]
    return [column for column in found if column.role not in attempt.options.fill]


def _filled(
    row: Row,
    above: Row | None,
    labels: list[TableColumn],
    inputs: list[TableColumn],
    plan: Plan,
    attempt: Attempt,
) -> Row:
    """A copy of a row whose blank labels and inputs are filled in, where they are shared."""
    cells = row.cells + [""] * (len(attempt.table.columns) - len(row.cells))
    under_merged_label = False
    if above is None:
        for column in labels:
            cells[column.number] = cells[column.number] or _first_filled(column, attempt)
    elif not _names_another_radio(row, above, labels):
        for column in _continued_labels(row, above, labels):
            cells[column.number] = Cell(above.cell(column.number), merged="above")
            under_merged_label = under_merged_label or column.role is Role.MODE
            attempt.remark(row, f"the {column.role} is blank, and is that of the row above")
    for column in inputs if not plan.own or under_merged_label else ():
        source = (above and above.cell(column.number)) or _first_filled(column, attempt)
        if cells[column.number] or not source:
            continue
        safe = column.role is not Role.DISTANCE and above and above.cell(column.number)
        if (under_merged_label and safe) or _is_shared(column, row, attempt):
            cells[column.number] = Cell(source, merged="above")
    return row._replace(cells=cells)


def _continued_labels(row: Row, above: Row, labels: list[TableColumn]) -> Iterator[TableColumn]:
    """The label columns that are blank under a filled cell, up to the first that has a new name."""
    for column in labels:
        cell, cell_above = row.cell(column.number), above.cell(column.number)
        if cell and cell != cell_above and column.role is not Role.BENCH:
            return
        if cell_above and not cell:
            yield column


def _names_another_radio(row: Row, above: Row, labels: list[TableColumn]) -> bool:
    """Whether both rows name radios, and have none in common."""
    here, earlier = (
        {radio for column in labels for radio in radios_in(each.cell(column.number))}
        for each in (row, above)
    )
    return bool(here and earlier and not here & earlier)


def _first_filled(column: TableColumn, attempt: Attempt) -> str:
    """A column's first value; empty unless the table is one that the document draws.

    Text from a PDF has a merged cell's value in its middle row, so the rows above it are blank.
    """
    if not attempt.table.heading_row.table:
        return ""
    return next(filter(None, (row.cell(column.number) for row in attempt.table.rows[:20])), "")


def _is_shared(column: TableColumn, row: Row, attempt: Attempt) -> bool:
    """Whether a blank cell has the value above it, which is put as a question."""
    answers = {"above": "it is that of the row above"}
    if column.role not in (Role.GAIN, Role.FREQUENCY):
        answers["none"] = "the row has none"
    text = f"{quoted(column.name)} is blank under a cell that is not. Does the row share that one?"
    return (
        attempt.ask(f"blank-{key_for(column.name)}", text, answers, Default.HIGHEST, row) == "above"
    )
