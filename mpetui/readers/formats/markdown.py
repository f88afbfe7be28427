"""Rows from Markdown.

markdown-it reads only the text within each cell and line. Rows are found here, because markdown-it
cuts off a row that is too long, and takes a table for prose if its ruler (the `|---|---|` line) has
the wrong width.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING

from mpetui.calculator.inputs.number_text import MAX_CELL_CHARACTERS
from mpetui.errors import InputError
from mpetui.readers.formats.html import Page, html_sheet
from mpetui.readers.formats.limits import Progress, check_size, no_progress, watched
from mpetui.readers.formats.sheet import Row, Sheet, starts_with_number

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_RULER = re.compile(
    r"^[ \t>]*+(?=[^|\n]*+\|)\|?(?:[ \t]*+:?-++:?[ \t]*+(?:\||$))++[ \t]*+$", re.MULTILINE
)
_HTML_TABLE = re.compile(r"^[ \t]*+(?:<\w++[^<>\n]*+>)*?<table\b", re.IGNORECASE | re.MULTILINE)
_CELL = re.compile(r"((?:[^|\\]|\\.?)*+)(?:\||$)")
# A comment, also one written as a link that leads nowhere, or struck prose.
_UNSEEN = re.compile(
    r"\\.|`[^`\n]*+`|~{3,}|(<!--.*?(?:-->|\Z)|(?m:^)\[[^\]^\n]*+\]: *+(?:#|<>)[^\n]*+"
    r"|~~(?=\S)(?:[^~|\t\n]|\n(?![ \t]*+\n))++(?<=\S)~~)",
    re.DOTALL,
)
_BLOCK_MARKS = re.compile(r"^(?:>|#{1,6} |[-+*] |\s)*+(?:(?:`{3,}|~{3,})\w*$|[-=*_]{3,}$)?")
_HAS_MARKUP = re.compile(r"[\\`*_\[<&]|~~")
# What markdown-it would take for markup: LaTeX, the stars of 2*3*4, and a footnote's [^1].
_NOT_MARKUP = re.compile(
    r"\\.|`[^`]*+`|(\$\$?(?:[^$\\]|\\.)++\$\$?|(?<=[\w)])\*(?=[\w(]))|\[\^(\w++)\]"
)

Line = tuple[int, str]


def is_markdown(text: str, name: str, starts_as_html: bool) -> bool:
    if "|" in text and _RULER.search(text):
        return True
    if name.lower().endswith((".md", ".markdown")):
        return bool(re.search(r"\|.*\||<!--|~~|<(?:table|sup|del|s)\b", text))
    return not starts_as_html and "</t" in text.lower() and _HTML_TABLE.search(text) is not None


def markdown_sheet(text: str, name: str, progress: Progress) -> Sheet:
    def dropped(match: re.Match[str]) -> str:
        if match[1] and match[1].startswith("<!--") and not match[1].endswith("-->"):
            line = match.string.count("\n", 0, match.start()) + 1
            raise InputError("A comment is not closed", "End it with -->", file=name, line=line)
        return "\n" * match[1].count("\n") if match[1] else match[0]

    text = _UNSEEN.sub(dropped, text)
    check_size(name, 0, rows=text.rstrip().count("\n"))
    page = Page(name, progress)
    width = 0  # of the last table, while only blank lines follow it
    for separator, group in groupby(_lines(text, progress), key=lambda line: _separator(line[1])):
        if separator == "|":
            width = _add_pipe_rows(list(group), page, width)
            continue
        is_first = True
        for number, line in group:
            page.line, width = number, 0 if line.strip() else width
            if page.tables or _HTML_TABLE.match(line):
                page.feed(line + "\n")
            elif separator and page.is_shown:
                page.table_count += is_first
                cells = [_plain(cell, name) for cell in line.split("\t")]
                page.rows.append(Row(number, cells, page.table_count))
            else:
                page.feed(_html(_BLOCK_MARKS.sub("", line.strip())))
                page.end_paragraph()
            is_first = False
    if not page.is_shown:
        message = "A tag that hides or strikes out text is not closed"
        raise InputError(message, "Close it, or write its < as \\<", file=name)
    return page.sheet()


def _lines(text: str, progress: Progress) -> Iterator[Line]:
    """The lines with their numbers. A single `|` with none above or below is escaped as prose."""
    lines = ["", *text.rstrip().split("\n"), ""]
    for number, line in enumerate(watched(lines[1:-1], progress), 1):
        alone = line.count("|") == 1 and "|" not in lines[number - 1] + lines[number + 1]
        yield number, re.sub(r"\\?\|", "&#124;", line) if alone else line


def _separator(line: str) -> str:
    """The character between a line's cells: a bar or a tab. It is empty for prose."""
    bars = line.replace("\\|", "").count("|")
    is_tabbed = line.strip().count("\t") > bars and not line.rstrip().endswith("|")
    if bars and not is_tabbed and not re.search(r"</?t[dhr]\b", line, re.IGNORECASE):
        return "|"
    return (
        "\t" if "\t" in line.strip() and not re.match(r"\s*(?:[-+*]|\d+\.)\t[^\t]*$", line) else ""
    )


def _add_pipe_rows(lines: list[Line], page: Page, width: int) -> int:
    """Add a run of `| a | b |` lines to the page, and return the width of their headings.

    `width` is that of the table before, if only blank lines lie between; otherwise 0.
    """
    if not page.is_shown:
        return 0
    rulers = {number for number, line in lines if _RULER.match(line)}
    first_ruler = min(rulers, default=0)
    in_headings = True
    for position, (number, line) in enumerate(lines):
        if number in rulers:
            continue
        cells = _pipe_cells(line, page.name)
        is_wordy = not any(map(starts_with_number, cells))
        if position == 0 or (is_wordy and number > first_ruler and number + 1 in rulers):
            page.table_count += 1
            if is_wordy or rulers or not width:  # else a blank line has only parted one table
                width, in_headings = len(cells), True
        in_headings = in_headings and (number < first_ruler if rulers else is_wordy)
        if in_headings or not width:
            width = max(width, len(cells))
        elif len(cells) > width:
            message = f"The row has {len(cells)} cells under {width} headings"
            raise InputError(
                message, "Write a bar inside a cell as \\|", file=page.name, line=number
            )
        page.rows.append(Row(number, cells, page.table_count))
    return width


def _pipe_cells(line: str, name: str) -> list[str]:
    """The text of each cell of a line such as `| a | b |`, which may be in a block quote."""
    line = line.strip().lstrip("> ") if line.lstrip().startswith("> ") else line.strip()
    return [_plain(m[1], name) for m in _CELL.finditer(line.removeprefix("|")) if m[0]]


def _plain(cell: str, name: str) -> str:
    """The text of a cell as it is shown, without its Markdown."""
    if not _HAS_MARKUP.search(cell):
        return cell.strip()
    rows = html_sheet(_html(cell), name, no_progress).rows
    return "\n".join(text for row in rows for text in row.cells)


def _html(text: str) -> str:
    """One line of Markdown as HTML, with formulas left as they were typed."""

    def protected(match: re.Match[str]) -> str:
        if match[2]:
            return f"<sup>{match[2]}</sup>"
        return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", match[1]) if match[1] else match[0]

    if not _HAS_MARKUP.search(text):
        return text
    if len(text) > 10 * MAX_CELL_CHARACTERS:  # a picture written out in full, as a rule
        text = re.sub(r"data:[\w/+;,=.-]++", "", text)
    return str(_parser().renderInline(_NOT_MARKUP.sub(protected, text)))


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark").enable("strikethrough")
