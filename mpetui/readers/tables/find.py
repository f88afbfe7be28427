"""Finding the tables among a document's rows, between its titles, notes and repeated headings."""

import re
from collections.abc import Iterator, Mapping

from mpetui.calculator.inputs.bands import radios_in
from mpetui.calculator.inputs.number_text import fold
from mpetui.readers.formats.markup import without_markup
from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.sheet import Cell, Row, is_nothing, marks, starts_with_number
from mpetui.readers.headings.meaning import is_heading_word, meaning
from mpetui.readers.headings.roles import INPUT_ROLES, RESULT_ROLES, Role
from mpetui.readers.headings.units import is_unit
from mpetui.readers.notes.details import settings
from mpetui.readers.notes.facts import facts
from mpetui.readers.notes.sentences import sentences
from mpetui.readers.tables.heading_rows import headed_columns, meaning_of
from mpetui.readers.tables.table import Table, TableColumn

_MOST_HEADING_LINES = 5
_MOST_LINES_OF_MARGINS = 14
_PLAINLY_DATA = re.compile(r"-?[0-9][-0-9./ ]*+[A-Za-z%]{0,3}").fullmatch
_LEGEND = re.compile(r"\w{1,4} = [A-Za-z]{3,} [a-z]").match  # as in "P = Power fed to it"
_DATE = re.compile(r"\d{4}-\d\d-\d\d\b|\d\d?[./]\d\d?[./]\d{4}$").match
_UNITS = ("unit", "units")


def find_tables(
    file: str, rows: list[Row], mapping: Mapping[str, str]
) -> tuple[list[Table], list[Row]]:
    """The tables among a document's rows, and the rows that are neither data nor headings.

    `mapping` is the user's `--map`, from a heading to what its column means.
    """
    tables: list[Table] = []
    loose: list[Row] = []
    pending: list[Row] = []  # the lines since the last row of data
    table: Table | None = None
    numbers: list[int] = []
    position = 0
    while position < len(rows):
        row = rows[position]
        if _is_one_title(row):
            row = row._replace(cells=row.cells[:1], table=0)
        table = _open_table(table, tables, row, pending)
        if table and _is_data(table, row, pending, numbers):
            if pending:
                table = _after_text(table, pending, tables)
                loose, pending = loose + pending, []
            table.rows += _unstacked(row, numbers) if "\n" in "".join(row.cells) else [row]
        elif table and not pending and fold(row.cell(0)) in _UNITS:
            _add_units(table, row, mapping)
        elif span := _heading_span(rows, position, len(pending), mapping, table is None):
            above = pending[: len(pending) - (position - span[0])]
            columns = headed_columns(rows[span[0] : span[1] + 1], above, mapping)
            repeats = table is not None and not above and columns == table.columns
            if not repeats:
                table = Table(file, row, columns, above)
                _append(tables, table)
            loose, pending, position = loose + above, [], span[1]
            numbers = _number_columns(columns)
        else:
            pending.append(row)
        position += 1
    if tables:
        tables[-1].below += pending
    return [table for table in tables if table.rows], loose + pending


def _number_columns(columns: list[TableColumn]) -> list[int]:
    """The columns that show a row to be data: those of inputs, or else those of ratios."""
    inputs = [column.number for column in columns if column.role in (*INPUT_ROLES, Role.TOTAL)]
    return inputs or [column.number for column in columns if column.role is Role.RATIO]


def _open_table(
    table: Table | None, tables: list[Table], row: Row, pending: list[Row]
) -> Table | None:
    """The table that a row may belong to: the current one, or the last one after a page break."""
    if table:
        return None if _leaves(table, row) else table
    return tables[-1] if tables and _resumes(tables[-1], row, pending) else None


def _is_data(table: Table, row: Row, pending: list[Row], numbers: list[int]) -> bool:
    """Whether a row is data of the table. `numbers` lists the columns that should hold numbers."""
    if table.heading_row.table and not row.table:
        return False  # a line of text outside the table's grid
    if pending and 2 * len(row.cells) <= len(table.columns):
        return False  # after some text, a far narrower row is another table's
    return _has_number(row, numbers) or _is_wordy_data(table, row, pending)


def _is_one_title(row: Row) -> bool:
    """Whether every cell has the same words, as where a title was merged across a table."""
    cells = row.cells
    is_repeated = len(cells) > 2 and cells[0] == cells[1] and len(set(cells)) == 1
    return is_repeated and not _PLAINLY_DATA(cells[0])


