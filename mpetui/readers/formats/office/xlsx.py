"""Rows from an xlsx workbook."""

import re
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.escape import unescape

from mpetui.readers.formats.as_seen import Look, Run, as_seen
from mpetui.readers.formats.limits import MAX_COLUMNS, Progress, text_rows, watched
from mpetui.readers.formats.office.number_formats import A_DATE, built_in_format
from mpetui.readers.formats.office.package import Package, is_on
from mpetui.readers.formats.office.worksheet import (
    LAST_LINE,
    NO_VALUE,
    Style,
    Worksheet,
    chosen,
)
from mpetui.readers.formats.sheet import Cell, Sheet

Area = tuple[int, int, int, int]  # the first and last line, and the first and last column

_TRUE = ("1", "true")
_MARGIN_CODE = re.compile(r'&(?:"[^"]*"|K\w{6}|\d+|[A-Z])')  # a font, a colour, a size or a field
_OPERATORS = {"lessThan": lt, "lessThanOrEqual": le, "equal": eq}
_OPERATORS |= {"greaterThan": gt, "greaterThanOrEqual": ge, "notEqual": ne}


def xlsx_sheets(package: Package, path: str, wanted: str | None, progress: Progress) -> list[Sheet]:
    book = _Workbook(package, path)
    links = package.links(path)
    entries = [e for e in book.root.iterfind("sheets/sheet") if e.get("id")]
    entries = [e for e in entries if links[e.attrib["id"]].kind != "chartsheet"]
    titles = [entry.get("name", "") for entry in entries]
    sheets = []
    for number in chosen(titles, wanted, package.name):
        hidden = entries[number].get("state", "visible") != "visible"
        worksheet = Worksheet(package.name, titles[number], hidden)
        book.fill(worksheet, links[entries[number].attrib["id"]].path, progress)
        sheets.append(worksheet.sheet(progress))
    return sheets


class _Rule(NamedTuple):
    """Conditional formatting that changes a number format, or strikes a cell out."""

    areas: list[Area]
    element: Element
    pattern: str | None

    def holds(self, value: float) -> bool | None:
        """Whether the rule applies to a value; None unless it compares with plain numbers."""
        comparison = self.element.get("operator", "")
        try:
            bounds = [float(each.text or "") for each in self.element.iterfind("formula")]
        except ValueError:
            return None
        if self.element.get("type") != "cellIs" or not bounds:
            return None
        if comparison in ("between", "notBetween"):
            return (min(bounds) <= value <= max(bounds)) == (comparison == "between")
        return bool(_OPERATORS[comparison](value, bounds[0]))


