"""Rows from an ods workbook."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from mpetui.errors import InputError
from mpetui.readers.formats.as_seen import Look, Run, as_seen
from mpetui.readers.formats.limits import MAX_COLUMNS, Progress, text_rows, watched
from mpetui.readers.formats.office.number_formats import A_DATE, number_as_displayed, shown_number
from mpetui.readers.formats.office.package import Package, has_password
from mpetui.readers.formats.office.worksheet import (
    NO_VALUE,
    Style,
    Worksheet,
    chosen,
)
from mpetui.readers.formats.sheet import Cell, Sheet

_MOST_REPEATED_CELLS = 1_000_000


def ods_sheets(package: Package, wanted: str | None, progress: Progress) -> list[Sheet]:
    """The sheets of an ods file, or only the `wanted` one."""
    manifest = "meta-inf/manifest.xml"
    if manifest in package.parts and b"encryption-data" in package.read(manifest):
        raise has_password(package.name)
    content = package.xml("content.xml")
    shared = [package.xml("styles.xml")] if "styles.xml" in package.parts else []
    styles = _OdsStyles([*shared, content])
    tables = content.findall("body/spreadsheet/table")
    titles = [table.get("name", "") for table in tables]
    sheets = []
    for number in chosen(titles, wanted, package.name):
        hidden = styles.setting(tables[number].get("style-name"), "display") == "false"
        worksheet = Worksheet(package.name, titles[number], hidden)
        _fill_from_ods(worksheet, tables[number], styles, progress)
        sheets.append(worksheet.sheet(progress))
    return sheets


class _OdsStyles:
    def __init__(self, roots: list[Element]) -> None:
        self._styles = {style.get("name"): style for root in roots for style in root.iter("style")}

    def setting(self, name: str | None, *keys: str) -> str | None:
        """The value of the first of `keys` that a style or one of its ancestors sets."""
        for _ in range(20):  # a style may be its own ancestor
            if name not in self._styles:
                break
            for element in self._styles[name].iter():
                for key in keys:
                    if key in element.attrib:
                        return element.attrib[key]
            name = self._styles[name].get("parent-style-name")
        return None

    def look(self, name: str | None, inherited: Look) -> Look:
        strike = self.setting(name, "text-line-through-type", "text-line-through-style")
        if strike not in (None, "none") or (strike is None and inherited is Look.DROPPED):
            return Look.DROPPED
        position = self.setting(name, "text-position")
        if position is None:
            return Look.PLAIN if inherited is Look.DROPPED else inherited
        if position.startswith(("sub", "-")):
            return Look.SHIFTED
        return Look.PLAIN if position.startswith("0") else Look.RAISED

    def changes_format(self, name: str | None) -> bool:
        """Whether conditional formatting may show a cell otherwise than the file says."""
        maps = self._styles[name].findall("map") if name in self._styles else []
        return any(self.setting(each.get("apply-style-name"), "data-style-name") for each in maps)


def _fill_from_ods(
    worksheet: Worksheet, table: Element, styles: _OdsStyles, progress: Progress
) -> None:
    """Put a table's cells, merges, comments and text boxes into `worksheet`."""
    column_styles = _read_columns(worksheet, table)
    copies = 0
    merges = []
    for row, lines in watched(_ods_places(table.iter("table-row"), "rows", 1), progress):
        for element, columns in _ods_places(iter(row), "columns", 0):
            if element.tag != "table-cell" or not (len(element) or _has_value(element)):
                continue
            for note in element.iterfind("annotation"):
                text = " ".join("".join(each.itertext()) for each in note.iter("p"))
                worksheet.comment(lines.start, columns.start, text)
            default = row.get("default-cell-style-name") or column_styles.get(columns.start)
            cell = _ods_cell(element, element.get("style-name", default), styles)
            if not cell:
                continue
            copies += len(lines) * len(columns) - 1
            if copies > _MOST_REPEATED_CELLS:
                message = f"More than {_MOST_REPEATED_CELLS:,} repeated cells"
                raise InputError(message, "Delete those not needed", file=worksheet.name)
            down = int(element.get("number-rows-spanned", 1)) - 1
            across = int(element.get("number-columns-spanned", 1)) - 1
            for line in lines:
                if row.get("visibility", "visible") != "visible":
                    worksheet.hidden_lines.add(line)
                for column in columns:
                    worksheet.put(line, column, cell)
                    if down or across:
                        merges.append((line, line + down, column, column + across))
    for area in merges:
        worksheet.merge(*area)
    for number, paragraph in enumerate(table.iterfind(".//*[@z-index]//p"), 1):
        text = as_seen(_ods_runs(paragraph, Look.PLAIN, styles))
        worksheet.text_boxes += text_rows(number, text, "text box")


def _read_columns(worksheet: Worksheet, table: Element) -> dict[int, str | None]:
    """The name of each column's default cell style. Hidden columns are marked in `worksheet`."""
    column_styles: dict[int, str | None] = {}
    for element, columns in _ods_places(table.iter("table-column"), "columns", 0):
        if element.get("visibility", "visible") != "visible":
            worksheet.hide_columns(columns.start, columns.stop - 1)
        for column in range(columns.start, min(columns.stop, MAX_COLUMNS)):
            column_styles[column] = element.get("default-cell-style-name")
    return column_styles


def _has_value(cell: Element) -> bool:
    return "value-type" in cell.attrib or "formula" in cell.attrib


def _ods_places(
    elements: Iterator[Element], direction: str, start: int
) -> Iterator[tuple[Element, range]]:
    """Each element, with the lines or columns that it is repeated over."""
    for element in elements:
        stop = start + max(int(element.get(f"number-{direction}-repeated", 1)), 1)
        yield element, range(start, stop)
        start = stop


def _ods_cell(cell: Element, style: str | None, styles: _OdsStyles) -> str:
    """A cell as a person sees it. An ods file stores the displayed text beside the value."""
    look = styles.look(style, Look.PLAIN)
    paragraphs = cell.findall("p")
    runs = [run for p in paragraphs for run in (*_ods_runs(p, look, styles), ("\n", Look.PLAIN))]
    text, stored = Style().text(runs), cell.get("value")
    if look is Look.DROPPED:
        return text
    if date := cell.get("date-value") or cell.get("time-value"):
        return Cell(date.replace("T", " ").removesuffix(" 00:00:00"), exact=True, fault=A_DATE)
    if stored is None or cell.get("value-type") in ("string", "error"):
        uncalculated = "formula" in cell.attrib and not paragraphs and not cell.get("value-type")
        return NO_VALUE if uncalculated else text or cell.get("string-value", "")
    if styles.changes_format(style):
        return Cell(f"{float(stored):.15g}", exact=True, unclear="a conditional format")
    if not paragraphs:
        return shown_number(float(stored), "0%" if cell.get("value-type") == "percentage" else "")
    return number_as_displayed(float(stored), text) if text else shown_number(float(stored), ";;")


def _ods_runs(element: Element, look: Look, styles: _OdsStyles) -> Iterator[Run]:
    look = styles.look(element.get("style-name"), look)
    yield {"s": " ", "tab": " ", "line-break": "\n"}.get(element.tag, element.text or ""), look
    for child in element:
        if child.tag != "annotation":
            yield from _ods_runs(child, look, styles)
        yield child.tail or "", look