def _add_units(table: Table, row: Row, mapping: Mapping[str, str]) -> None:
    """Add to each heading of the table the unit that a row labelled `Unit` gives for it."""
    for number, heading, *_ in table.columns:
        if is_unit(fold(row.cell(number))):
            heading = f"{heading} ({row.cell(number)})"
            table.columns[number] = TableColumn(
                number, heading, meaning_of(heading, number, mapping)
            )


def _append(tables: list[Table], table: Table) -> None:
    """Add a table to the list. The text above it is also the text below the one before."""
    if tables:
        tables[-1].below += table.above
    tables.append(table)


def _after_text(table: Table, text: list[Row], tables: list[Table]) -> Table:
    """The table that takes the rows of data after some lines of text.

    Text that names a radio or states a fact, such as the title `5 GHz WLAN`, starts another table
    with the same headings, which is added to `tables`. Other text is kept as a note.
    """
    if not any(radios_in(" ".join(row.filled)) or facts(sentences([row])) for row in text):
        table.below += text
    elif not table.rows:
        table.above += text
    else:
        table = Table(table.file, table.heading_row, table.columns, text)
        _append(tables, table)
    return table


def _leaves(table: Table, row: Row) -> bool:
    """Whether a row in another table or sheet has a width that ends this table."""
    headings = table.heading_row
    if row.table == headings.table and row.part == headings.part:
        return False
    if not row.table and not headings.table:
        return len(row.cells) > len(headings.cells)  # a worksheet's row ends at its last value
    return bool(row.table) and len(row.cells) != len(headings.cells)


def _resumes(table: Table, row: Row, between: list[Row]) -> bool:
    """Whether a table goes on at the top of the next page, after a footer and a header."""
    last = (table.rows or [table.heading_row])[-1]
    is_alike = bool(row.table) and len(row.cells) == len(table.columns)
    return is_alike and row.part != last.part and len(between) <= _MOST_LINES_OF_MARGINS


def _has_number(row: Row, numbers: list[int]) -> bool:
    """Whether a row has a value in one of the columns `numbers`, and is no note or heading."""
    cells = row.cells
    plain = [n for n in numbers[:2] if n < len(cells) and _PLAINLY_DATA(cells[n])]
    if len(plain) == 2 and not marks(cells[plain[1]]).merged:
        return True  # nearly every row, so it is decided first and cheaply
    found = [n for n in numbers if n < len(cells) and starts_with_number(cells[n])]
    found = [n for n in found if not _DATE(cells[n])]
    if len(row.filled) == 1:
        # A lone "1. All powers are peak" is a note, though it sits in a column of numbers.
        return any(is_measure(cells[n]) and not marks(cells[n]).merged for n in found)
    if not found or _is_labelled_value(row, found) or _is_row_of_units(row):
        return False
    return not _repeats_headings(cells, numbers)


def _repeats_headings(cells: list[str], numbers: list[int]) -> bool:
    """Whether several of the columns `numbers` hold a heading, such as `2.4 GHz power (dBm)`."""
    wordy = (cells[n] for n in numbers if n < len(cells) and not is_measure(cells[n]))
    return sum(bool(meaning(cell).units) for cell in wordy) > 1


def _is_row_of_units(row: Row) -> bool:
    """Whether every cell is in brackets, as units are even when they are garbled."""
    return all(cell.startswith("(") and cell.endswith(")") for cell in row.filled)


def _is_labelled_value(row: Row, found: list[int]) -> bool:
    """Whether a row is a note such as `Distance (cm) | 20`, under a heading by chance."""
    label = row.filled[0] if row.filled else ""
    if len(row.filled) > 3 or len(found) > 1 or starts_with_number(label):
        return False
    return meaning(label).role in RESULT_ROLES or _states_something(row)


def _states_something(row: Row) -> bool:
    """Whether a row, read as text, gives a gain, a power or a labelled quantity."""
    return any(
        (fact.labelled and meaning(fact.label).role) or fact.role in (Role.GAIN, Role.POWER)
        for fact in facts(sentences([row]))
    )


def _is_wordy_data(table: Table, row: Row, pending: list[Row]) -> bool:
    """Whether a row is data with words in place of numbers, as `WLAN, b, TBD, TBD` is.

    Such a row must be refused, and not passed over as a note.
    """
    powers = [row.cell(column.number) for column in table.having(Role.POWER)]
    if len(row.filled) < 2 or not any(not is_nothing(p) and not marks(p).merged for p in powers):
        return False
    if fold(row.cell(0)) in _UNITS or any(meaning(cell).role is Role.GAIN for cell in powers):
        return False
    if _states_something(row) or _is_row_of_units(row) or len(_roles(row, {})) > 1:
        return False
    follows = not pending and row.line <= (table.rows or [table.heading_row])[-1].line + 3
    is_sentence = max(len(cell.split()) for cell in row.filled) > 6
    return not is_sentence and (follows or 2 * len(row.filled) > len(table.columns))


