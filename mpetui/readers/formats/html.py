"""Rows from the tables of an HTML page, and from the text between them."""

import re
from collections import Counter
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import NamedTuple

from mpetui.errors import InputError
from mpetui.readers.formats.as_seen import TICKED, UNTICKED, Look, Run, as_seen
from mpetui.readers.formats.limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_XML_ELEMENTS,
    Progress,
    bounded,
    check_size,
    text_rows,
)
from mpetui.readers.formats.sheet import Cell, Row, Sheet

_EMPTY = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "wbr"}
_UNSEEN = {"script", "style", "template", "title", "xml", "annotation"}
_STRUCK = {"del", "s", "strike"}
_GROUPS = {"thead", "tbody", "tfoot"}
_BLOCKS = {
    *("p", "div", "li", "ul", "ol", "dl", "dt", "dd", "pre", "blockquote", "caption", "hr"),
    *("h1", "h2", "h3", "h4", "h5", "h6", "section", "article", "header", "footer", "figcaption"),
}
# An end tag may be left out: these tags end any of those that is open in the same table.
_IMPLIED_ENDS = (
    dict.fromkeys(_BLOCKS, ("p",))
    | {"li": ("li", "p"), "table": ("p",)}
    | dict.fromkeys(("td", "th"), ("td", "th", "caption"))
    | {"tr": ("tr", "td", "th", "caption")}
    | dict.fromkeys(_GROUPS, (*_GROUPS, "tr", "td", "th", "caption"))
)
_CSS_RULE = re.compile(r"([^{}]*+)\{((?:[^{}]++|\{[^{}]*+\})*+)\}|[^{}]++")
_DEEPEST = 500


def is_html(text: str) -> bool:
    start = text.lstrip()[:100_000]
    return start[:1] == "<" and bool(re.search(r"<(!doctype html|html|body|table)\b", start, re.I))


def html_sheet(text: str, name: str, progress: Progress) -> Sheet:
    page = Page(name, progress)
    page.feed(text)
    return page.sheet()


class _Element(NamedTuple):
    """An open element. One that is `absent` takes no room, whereas a struck cell leaves a blank."""

    tag: str
    look: Look = Look.PLAIN
    absent: bool = False


@dataclass
class _Table:
    """A table that is still being read. `hanging` holds the cells that span into later rows."""

    number: int
    rows: list[Row] = field(default_factory=list)
    inner: list[Row] = field(default_factory=list)  # the rows of the tables inside it
    row: Row | None = None
    runs: list[Run] | None = None  # of the open cell
    span: tuple[int, int] = (1, 1)  # its rows and columns
    hanging: dict[int, tuple[int, str]] = field(default_factory=dict)  # rows left, by column

    def end_cell(self) -> None:
        if self.row is None or self.runs is None:
            return
        cells, text, (down, across) = self.row.cells, _text(self.runs), self.span
        while len(cells) in self.hanging:
            cells.append(self.hanging[len(cells)][1])
        beside = [Cell(text, merged="left")] * (across - 1)
        if down > 1:
            for column, cell in enumerate([Cell(text, merged="above"), *beside], len(cells)):
                self.hanging[column] = down, cell
        cells += [text, *beside]
        self.runs = None

    def end_row(self) -> int:
        """Finish the open row, and return how many cells it has."""
        self.end_cell()
        if self.row is None:
            return 0
        cells = self.row.cells
        for column in range(len(cells), max(self.hanging, default=-1) + 1):
            cells.append(self.hanging.get(column, (0, ""))[1])
        self.hanging = {n: (left - 1, cell) for n, (left, cell) in self.hanging.items() if left > 1}
        self.rows.append(self.row)
        self.row = None
        return len(cells)


