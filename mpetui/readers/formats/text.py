"""Rows from text: delimited, lined up with spaces, or copied from a PDF."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from mpetui.calculator.inputs.number_text import MAX_CELL_CHARACTERS
from mpetui.errors import InputError
from mpetui.readers.formats.aligned import Line, Phrase, aligned_rows, phrases
from mpetui.readers.formats.limits import MAX_ROWS, Progress, bounded, check_size
from mpetui.readers.formats.markup import without_markup
from mpetui.readers.formats.numbers import has_verb, is_measure
from mpetui.readers.formats.sheet import Row, Sheet
from mpetui.readers.formats.spaced import respaced
from mpetui.readers.headings.meaning import meaning
from mpetui.readers.headings.roles import Role

_DELIMITERS = ("\t", ";", ",", "|")
_SNIFFED_LINES = 600
_SNIFFED_CHARACTERS = 100_000
_LONGEST_LINE = 1_000_000
_MOST_UNDELIMITED_LINES = 20_000
_SPACED_NUMBERS = re.compile(r"\S {2,}-?[\d.]+ {2,}-?\d")
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


def text_sheet(text: str, name: str, progress: Progress) -> Sheet:
    _check_lines(text, name)
    if stated := _SEP_LINE.match(text):
        delimiter, text = stated[1], "\n" + text[stated.end() :]
        if delimiter == '"':
            raise InputError("A quote cannot be the separator", "Use , or ;", file=name, line=1)
    else:
        delimiter = _delimiter(text[:_SNIFFED_CHARACTERS])
    rows = _rows(text, delimiter, name) if delimiter else _undelimited_rows(text, name)
    return Sheet(name, bounded(rows, name, progress), delimiter)


def _check_lines(text: str, name: str) -> None:
    lines = text.rstrip().split("\n", MAX_ROWS + 1)
    check_size(name, 0, rows=len(lines) - 1)
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            message = f"The line has more than {_LONGEST_LINE:,} characters"
            raise InputError(message, "Give each mode a line of its own", file=name, line=number)


def _rows(text: str, delimiter: str, name: str, strict: bool = True) -> Iterator[Row]:
    # Strict, since an unclosed quote would otherwise swallow the rows below it.
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict
    )
    start = 1
    try:
        for cells in reader:
            if strict and reader.line_num > start and _swallows_rows(cells, delimiter):
                raise csv.Error("stray quote")
            yield Row(start, [cell.strip() for cell in cells])
            start = reader.line_num + 1
    except csv.Error as error:
        if not strict:
            return
        message = "A quote is not closed"
        remedy = 'Close it at the end of its cell, and write a quote inside a cell as ""'
        if "field limit" in str(error):
            message = f"A cell has more than {MAX_CELL_CHARACTERS:,} characters"
            remedy = "Shorten it, or close its quote"
        raise InputError(message, remedy, file=name, line=start) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell holds what look like whole rows of the table.

    Two stray quotes, such as ditto marks, close each other and hide the rows between them.
    """
    for cell in cells:
        for line in cell.split("\n")[1:]:
            numbers = sum(part.strip()[:1].isdigit() for part in line.split(delimiter))
            if numbers > 1 and line.count(delimiter) >= max(len(cells) - 1, 2):
                return True
    return False


def _delimiter(text: str) -> str:
    """The delimiter that makes the best table; none if only sentences hold them."""
    fitness = {each: _fitness(text, each) for each in _DELIMITERS if each in text}
    best = max(fitness, key=fitness.__getitem__, default="")
    lines = text.split("\n")[:_SNIFFED_LINES]
    spaced = sum(best not in line and bool(_SPACED_NUMBERS.search(line[:300])) for line in lines)
    return best if best and fitness[best] > (0, 0) and fitness[best][1] >= spaced else ""


def _fitness(text: str, delimiter: str) -> tuple[int, int]:
    """A delimiter's score: the most headings that it finds in a row, then the most rows alike.

    Rows are alike if they hold numbers and have the same width.
    """
    rows = [row.cells[:60] for row in islice(_rows(text, delimiter, "", False), _SNIFFED_LINES)]
    widths = Counter(len(cells) for cells in rows if _holds_numbers(cells))
    roles = (
        {meaning(without_markup(cell)).role for cell in cells} - {Role.NONE}
        for cells in rows
        if len(cells) > 1 and (widths or len(rows) < 3) and not any(map(is_measure, cells))
        if max(len(cell.split()) for cell in cells) < 12 and not any(map(has_verb, cells))
        if sum(" = " in cell for cell in cells) < 2  # a formula's legend
    )
    headings, alike = max(map(len, roles), default=0), max(widths.values(), default=0)
    if headings > 1:
        return headings, alike
    return 0, alike if 4 * alike >= sum(map(any, rows)) else 0


def _holds_numbers(cells: list[str]) -> bool:
    """Whether cells are a row of data, and not text that was cut at its commas.

    Such text is a sentence, or numbers that have decimal commas and spaces between them.
    """
    if len(cells) < 2 or any(re.search(r"\d +\d{1,2}$|\d {2,}\d", cell) for cell in cells):
        return False
    if re.search(r"[.:] +-?\d+$", cells[0]) and re.match(r"\d+ +\(?[A-Za-z]", cells[1]):
        return False  # a label, and a value with a decimal comma
    return any(map(is_measure, cells)) and len(cells[0].split()) < 12


def _undelimited_rows(text: str, name: str) -> Iterator[Row]:
    """The rows of text with no delimiter, by the words' positions or else their order."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        found = re.finditer(r"\S+", without_markup(line[:MAX_CELL_CHARACTERS]).expandtabs())
        if words := [Phrase(word[0], word.start(), word.end()) for word in found]:
            lines.append(Line(number, phrases(words, gap=2)))
    if len(lines) > _MOST_UNDELIMITED_LINES:
        message = (
            f"More than {_MOST_UNDELIMITED_LINES:,} lines with no tabs or commas between cells"
        )
        raise InputError(message, "Save the table as CSV", file=name)
    rows = list(aligned_rows(lines))
    return respaced(rows, max((row.table for row in rows), default=0) + 1)
