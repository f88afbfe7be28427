"""Rows from an xls workbook, of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from struct import unpack_from

import xlrd

from mpetui.readers.formats.as_seen import Look
from mpetui.readers.formats.limits import Progress
from mpetui.readers.formats.office.number_formats import built_in_format
from mpetui.readers.formats.office.package import has_password
from mpetui.readers.formats.office.worksheet import (
    ERROR,
    NO_VALUE,
    Style,
    Worksheet,
    chosen,
    font_look,
)
from mpetui.readers.formats.sheet import Sheet

_FORMULA, _FILE_PASS = 0x06, 0x2F  # kinds of record, in [MS-XLS]


def xls_sheets(stream: bytes, name: str, wanted: str | None, progress: Progress) -> list[Sheet]:
    """The sheets in the Workbook stream of an xls file, or only the `wanted` one."""
    if any(kind == _FILE_PASS for kind, _ in _records(stream)):
        raise has_password(name)
    book = xlrd.open_workbook(
        file_contents=stream, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    # A program that cannot calculate stores an empty text as the result of every formula.
    results = {body[6:14] for kind, body in _records(stream) if kind == _FORMULA}
    is_uncalculated = results == {b"\3\0\0\0\0\0\xff\xff"}
    sheets = []
    for source in map(book.sheet_by_index, chosen(book.sheet_names(), wanted, name)):
        worksheet = _layout(source, name)
        for row, cells in enumerate(source.get_rows()):
            for column, cell in enumerate(cells):
                is_unknown = is_uncalculated and cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
                text = NO_VALUE if is_unknown else _cell(book, source, row, column)
                worksheet.put(row + 1, column, text)
        for top, stop, left, right in source.merged_cells:
            worksheet.merge(top + 1, stop, left, right - 1)
        sheets.append(worksheet.sheet(progress))
    return sheets


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each record, for the little that xlrd does not tell."""
    position = 0
    while position + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, position)
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _layout(source: xlrd.sheet.Sheet, name: str) -> Worksheet:
    """A worksheet without cells, with its comments and what it hides."""
    worksheet = Worksheet(name, source.name, source.visibility != 0)
    worksheet.hidden_lines = {n + 1 for n, row in source.rowinfo_map.items() if row.hidden}
    worksheet.hidden_columns = {n for n, c in source.colinfo_map.items() if c.hidden or not c.width}
    for (row, column), note in source.cell_note_map.items():
        worksheet.comment(row + 1, column, note.text)
    return worksheet


def _cell(book: xlrd.Book, source: xlrd.sheet.Sheet, row: int, column: int) -> str:
    cell = source.cell(row, column)
    if cell.value == "" or cell.ctype == xlrd.XL_CELL_ERROR:
        return "" if cell.value == "" else ERROR
    setting = book.xf_list[source.cell_xf_index(row, column)]
    pattern = book.format_map[setting.format_key].format_str or built_in_format(setting.format_key)
    style = Style(pattern, _look(book.font_list[setting.font_index]))
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return style.number(float(cell.value), 1904 if book.datemode else 1900)
    text = str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
    changes = source.rich_text_runlist_map.get((row, column), [])
    return style.rich_text(text, [(at, _look(book.font_list[n])) for at, n in changes])


def _look(font: xlrd.formatting.Font) -> Look:
    return font_look(font.struck_out, font.escapement)
