"""One page of a PDF, read by its geometry: ruled tables, unruled ones, and the text between."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import median
from typing import Any

from pdfplumber.page import Page
from pdfplumber.table import Table
from pdfplumber.utils.text import dedupe_chars

from mpetui.readers.formats.aligned import Line, Phrase, aligned_rows, phrases
from mpetui.readers.formats.as_seen import as_shown
from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.pdf_marks import strikes, typed_on
from mpetui.readers.formats.sheet import Cell, Row

Char = dict[str, Any]
Box = tuple[float, float, float, float]  # left, top, right, bottom, in points

_THICKEST_RULE = 2  # Word draws shading as rectangles, which would pass for rules
_WIDEST_SLIVER = 15
_SPACE, _COLUMN_GAP = 0.15, 0.7  # of the height of the letters


def page_rows(page: Page, first_table: int) -> list[Row]:
    """The rows of a page from top to bottom, with its tables numbered from `first_table`.

    A row of a ruled table counts as one line.
    """
    part = f"page {page.page_number}"
    ruled = page.filter(_could_be_rule)
    chars = _visible(page, [*ruled.horizontal_edges, *strikes(page)]) + typed_on(page)
    blocks: list[tuple[float, list[Phrase] | list[list[str]], bool]] = []
    for table in sorted(_ruled_tables(ruled), key=_area):
        inside = [char for char in chars if _holds(table.bbox, char)]
        if grid := _grid(table, inside):
            blocks.append((table.bbox[1], grid, True))
            chars = [char for char in chars if not any(_holds(box, char) for box in table.cells)]
    blocks += [(line[0]["top"], _phrases(line), False) for line in _lines(chars)]
    blocks.sort(key=lambda block: block[0])
    rows: list[Row] = []
    number = 1
    for is_table, run in groupby(blocks, lambda block: block[2]):
        contents: list[Any] = [content for _, content, _ in run]
        if is_table:
            for grid in contents:
                rows += [Row(n, cells, first_table, part) for n, cells in enumerate(grid, number)]
                number, first_table = number + len(grid), first_table + 1
        else:
            lines = [Line(n, found) for n, found in enumerate(contents, number)]
            rows += aligned_rows(lines, first_table, part)
            number += len(lines)
            first_table = max(first_table, *(row.table + 1 for row in rows))
    return rows


def _could_be_rule(shape: dict[str, Any]) -> bool:
    """Whether a shape could be a line of a table, and is not a cell's shading."""
    shading = shape["object_type"] in ("rect", "curve") and not shape["stroke"]
    return not (shading and min(shape["width"], shape["height"]) > _THICKEST_RULE)


def _is_upright(char: Char) -> bool:
    return bool(char["upright"] and abs(char["matrix"][1]) < 0.1 * abs(char["matrix"][0]))


def _visible(page: Page, rules: list[dict[str, Any]]) -> list[Char]:
    """The page's letters, less those cropped, slanted, struck out or printed twice for bold."""
    letters = [char for char in page.chars if _is_upright(char) and _holds(page.cropbox, char)]
    once = dedupe_chars(letters) if _is_overprinted(letters) else letters
    struck: set[int] = set()
    for _, line in groupby(once, lambda char: round(char["top"])):
        in_line = list(line)
        top, height = in_line[0]["top"], in_line[0]["height"]
        for rule in rules:
            if top + 0.35 * height < rule["top"] < top + 0.68 * height:
                crossed = [
                    c for c in in_line if rule["x0"] <= (c["x0"] + c["x1"]) / 2 <= rule["x1"]
                ]
                # A table's rule runs on beyond the letters, and a strike does not.
                if crossed and rule["width"] < crossed[-1]["x1"] - crossed[0]["x0"] + height / 2:
                    struck.update(map(id, crossed))
    return [char for char in once if id(char) not in struck]


def _is_overprinted(letters: list[Char]) -> bool:
    """Whether a letter is printed twice within a point. If not, slow deduplication is spared."""
    places = sorted((char["text"], char["x0"], char["top"]) for char in letters)
    for index, (text, left, top) in enumerate(places):
        for later in range(index + 1, len(places)):
            other, other_left, other_top = places[later]
            if other != text or other_left - left > 1:
                break
            if abs(other_top - top) <= 1:
                return True
    return False


def _ruled_tables(page: Page) -> list[Table]:
    """The tables that the lines on a page draw.

    A table with no lines down its sides is given them, or its outer columns would be lost.
    """
    tables, sides = page.find_tables(), []
    for left, top, right, bottom in (table.bbox for table in tables):
        across = [e for e in page.horizontal_edges if top - 2 < e["top"] < bottom + 2]
        ends = (min(e["x0"] for e in across), max(e["x1"] for e in across))
        if ends[0] < left - 15 or ends[1] > right + 15:
            sides += [
                {"object_type": "line", "x0": x, "x1": x, "top": top, "bottom": bottom}
                | {"width": 0, "height": bottom - top}
                for x in ends
            ]
    return page.find_tables({"explicit_vertical_lines": sides}) if sides else tables