class Page(HTMLParser):
    """A parser that gathers `rows` from the HTML that it is fed.

    Set `line` to number the rows by the lines of another file, such as Markdown with HTML in it.
    """

    def __init__(self, name: str, progress: Progress) -> None:
        super().__init__()
        self.name, self.progress = name, progress
        self.rows: list[Row] = []
        self.line = self.table_count = 0
        self.tables: list[_Table] = []
        self._open = [_Element("")]
        self._open_tags = Counter[str]()
        self._css: dict[str, dict[str, str]] = {}
        self._runs: list[Run] = []
        self._first_line = self._tag_count = self._cell_count = 0

    @property
    def is_shown(self) -> bool:
        return self._open[-1].look is not Look.DROPPED

    def sheet(self) -> Sheet:
        self.close()
        self._close_to(1)
        self.end_paragraph()
        return Sheet(self.name, bounded(self.rows, self.name, self.progress))

    def feed(self, data: str) -> None:
        # The parser trips on sections such as Office's <![if ...]>, and on endless numbers.
        super().feed(re.sub("&#[0-9]{100,}", "\ufffd", data.replace("<![", "<?[")))

    def end_paragraph(self) -> None:
        if self.tables and (runs := self.tables[-1].runs) is not None:
            runs.append(("\n", Look.PLAIN))
        elif self._runs:
            self.rows += text_rows(self._first_line, _text(self._runs))
            self._runs = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._count_tag()
        for ended in _IMPLIED_ENDS.get(tag, ()):
            self._close(ended)
        attributes = {key: value or "" for key, value in attrs}
        element = self._styled(tag, attributes)
        if tag not in _EMPTY:
            if len(self._open) > _DEEPEST:
                message = "The page's elements are nested too deeply"
                raise InputError(message, "Copy the table into a spreadsheet", file=self.name)
            self._open.append(element)
            self._open_tags[tag] += 1
        if element.absent:
            return
        if tag == "input":
            self.handle_data(_shown_input(attributes))
        if tag in _BLOCKS or tag in ("br", "table"):
            self.end_paragraph()
        if tag == "table":
            self.table_count += 1
            self.tables.append(_Table(self.table_count))
        elif tag in ("tr", "td", "th") and self.tables:
            self._start_in_table(self.tables[-1], tag, attributes)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        self._close(tag)

    def handle_data(self, data: str) -> None:
        element = self._open[-1]
        if element.tag == "style":
            self._read_css(data)
        elif not self.is_shown:
            return
        elif self.tables and (runs := self.tables[-1].runs) is not None:
            runs.append((re.sub(r"\s+", " ", data), element.look))
        elif self._runs or data.strip():
            if not self._runs:
                self._first_line = self._line(data[: len(data) - len(data.lstrip())].count("\n"))
            spaces = r"[^\S\n]+" if self._open_tags["pre"] else r"\s+"
            self._runs.append((re.sub(spaces, " ", data), element.look))

    def _line(self, further: int = 0) -> int:
        return self.line or self.getpos()[0] + further

    def _count_tag(self) -> None:
        self._tag_count += 1
        if self._tag_count % 20_000 == 0:
            self.progress("Reading row", self._line(), None)
        if self._tag_count > MAX_XML_ELEMENTS // 3:
            message = f"Too large: more than {MAX_XML_ELEMENTS // 3:,} HTML elements"
            raise InputError(message, "Save the table as CSV", file=self.name)

    def _start_in_table(self, table: _Table, tag: str, attributes: dict[str, str]) -> None:
        if tag == "tr" or table.row is None:
            self.end_paragraph()
            self._end_row(table)
            table.row = Row(self._line(), [], table.number)
        if tag != "tr":
            table.end_cell()
            check_size(self.name, table.row.line, columns=len(table.row.cells))
            down, across = (_span(attributes.get(key, "")) for key in ("rowspan", "colspan"))
            table.runs, table.span = [], (down or MAX_CELLS, min(across or 1, MAX_COLUMNS))

    def _end_row(self, table: _Table) -> None:
        self._cell_count += table.end_row()
        check_size(self.name, self._line(), cells=self._cell_count)

    def _close(self, tag: str) -> None:
        """Close the innermost such element, unless it lies outside the open table."""
        if not self._open_tags[tag]:
            return
        for depth in range(len(self._open) - 1, 0, -1):
            if self._open[depth].tag == tag:
                self._close_to(depth)
                return
            if self._open[depth].tag == "table":
                return

    def _close_to(self, depth: int) -> None:
        while len(self._open) > depth:
            tag, _, absent = self._open.pop()
            self._open_tags[tag] -= 1
            if absent:
                continue
            if tag in _BLOCKS:
                self.end_paragraph()
            elif tag in ("td", "th") and self.tables:
                self.tables[-1].end_cell()
            elif tag in ("tr", "table", *_GROUPS) and self.tables:
                self._end_row(self.tables[-1])
                if tag != "tr":
                    self.tables[-1].hanging = {}
                if tag == "table":
                    table = self.tables.pop()
                    (self.tables[-1].inner if self.tables else self.rows).extend(
                        table.rows + table.inner
                    )

    def _read_css(self, css: str) -> None:
        """Keep the rules by their selectors. Only those of one tag, class or id are looked up."""
        css = re.sub(r"/\*.*?(?:\*/|$)|<!--|-->", "", css, flags=re.DOTALL)
        for selectors, body in _CSS_RULE.findall(css):
            for selector in selectors.rpartition(";")[2].lower().split(","):
                self._css.setdefault(selector.strip(), {}).update(_declarations(body))

    def _styled(self, tag: str, attributes: dict[str, str]) -> _Element:
        """An element with the look that its tag, its CSS and its parent give it."""
        style: dict[str, str] = {}
        if self._css:
            names = [f".{name}" for name in attributes.get("class", "").split()]
            names.append(f"#{attributes.get('id')}")
            for selector in (tag, *(start + name for name in names for start in ("", tag))):
                style |= self._css.get(selector.lower(), {})
        style |= _declarations(attributes.get("style", ""))
        parent, height = self._open[-1], style.get("vertical-align")
        is_hidden = "hidden" in attributes or style.get("display") == "none"
        if parent.absent or tag in _UNSEEN or is_hidden:
            return _Element(tag, Look.DROPPED, absent=True)
        lines = style.get("text-decoration", "") + style.get("text-decoration-line", "")
        is_struck = tag in _STRUCK or "line-through" in lines
        if not self.is_shown or is_struck or style.get("visibility") in ("hidden", "collapse"):
            return _Element(tag, Look.DROPPED)
        if tag == "sup" or height == "super":
            return _Element(tag, Look.RAISED)
        return _Element(tag, Look.SHIFTED if tag == "sub" or height == "sub" else parent.look)


def _declarations(css: str) -> dict[str, str]:
    pairs = (each.partition(":") for each in css.lower().split(";") if each)
    return {key.strip(): value.replace("!important", "").strip() for key, _, value in pairs}


def _shown_input(attributes: dict[str, str]) -> str:
    """What a form's control shows: a box that is ticked or not, or its value."""
    kind = attributes.get("type", "").lower()
    if kind in ("checkbox", "radio"):
        return TICKED if "checked" in attributes else UNTICKED
    return "" if kind == "hidden" else attributes.get("value", "")


def _span(attribute: str) -> int:
    number = re.match(r"\s*([0-9]{1,9})", attribute)
    return int(number[1]) if number else 1


def _text(runs: list[Run]) -> str:
    return "\n".join(filter(None, (" ".join(line.split()) for line in as_seen(runs).split("\n"))))
