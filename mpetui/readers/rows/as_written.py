"""A fast path for a table that leaves nothing to interpret. It halves a long import's time."""

from itertools import chain

from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.mode import Mode
from mpetui.errors import InputError
from mpetui.readers.columns.attempt import Attempt
from mpetui.readers.columns.choose import Plan
from mpetui.readers.formats.limits import Progress, watched
from mpetui.readers.rows.blanks import DITTO
from mpetui.readers.rows.raw_row import RawRow


def as_written(plan: Plan, attempt: Attempt, progress: Progress) -> list[tuple[Mode, RawRow]]:
    """A mode and its row for each line of a plain CSV in mpetui's columns, with all units given.

    The list is empty for any other table, and with `--map` or an option such as `--gain`. The
    caller then reads the table in the usual way.
    """
    table, document = attempt.table, attempt.around.document
    names = [column.heading for column in table.columns]
    is_bare = document.delimiter and not (document.loose or document.tables[1:])
    has_options = attempt.options.fill or any(column.meaning.mapped for column in table.columns)
    if not is_bare or has_options or len(COLUMNS.keys() & names) < len(names):
        return []
    if not all(map(_is_plain, set(chain.from_iterable(row.cells for row in table.rows)))):
        return []
    found = []
    for row in watched(table.rows, progress, "Checking row", len(table.rows)):
        if len(row.cells) != len(names):
            return []
        raw = RawRow(table, plan, [row], dict(zip(names, row.cells, strict=True)))
        try:
            mode = Mode.from_cells(raw.cells, raw.units, attempt.mode_id(row))
        except InputError:
            return []
        if mode.assumed_units:
            return []
        found.append((mode, raw))
    return found


def _is_plain(cell: str) -> bool:
    """Whether a cell is ordinary text: not blank, escaped or a ditto mark."""
    return type(cell) is str and cell[:1] not in "'" and cell.lower() not in DITTO
