"""Tables on their side, with one quantity on each row and one mode in each column."""

from collections.abc import Mapping
from itertools import groupby

from mpetui.calculator.inputs.number_text import clean, fold
from mpetui.readers.formats.markup import without_markup
from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.sheet import Row, is_nothing, marks
from mpetui.readers.headings.meaning import meaning
from mpetui.readers.headings.roles import INPUT_ROLES, Role
from mpetui.readers.headings.units import is_unit
from mpetui.readers.tables.heading_rows import meaning_of
from mpetui.readers.tables.table import Table, TableColumn

_MOST_QUANTITIES = 60


def transposed_tables(
    file: str, rows: list[Row], mapping: Mapping[str, str]
) -> tuple[list[Table], list[Row]]:
    """The tables that lie on their side, turned upright, and the rows that are left."""
    tables: list[Table] = []
    left: list[Row] = []
    between: list[Row] = []  # the rows below one table, and above the next
    for _, run in groupby(rows, lambda row: (len(row.cells) > 1 and any(row.cells[1:]), row.table)):
        block = list(run)
        if len(block) <= _MOST_QUANTITIES and (table := _upright(file, block, mapping)):
            table.above, between = between, table.below
            tables.append(table)
        else:
            left += block
            between += block
    return tables, left


def _label_and_values(cells: list[str]) -> tuple[str, list[str]]:
    """A row's label and its values. A unit in a cell of its own joins the label."""
    label, *rest = cells[:1] + [
        cell for cell in cells[1:] if marks(cell).merged != "left" or is_measure(cell)
    ]
    units = [cell for cell in rest if is_unit(fold(cell).strip("()[]"))]
    label = clean(without_markup(label)).rstrip(": ")
    values = [cell for cell in rest if cell and cell not in units and cell not in (":", "=")]
    return f"{label} ({units[0].strip('()[]')})" if units else label, values


def _upright(file: str, block: list[Row], mapping: Mapping[str, str]) -> Table | None:
    """The table that a block of rows makes when turned; None if it is not one on its side."""
    if len(block[0].cells) < 2:
        return None
    has_symbols = all(len(row.cells[0]) < 4 and not is_measure(row.cell(1)) for row in block)
    pairs = [_label_and_values(row.cells[has_symbols:]) for row in block]
    roles = [meaning(label).role if any(map(is_measure, v)) else None for label, v in pairs]
    if Role.POWER not in roles or len(set(roles) & set(INPUT_ROLES)) < 2:
        return None
    power = block[roles.index(Role.POWER)]
    width = len(pairs[roles.index(Role.POWER)][1])
    bands = pairs[roles.index(Role.FREQUENCY)][1] if Role.FREQUENCY in roles else []
    is_one_mode = sum(map(is_measure, bands)) < 2
    if width < 2 or (is_one_mode and _restates_itself(pairs[roles.index(Role.POWER)][1])):
        return None  # a list of `name: value`, which is read as text
    if roles[0] is None and not meaning(pairs[0][0]).role:
        names = [name for name in pairs[0][1] if fold(name) not in ("unit", "units")]
        pairs[0] = ("Mode", names[-width:])
    columns = [
        TableColumn(number, label, meaning_of(label, number, mapping), row)
        for number, ((label, _), row) in enumerate(zip(pairs, block, strict=True))
    ]
    # A lone value serves all modes. Too few or too many are joined by "or", for every mode.
    modes = [
        power._replace(cells=[v[n] if len(v) == width else " or ".join(v) for _, v in pairs])
        for n in range(width)
    ]
    return Table(file, block[0], columns, [], modes)


def _restates_itself(values: list[str]) -> bool:
    """Whether values differ in unit, as `20 dBm | 100 mW` do, and so are not of two modes."""
    units = {fold(value).lstrip("-+0123456789.,± ") for value in values if not is_nothing(value)}
    return len(units) > 1