class _Workbook:
    """The strings, styles and settings that the worksheets of an xlsx file share."""

    def __init__(self, package: Package, path: str) -> None:
        self.package, self.root = package, package.xml(path)
        settings = {k: v for e in self.root if e.tag.endswith("Pr") for k, v in e.items()}
        self.first_year = 1904 if settings.get("date1904") in _TRUE else 1900
        # A program that cannot calculate stores 0 for each formula, and asks for a recalculation.
        self.uncalculated = settings.get("fullCalcOnLoad") in _TRUE
        self.strings = [
            string for part in package.linked(path, "sharedStrings") for string in package.xml(part)
        ]
        styles = next(map(package.xml, package.linked(path, "styles")), Element(""))
        patterns = {e.get("numFmtId"): e.get("formatCode") for e in styles.iterfind("numFmts/*")}
        looks = dict(enumerate(map(_font_look, styles.iterfind("fonts/font"))))
        self.styles = [
            Style(
                patterns.get(e.get("numFmtId")) or built_in_format(int(e.get("numFmtId", 0))),
                looks.get(int(e.get("fontId", 0)), Look.PLAIN),
            )
            for e in styles.iterfind("cellXfs/xf")
        ] or [Style()]
        self.changes = styles.findall("dxfs/dxf")

    def fill(self, worksheet: Worksheet, path: str, progress: Progress) -> None:
        root = self.package.parse(_without_blank_end(self.package.read(path)))
        rules = self._rules(root)
        line = 0
        for row in watched(root.iterfind("sheetData/row"), progress):
            line, column = int(row.get("r", line + 1)), -1
            if row.get("hidden") in _TRUE or float(row.get("ht", 1)) == 0:
                worksheet.hidden_lines.add(line)
            for cell in row.findall("c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) - 1 if letters else column + 1
                if len(cell):
                    covering = [rule for rule in rules if _covers(rule.areas, line, column)]
                    worksheet.put(line, column, self._cell(cell, covering))
        for columns in root.iterfind("cols/col"):
            if columns.get("hidden") in _TRUE or float(columns.get("width", 1)) == 0:
                worksheet.hide_columns(*(int(columns.attrib[end]) - 1 for end in ("min", "max")))
        for merged in root.iterfind("mergeCells/*"):
            worksheet.merge(*_area(merged.get("ref", "")))
        for drawing in map(self.package.xml, self.package.linked(path, "drawing")):
            for number, paragraph in enumerate(drawing.iter("p"), 1):
                worksheet.text_boxes += text_rows(number, _drawn_text(paragraph), "text box")
        for number, margin in enumerate(root.iterfind("headerFooter/*"), 1):
            text = _MARGIN_CODE.sub(" ", margin.text or "")
            worksheet.comments += text_rows(number, text, "header or footer")
        for comments in map(self.package.xml, self.package.linked(path, "comments")):
            for comment in comments.iter("comment"):
                top, _, left, _ = _area(comment.get("ref", "A1"))
                worksheet.comment(top, left, "".join(comment.itertext()))

    def _rules(self, root: Element) -> list[_Rule]:
        rules = []
        for group in root.iter("conditionalFormatting"):
            for rule in group.iterfind("cfRule"):
                number = rule.get("dxfId")
                change = rule.find("dxf") if number is None else self.changes[int(number)]
                if change is None:
                    continue
                pattern = next((e.get("formatCode") for e in change.iterfind("numFmt")), None)
                if pattern or is_on(change.find("font/strike")):
                    places = (group.get("sqref") or group.findtext("sqref", "")).split()
                    rules.append(_Rule(list(map(_area, places)), rule, pattern))
        return sorted(rules, key=lambda rule: int(rule.element.get("priority", 0)))

    def _cell(self, cell: Element, rules: list[_Rule]) -> str:
        kind, stored = cell.get("t", "n"), cell.findtext("v")
        style = self.styles[int(cell.get("s", 0))]
        if cell.find("f") is not None:
            is_empty_text = kind == "str" and stored is not None
            if not (stored or is_empty_text) or (stored == "0" and self.uncalculated):
                return NO_VALUE
        string = self.strings[int(stored)] if kind == "s" and stored else cell.find("is")
        if string is not None:
            return style.text(_runs(string, style.look))
        if not stored:
            return ""
        if kind == "d":
            return Cell(
                stored.removesuffix("Z").removesuffix("T00:00:00"), exact=True, fault=A_DATE
            )
        if kind != "n":
            return style.text([(str(stored == "1") if kind == "b" else stored, style.look)])
        value = float(stored)
        for rule in rules:
            holds = rule.holds(value)
            if holds is None and rule.pattern != style.pattern:
                unclear = rule.pattern or "struck out on a condition"
                return Cell(f"{value:.15g}", exact=True, unclear=unclear)
            if holds:
                style = Style(rule.pattern, style.look) if rule.pattern else Style("", Look.DROPPED)
                break
        return style.number(value, self.first_year)


def _without_blank_end(xml: bytes) -> bytes:
    """A worksheet's XML without the empty rows after its last value.

    A sheet that is formatted down to its last row has a million of them.
    """
    end = xml.rfind(b"</sheetData>")
    last = max(xml.rfind(tag, 0, end) for tag in (b"</v>", b"</is>", b"<f"))
    start = xml.find(b"</row>", last, end)
    return xml[: start + len(b"</row>")] + xml[end:] if min(end, last, start) >= 0 else xml


def _font_look(font: Element) -> Look:
    if is_on(font.find("strike")):
        return Look.DROPPED
    height = next((each.get("val") for each in font.iterfind("vertAlign")), None)
    return {"superscript": Look.RAISED, "subscript": Look.SHIFTED}.get(height or "", Look.PLAIN)


def _runs(string: Element, look: Look) -> list[Run]:
    """The runs of a string. One with no font of its own gets `look`, which is its cell's."""
    runs = [(string.findtext("t", ""), look)]
    for run in string.findall("r"):
        font = run.find("rPr")
        runs.append((run.findtext("t", ""), look if font is None else _font_look(font)))
    return [(unescape(text).replace("\r\n", "\n"), each) for text, each in runs]


def _drawn_text(paragraph: Element) -> str:
    runs = []
    for run in paragraph:
        font = next((each.attrib for each in run.iterfind("rPr")), {})
        look = Look.PLAIN if font.get("baseline", "0") == "0" else Look.RAISED
        if font.get("strike", "noStrike") == "noStrike":
            runs.append(("\n" if run.tag == "br" else run.findtext("t", ""), look))
    return as_seen(runs)


def _area(reference: str) -> Area:
    """The area of a reference: `B2:C5`, `B2`, or whole columns or lines such as `B:C`."""
    left, top, right, bottom = range_boundaries(reference)
    return top or 1, bottom or LAST_LINE, (left or 1) - 1, (right or MAX_COLUMNS) - 1


def _covers(areas: list[Area], line: int, column: int) -> bool:
    return any(top <= line <= end and left <= column <= right for top, end, left, right in areas)
