"""The text of a mode or a reading, gathered from the columns of its row."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from mpetui.calculator.inputs.number_text import fold
from mpetui.calculator.inputs.quantities import Mimo
from mpetui.errors import Problem
from mpetui.readers.columns.attempt import Attempt
from mpetui.readers.columns.cells import is_bare, number_in
from mpetui.readers.columns.chains import Group
from mpetui.readers.columns.choose import PER_MODE, Plan
from mpetui.readers.formats.markup import without_markup
from mpetui.readers.formats.sheet import Cell, Row, is_nothing, marks
from mpetui.readers.headings.roles import Kind, Role
from mpetui.readers.tables.table import Table, TableColumn, place

_ESCAPED = re.compile(r"'+[=+\-@]")
_CORRELATED = re.compile(r"y(es)?|on|true|enabled|correlated|cdd|beam-?forming|(tx)?bf|x|✓")
_UNCORRELATED = re.compile(r"no?|off|false|disabled|siso|mimo|sdm|stbc|[1-8] ?(tx|x ?[1-8])")


@dataclass(slots=True)
class RawRow:
    """The text of one mode or reading, with the rows and columns that it came from.

    `inherited` names the cells that repeat a merged one. `faulty` holds the problem of each cell
    that could not be read.
    """

    table: Table
    plan: Plan
    rows: list[Row]
    cells: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    power: Group | None = None
    gain: Group | None = None
    inherited: set[str] = field(default_factory=set)
    faulty: dict[str, Problem] = field(default_factory=dict)

    @property
    def row(self) -> Row:
        return self.rows[0]

    def supply(self, name: str, text: str) -> None:
        """Give a blank cell some text that has its own unit."""
        if not self.cells.get(name):
            self.cells[name], self.units[name] = text, ""

    def columns(self, name: str) -> Sequence[TableColumn]:
        """The table's columns that one input comes from, such as "power" or "frequency"."""
        plan = self.plan
        groups = {"power": [self.power, *plan.powers], "gain": [self.gain, *plan.gains]}
        if group := next(filter(None, groups.get(name, ())), None):
            return group.columns
        found = plan.frequency if name == "frequency" else plan.texts.get(name, [])
        return found or [column for role, column in plan.single.items() if role == name]

    def heading(self, name: str) -> str:
        return " / ".join(column.name for column in self.columns(name)) or name

    def refuse(self, name: str, problem: Problem, attempt: Attempt) -> None:
        """Mark one input as unreadable, and log the problem."""
        self.faulty.setdefault(name, problem)
        attempt.log.problems.append(problem)

    def problem(self, name: str, message: str, remedy: str = "") -> Problem:
        file, value = place(self.table.file, self.row), self.cells.get(name, "")
        return Problem(message, remedy, file, self.row.line, self.heading(name), value)


def raw_row(plan: Plan, row: Row, attempt: Attempt) -> RawRow:
    """The cells and units of one row, named as a mode's inputs, from the columns in `plan`."""
    raw = RawRow(attempt.table, plan, [row])
    cells, units = raw.cells, raw.units
    for name, columns in plan.texts.items():
        cells[name] = _text(row, columns, plan.own)
    for role, column in plan.single.items():
        if role in PER_MODE:
            cells[role], units[role] = _number(row, column), _unit(raw, column, column.meaning.unit)
    if cells.get("mimo"):
        cells["mimo"] = _mimo(cells["mimo"])
    if plan.frequency:
        cells["frequency"] = _span(row, plan.frequency)
        units["frequency"] = _unit(raw, plan.frequency[0], plan.frequency[0].meaning.unit)
    raw.power, chains = _power(plan, row)
    if raw.power:
        cells["power"], units["power"] = " / ".join(chains.values()), _power_unit(raw, attempt)
    for group in plan.gains:
        if gains := group.cells(row):
            if chains and chains.keys() < gains.keys():
                gains = {chain: gains[chain] for chain in chains}  # the chains that are on
            raw.gain, cells["gain"] = group, " / ".join(gains.values())
            units["gain"] = _unit(raw, group.columns[0], group.unit)
            break
    if Cell in map(type, row.cells):
        for name in cells:
            _inspect(raw, name, attempt)
    return raw