def _area(table: Table) -> float:
    left, top, right, bottom = table.bbox
    return (right - left) * (bottom - top)


def _holds(box: Box, char: Char) -> bool:
    x, y = (char["x0"] + char["x1"]) / 2, (char["top"] + char["bottom"]) / 2
    return bool(box[0] <= x < box[2] and box[1] <= y < box[3])


def _grid(table: Table, chars: list[Char]) -> list[list[str]]:
    """A ruled table's rows of cells; empty if it is only a frame round a page or some text."""
    texts = {box: _text([char for char in chars if _holds(box, char)]) for box in table.cells}
    filled = [box for box, text in texts.items() if text]
    if len({box[0] for box in filled}) < 2 or any(map(_is_several_cells, texts.values())):
        return []
    # Stray rules make slivers, which are no columns or rows.
    wide = [box for box in texts if box in filled or box[2] - box[0] > _WIDEST_SLIVER]
    lefts = _starts([(box[0], box[2]) for box in wide])
    tops = _starts([(box[1], box[3]) for box in filled])
    return _spread({box: texts[box] for box in filled}, lefts, tops)


def _spread(texts: dict[Box, str], lefts: list[float], tops: list[float]) -> list[list[str]]:
    """A grid of the given columns and rows, with each box's text in every cell that it covers."""
    grid = [[""] * len(lefts) for _ in tops]
    for box, text in texts.items():
        columns = [n for n, x in enumerate(lefts) if box[0] <= x < box[2]]
        rows = [n for n, y in enumerate(tops) if box[1] <= y < box[3]]
        for row in rows:
            for column in columns:
                origin = "left" if column > columns[0] else "above" if row > rows[0] else ""
                grid[row][column] = Cell(text, merged=origin) if origin else text
    return grid


def _starts(spans: list[tuple[float, float]]) -> list[float]:
    """The positions where the columns or rows of a grid start, given the spans of its cells.

    They are as few as possible, such that every span contains one.
    """
    points: list[float] = []
    for start, _ in sorted(spans, reverse=True):
        ends = (end for other, end in spans if other == start)
        if not points or min(ends) <= points[-1]:
            points.append(start)
    return points[::-1]


def _is_several_cells(text: str) -> bool:
    """Whether a box holds a table of its own, with no rules inside it."""
    return any(sum(map(is_measure, line.split("  "))) > 2 for line in text.split("\n"))


def _text(chars: list[Char]) -> str:
    return "\n".join("  ".join(p.text for p in _phrases(line)) for line in _lines(chars))


def _lines(chars: list[Char]) -> list[list[Char]]:
    """The letters grouped into lines, from the top. Small letters join the lines of large ones."""
    lines: list[list[Char]] = []
    for char in sorted(chars, key=lambda each: (-round(each["height"]), each["top"])):
        middle = (char["top"] + char["bottom"]) / 2
        for line in reversed(lines):
            first = line[0]
            reach = 0.3 if char["height"] > 0.85 * first["height"] else 0.55
            if abs(middle - (first["top"] + first["bottom"]) / 2) < reach * first["height"]:
                line.append(char)
                break
        else:
            lines.append([char])
    written = [line for line in lines if any(char["text"].strip() for char in line)]
    return sorted(written, key=lambda line: line[0]["top"])


def _phrases(line: list[Char]) -> list[Phrase]:
    height = median(char["height"] for char in line)
    return phrases(list(_words(line, height)), _COLUMN_GAP * height)


def _words(line: Sequence[Char], height: float) -> Iterator[Phrase]:
    """The words of a line, with their positions.

    A raised letter gets a ^ before it, so that a footnote's digit never joins a number.
    """
    text, left, right = "", 0.0, 0.0
    base: Char | None = None
    was_raised = False
    for char in sorted(line, key=lambda each: each["x0"]):
        letter: str = as_shown(char["text"])
        raised = (
            base is not None
            and char["height"] < 0.85 * base["height"]
            and char["matrix"][5] > base["matrix"][5] + 0.15 * base["height"]
        )
        apart = char["x0"] - right > _SPACE * height or (
            was_raised and letter.isalnum() and not raised
        )
        if text and (apart or not letter.strip()):
            yield Phrase(text, left, right)
            text = ""
        if letter.strip():
            left = left if text else char["x0"]
            text += f"^{letter}" if raised and not was_raised else letter
            right, was_raised = char["x1"], raised
            base = base if raised else char
    if text:
        yield Phrase(text, left, right)