def _unstacked(row: Row, numbers: list[int]) -> Iterator[Row]:
    """The rows that a row stands for: one for each line, if its cells stack several numbers."""
    stacks = [cell.split("\n") for cell in row.cells]
    heights = {
        len(stacks[n])
        for n in numbers
        if n < len(stacks) and len(stacks[n]) > 1 and all(map(_is_complete_number, stacks[n]))
    }
    if len(heights) != 1:
        yield row
        return
    [height] = heights
    for level in range(height):
        cells = [
            stack[level] if len(stack) == height else Cell(cell, merged="above") if level else cell
            for cell, stack in zip(row.cells, stacks, strict=True)
        ]
        yield row._replace(cells=cells)


def _is_complete_number(text: str) -> bool:
    """Whether a line is a value, and not half a wrapped range or a repeat in brackets."""
    return is_measure(text) and not re.search(r"(?:[-~–±/]|to|[~–] ?\d)$|^[~(±/]", text.strip())


def _roles(row: Row, mapping: Mapping[str, str]) -> set[Role]:
    """The roles that a row's cells would have as headings; none if it holds a number."""
    if len(row.filled) < 2 or any(map(is_measure, row.cells)):
        return set()
    named = {key: target for key, target in mapping.items() if not key.startswith("#")}
    short = (cell for cell in row.cells if len(cell.split()) < 16 and not _LEGEND(cell))
    cells = map(without_markup, short)
    return {meaning_of(cell, 0, named).role for cell in cells if cell} - {Role.NONE}


def _heading_span(
    rows: list[Row], position: int, spare: int, mapping: Mapping[str, str], first: bool
) -> tuple[int, int] | None:
    """The first and last index of the heading rows around `position`; None if it is not one.

    At most `spare` rows above it may join the headings. `first` says that no table is open.
    """
    row = rows[position]
    if not _is_heading_row(rows, position, mapping, first):
        return None
    start = end = position
    while position - start < min(spare, _MOST_HEADING_LINES) and _joins(rows[start - 1], row):
        start -= 1
    while end + 1 < len(rows) and end - start < _MOST_HEADING_LINES and _joins(rows[end + 1], row):
        end += 1
    return start, end


def _is_heading_row(
    rows: list[Row], position: int, mapping: Mapping[str, str], first: bool
) -> bool:
    """Whether the row at `position` holds headings. `first` says that no table is open."""
    row = rows[position]
    following = rows[position + 1] if position + 1 < len(rows) else Row(0, [])
    roles = _roles(row, mapping)
    names_numbers = len(roles) > 1 and roles & {*INPUT_ROLES, *RESULT_ROLES}
    # Headings that mean nothing still head a table, so that the user can be asked to map them.
    opens_data = (
        (first or bool(roles))
        and row.table == following.table
        and not any(map(is_measure, row.cells))
        and 2 * len(row.filled) > len(following.filled) > 1
        and sum(map(is_measure, following.cells)) > 1
    )
    lists_gains = bool(roles) and any(
        meaning(cell).role is Role.GAIN and is_measure(following.cell(number))
        for number, cell in enumerate(row.cells[1:], 1)
    )
    if not (names_numbers or opens_data or lists_gains):
        return False
    return opens_data or len(row.filled) > 4 or not _states_something(row)


def _joins(row: Row, anchor: Row) -> bool:
    """Whether a neighbouring row is a further line of the headings, not a title or a note."""
    filled = row.filled
    if row.table != anchor.table or row.part != anchor.part or not filled:
        return False
    if any(map(is_measure, row.cells)) or (_is_one_title(row) and re.search(r"\d", filled[0])):
        return False
    left = next(n for n, cell in enumerate(anchor.cells) if cell)
    if len(filled) == 1 and row.cells.index(filled[0]) <= left:
        return False
    if all(": " in cell for cell in filled) or (len(filled) == 2 and len(filled[1].split()) > 8):
        return False
    if filled[0].endswith(":") or (len(filled) <= 4 and _states_something(row)):
        return False
    if len(filled) == 2 and dict(settings(sentences([row]))).keys() - {Role.MODE}:
        return False
    texts = [without_markup(cell) for cell in filled if not is_nothing(cell)]
    return 2 * sum(map(is_heading_word, texts)) > len(texts)