def _text(row: Row, columns: list[TableColumn], is_native: bool) -> str:
    """The words of a row in some columns. Only in mpetui's own columns is markup kept."""
    if len(columns) > 1:
        return " ".join(dict.fromkeys(filter(None, (_text(row, [c], is_native) for c in columns))))
    cell = row.cell(columns[0].number)
    if type(cell) is str and _ESCAPED.match(cell):
        return cell[1:]  # our CSV puts an apostrophe before what a spreadsheet would run
    return cell if is_native else re.sub(r" ?\^\S+", "", without_markup(cell))


def _number(row: Row, column: TableColumn) -> str:
    cell = row.cell(column.number)
    return "" if is_nothing(cell) else number_in(cell, column.role)


def _inspect(raw: RawRow, name: str, attempt: Attempt) -> None:
    """Record whether an input's cells are merged, and refuse any that its format found faulty."""
    for column in raw.columns(name):
        cell = raw.row.cell(column.number)
        if marks(cell).merged:
            raw.inherited.add(name)
        if (fault := marks(cell).fault) and (name not in raw.plan.texts or cell.startswith("#")):
            file = place(raw.table.file, raw.row)
            raw.refuse(name, Problem(fault, "", file, raw.row.line, column.name, cell), attempt)


def _unit(raw: RawRow, column: TableColumn, heading_unit: str) -> str:
    """The unit of a cell: from a "Unit" column just after it, or else that of its heading."""
    if column.number + 1 in raw.table.unit_columns and (unit := raw.row.cell(column.number + 1)):
        return f"{unit} {column.meaning.kind}".strip()
    return heading_unit


def _mimo(cell: str) -> str:
    """A MIMO cell as a mode spells it. Unknown words are left for the parser to refuse."""
    if _CORRELATED.fullmatch(fold(cell)):
        return Mimo.CORRELATED
    return "" if _UNCORRELATED.fullmatch(fold(cell)) else cell


def _span(row: Row, columns: list[TableColumn]) -> str:
    """The frequency in one column, or the range whose ends are in several."""
    if len(columns) == 1:
        return _number(row, columns[0])
    ends = ((_number(row, column), column.meaning.unit) for column in columns)
    filled = dict.fromkeys(
        f"{text} {unit}" if is_bare(text) else text for text, unit in ends if text
    )
    return "-".join(filled)


def _power(plan: Plan, row: Row) -> tuple[Group | None, dict[str, str]]:
    """The group of columns that gives a row's power, and its text for each chain."""
    highest = plan.powers
    if len(highest) > 1:
        highest = [max(highest, key=lambda group: _level_dbm(group, plan, row))]
    for group in highest + plan.spare:
        if chains := group.cells(row):
            return group, chains
    return None, {}


def _level_dbm(group: Group, plan: Plan, row: Row) -> float:
    """A group's level in a row, with any tolerance, for choosing the highest group."""
    level = group.level_dbm(row)
    if level is None:
        return math.inf if group.cells(row) else -math.inf  # so that a bad cell is refused
    return level + (plan.tolerance_db(row) if group in plan.takes_tolerance else 0)


def _power_unit(raw: RawRow, attempt: Attempt) -> str:
    """The power's unit, with its kind or its measuring distance if those are given elsewhere."""
    assert raw.power is not None
    single, unit = raw.plan.single, _unit(raw, raw.power.columns[0], raw.power.unit)
    if Role.KIND in single:
        return f"{unit} {raw.row.cell(single[Role.KIND].number)}".strip()
    if raw.power.said.kind is not Kind.FIELD or "@" in unit:
        return unit
    if (column := single.get(Role.MEASURED_AT)) and (distance := _number(raw.row, column)):
        return f"{unit} @ {distance} {column.meaning.unit if is_bare(distance) else ''}".strip()
    stated = {f.text for f in attempt.around.document.facts if f.role is Role.MEASURED_AT}
    return f"{unit} @ {stated.pop()}" if len(stated) == 1 else unit
