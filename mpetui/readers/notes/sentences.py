"""The text outside a document's tables, as sentences and labelled values."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mpetui.calculator.inputs.bands import radios_in
from mpetui.calculator.inputs.number_text import fold
from mpetui.calculator.inputs.quantities import UNSIGNED
from mpetui.readers.formats.as_seen import without_unticked
from mpetui.readers.formats.numbers import has_verb, is_measure
from mpetui.readers.formats.sheet import Row, marks
from mpetui.readers.headings import vocabulary
from mpetui.readers.headings.translation import in_english
from mpetui.readers.headings.units import is_unit

_WRAPPED_LENGTH = 65  # a shorter line ends its paragraph
_LONGEST_TEXT = 2_000
_LONGEST_TITLE = 7  # words
_SENTENCE_END = re.compile(r"(?<=[\w)\]%]{2}[.!?])(?<![Mm]ax\.)(?<![Mm]in\.)(?<!No\.) +(?=[A-Z#])")
_STARTS_AFRESH = re.compile(r"\d$|[^.,:=]{1,60}[:=]|\W*\d+[.)] |\d+(?:\.\d+)+ [A-Z][a-z]{2}")


class Sentence(NamedTuple):
    """A sentence, or one `label: value`, with the row where it starts.

    `written` is as the document has it, and `text` is that after `fold` and `in_english`.
    `title` is the last title above it, if that names a radio.
    """

    text: str
    written: str
    row: Row
    title: str


def quotes_rule(text: str) -> bool:
    """Whether lower-case text gives a regulation or a method, and so says nothing of the device."""
    return vocabulary.OF_A_RULE.search(text) is not None


def sentences(rows: Iterable[Row]) -> list[Sentence]:
    found, title = [], ""
    for row, paragraph in _paragraphs(rows):
        if is_title(row):
            title = row.filled[0] if radios_in(row.filled[0]) else ""
        for written in _SENTENCE_END.split(paragraph[:_LONGEST_TEXT]):
            found.append(Sentence(in_english(fold(written)), written, row, title))
    return found


def is_title(row: Row) -> bool:
    if len(row.filled) != 1:
        return False
    text = row.filled[0].rstrip(": ")
    return len(text) > 2 and len(text.split()) <= _LONGEST_TITLE and not re.search("[:=]", text)


def _paragraphs(rows: Iterable[Row]) -> Iterator[tuple[Row, str]]:
    """The paragraphs in rows, each with its first row. Wrapped lines are joined again."""
    first, text, last_line = None, "", ""
    for row in rows:
        texts = _texts(row)
        wraps = len(last_line) > _WRAPPED_LENGTH and not last_line.endswith((".", ";", ":"))
        if first and wraps and len(texts) == 1 and not _STARTS_AFRESH.match(texts[0]):
            text += f" {texts[0]}"
        else:
            if first:
                yield first, text
            yield from ((row, each) for each in texts[:-1])
            first, text = (row, texts[-1]) if texts else (None, "")
        last_line = texts[0] if len(texts) == 1 and not row.table else ""
    if first:
        yield first, text


def _texts(row: Row) -> list[str]:
    """The lines of text in a row. A label and its values become one `label: value` each."""
    unmerged = (cell for cell in row.cells[:40] if marks(cell).merged != "left")
    ticked = (without_unticked(cell).strip() for cell in unmerged)
    cells = [cell for cell in ticked if cell.strip(":")]
    if not cells:
        return []
    if len(cells) == 1:
        return cells[0].split("\n") if re.search("[:=]", cells[0]) else [" ".join(cells[0].split())]
    if all(re.match(r"[^:]*[A-Za-z]: \S", in_english(cell)) for cell in cells):
        return cells  # each has its own label
    return _labelled_values(cells) if _starts_with_label(row, cells) else [" ".join(cells)]


def _starts_with_label(row: Row, cells: list[str]) -> bool:
    """Whether the first cell names the others, unlike in prose, a formula or a row of numbers."""
    first = in_english(cells[0])
    is_grid = sum(map(is_measure, cells)) > 4
    is_prose = not row.table and ":" not in first and any(map(has_verb, cells))
    is_label = len(first) >= 3 and len(first.split()) <= 12 and not first.endswith("=")
    return is_label and not is_grid and not is_prose


def _labelled_values(cells: list[str]) -> list[str]:
    """The values in a row's cells, each with its label and its unit.

    >>> _labelled_values(["Gain", "3", "dBi"])
    ['Gain: 3 dBi']
    """
    label = " ".join(cells[0].split()).rstrip(":")
    texts = [label] if re.search(rf"\) -?{UNSIGNED}$", label) else []  # it holds its own value
    for before, cell, after in zip(cells, cells[1:], [*cells[2:], ""], strict=False):
        if is_unit(fold(cell).strip("()[]")):
            unit = cell.strip("()[]")
            if not texts:
                label += f" ({unit})"
            elif label.endswith(")") and is_measure(after):
                label = cell  # the first label has its unit, so this one begins another pair
            else:
                texts = [
                    f"{t} {unit}" if t.startswith(label) and t[-1].isdigit() else t for t in texts
                ]
        elif texts and re.search(r"\d", before) and not re.search(r"\d", cell):
            label = cell.rstrip(":")
            texts.append(label)
        else:
            texts += [f"{label}: {line}" for line in cell.split("\n")]
    return texts or [label]
