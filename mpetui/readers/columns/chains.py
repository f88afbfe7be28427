"""The columns of one power or gain: a single one, or one for each chain."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.quantities import UNSIGNED
from mpetui.errors import InputError
from mpetui.readers.columns.by_doubts import MEGAWATTS
from mpetui.readers.columns.cells import is_bare, number_in
from mpetui.readers.formats.sheet import Row, is_nothing, marks
from mpetui.readers.headings import vocabulary
from mpetui.readers.headings.roles import Kind, Meaning, Rank, Role
from mpetui.readers.tables.table import TableColumn


@dataclass(frozen=True, eq=False)
class Group:
    """The columns that together give one power or one gain."""

    columns: tuple[TableColumn, ...]

    @cached_property
    def said(self) -> Meaning:
        """The meaning of the first column's heading, which stands for the group."""
        return self.columns[0].meaning

    @cached_property
    def name(self) -> str:
        return " / ".join(column.name for column in self.columns)

    @cached_property
    def unit(self) -> str:
        """The heading's unit, in the spelling of a cell."""
        heading = self.said
        if heading.kind is Kind.FIELD:
            return f"{heading.unit} @ {heading.at}" if heading.at else heading.unit
        return f"{'kW' if heading.unit == MEGAWATTS else heading.unit} {heading.kind}".strip()

    @cached_property
    def per_chain(self) -> bool:
        """Whether one column gives the value of each of several chains, as in `Power per chain`."""
        words = self.said.words
        of_each = words & {"per", "each", "single"} and words & vocabulary.CHAIN
        return bool(of_each) and len(self.columns) == 1

    @cached_property
    def holds_loss(self) -> bool:
        """Whether the cable loss is already counted, as in `Net gain` or `Power at antenna`."""
        words = self.said.words
        if words & vocabulary.EXCLUDING:
            return False
        at_antenna = "antenna" in words and words & {"at", "into", "input", "to"}
        corrected = self.said.role is Role.POWER and (
            at_antenna or self.said.rank is Rank.CORRECTED
        )
        return bool(corrected or words & (vocabulary.LOSS | {"net", "effective"}))

    def cells(self, row: Row) -> dict[str, str]:
        """Each chain's number, by its label. One cell that is merged across them counts once."""
        found: dict[str, str] = {}
        for column in self.columns:
            cell, heading = row.cell(column.number), column.meaning
            if is_nothing(cell) or (found and marks(cell).merged == "left"):
                continue
            text = number_in(cell, Role.GAIN if heading.role is Role.GAIN else Role.POWER)
            if heading.unit == MEGAWATTS and is_bare(text):
                text = re.sub(UNSIGNED, lambda mw: f"{Decimal(mw[0]).scaleb(3):f}", text)
            elif self._units_differ and is_bare(text):
                text = f"{text} {heading.unit}"
            found[heading.part or f"#{column.number}"] = text
        return found

    @cached_property
    def _units_differ(self) -> bool:
        return len({column.meaning.unit for column in self.columns}) > 1

    def level_dbm(self, row: Row) -> float | None:
        """A power's total with any tolerance in its cell; None if there is none to read."""
        try:
            power = COLUMNS["power"].parse(" / ".join(self.cells(row).values()), self.unit)
        except InputError:
            return None
        return power and float(power.total_dbm + (power.tolerance.value if power.tolerance else 0))


def grouped(columns: list[TableColumn]) -> list[Group]:
    """The columns in groups, where a group has one column for each chain.

    A column joins the first group of its kind that lacks its chain, preferring one with its own
    unit. So a chain is not lost because its heading is worded another way.
    """
    groups: list[list[TableColumn]] = []
    for column in columns:
        fitting = [group for group in groups if _goes_with(group, column)]
        alike = [group for group in fitting if group[0].meaning.unit == column.meaning.unit]
        if fitting:
            (alike or fitting)[0].append(column)
        else:
            groups.append([column])
    return [Group(tuple(group)) for group in groups]


def _goes_with(group: list[TableColumn], column: TableColumn) -> bool:
    """Whether a column is a further chain of a group's quantity, or both were mapped to it."""
    one, other = group[0].meaning, column.meaning
    if one.mapped or other.mapped:
        return one.mapped and other.mapped and one.kind is other.kind
    labels = [each.meaning.part for each in (*group, column)]
    return one.kind is other.kind and all(labels) and len(set(labels)) == len(labels)
