"""A worksheet of any workbook, as the rows that a person sees."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from mpetui.calculator.inputs.number_text import MAX_CELL_CHARACTERS
from mpetui.errors import InputError
from mpetui.readers.formats.as_seen import Look, Run, as_seen
from mpetui.readers.formats.limits import MAX_COLUMNS, Progress, bounded, check_size
from mpetui.readers.formats.office.number_formats import shown_number, shown_text
from mpetui.readers.formats.sheet import Cell, Row, Sheet

NO_VALUE = Cell(
    "#FORMULA!",
    fault="The formula has no stored value. Open the workbook in a spreadsheet and save it",
)
ERROR = "#ERROR!"
LAST_LINE = 2**20


class Style(NamedTuple):
    """A cell's number format and look, which turn what it stores into what a person sees."""

    pattern: str = "General"
    look: Look = Look.PLAIN

    def number(self, value: float, first_year: int) -> str:
        return "" if self.look is Look.DROPPED else shown_number(value, self.pattern, first_year)

    def text(self, runs: list[Run]) -> str:
        text = as_seen(runs)
        if text and self.pattern != "General":
            text = shown_text(text, self.pattern)
        # As a `Cell`, it keeps a leading apostrophe, which in CSV would be an escape.
        return Cell(text) if text.startswith("'") else text

    def rich_text(self, text: str, changes: list[tuple[int, Look]]) -> str:
        """A text of xls or xlsb, given where each further look starts, in UTF-16 units."""
        units = text.encode("utf-16-le", "replace")
        spans = pairwise([(0, self.look), *changes, (len(units), self.look)])
        runs = ((units[2 * start : 2 * end], look) for (start, look), (end, _) in spans)
        return self.text([(run.decode("utf-16-le", "replace"), look) for run, look in runs])


@dataclass
class Worksheet:
    """A worksheet of any format, as it is gathered. Lines count from 1, and columns from 0."""

    file: str
    title: str
    hidden: bool
    lines: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    text_boxes: list[Row] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)
    size: int = 0

    @cached_property
    def name(self) -> str:
        return f"{self.file}, sheet {self.title}"

    def put(self, line: int, column: int, cell: str) -> None:
        if not cell:
            return
        cells = self.lines[line]
        missing = max(column + 1 - len(cells), 0)
        self.size += missing or 1
        check_size(self.name, line, columns=column + 1, cells=self.size)
        cells += [""] * missing
        cells[column] = cell

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(max(first, 0), min(last + 1, MAX_COLUMNS)))

    def sheet(self, progress: Progress) -> Sheet:
        rows = [Row(line, self._marked(line)) for line in sorted(self.lines)]
        rows = bounded(rows + self.text_boxes, self.name, progress)
        return Sheet(self.name, rows, hidden=self.hidden, asides=self.comments)

    def comment(self, line: int, column: int, text: str) -> None:
        """Keep a cell's comment in its column, whose heading may give a number its unit."""
        cells = [*[""] * min(column, MAX_COLUMNS), text[:MAX_CELL_CHARACTERS]]
        self.comments.append(Row(line, cells, 0, "comments"))

    def merge(self, top: int, bottom: int, left: int, right: int) -> None:
        """Copy a merged cell's text over its area, with both ends. Put all the cells first."""
        first = Row(0, self.lines.get(top, [])).cell(left)
        if not first:
            return
        above, beside = Cell(first, merged="above"), Cell(first, merged="left")
        for line in range(top, min(bottom, LAST_LINE) + 1):
            self.size += 1
            if line in self.lines:
                self.put(line, left, above if line > top else first)
                for column in range(left + 1, min(right + 1, MAX_COLUMNS)):
                    self.put(line, column, beside)

    def _marked(self, line: int) -> list[str]:
        """The cells of a line, with those in a hidden row or column marked as hidden."""
        cells = self.lines[line]
        for column in range(len(cells)) if line in self.hidden_lines else self.hidden_columns:
            if column < len(cells) and cells[column]:
                cells[column] = Cell(cells[column], hidden=True)
        return cells


def chosen(titles: list[str], wanted: str | None, name: str) -> list[int]:
    """The positions of the sheet that is asked for, by name or number; else of every sheet."""
    every = list(range(len(titles)))
    if wanted is None:
        return every
    named = [n for n in every if titles[n].casefold().strip() == wanted.casefold().strip()]
    if found := named or [n for n in every if str(n + 1) == wanted]:
        return found
    raise InputError(f'There is no sheet "{wanted}"', f"It has {', '.join(titles)}", file=name)


def font_look(is_struck: int, height: int) -> Look:
    """The look of a font in xls or xlsb, where a `height` of 1 is raised and 2 lowered."""
    return Look.DROPPED if is_struck else {1: Look.RAISED, 2: Look.SHIFTED}.get(height, Look.PLAIN)
