"""Rows from an xlsb workbook, whose records [MS-XLSB] describes.

No library tells of their formats, fonts, errors or hidden rows.
"""

import io
from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from xlrd.sheet import unpack_RK

from mpetui.readers.formats.as_seen import Look
from mpetui.readers.formats.limits import Progress, watched
from mpetui.readers.formats.office.number_formats import built_in_format
from mpetui.readers.formats.office.package import Package
from mpetui.readers.formats.office.worksheet import (
    ERROR,
    Style,
    Worksheet,
    chosen,
    font_look,
)
from mpetui.readers.formats.sheet import Sheet


def xlsb_sheets(package: Package, path: str, wanted: str | None, progress: Progress) -> list[Sheet]:
    """The sheets of an xlsb file, or only the `wanted` one."""
    book, links = _Workbook(package, progress), package.links(path)
    for part in [*package.linked(path, "styles"), *package.linked(path, "sharedStrings"), path]:
        book.read_shared(part)
    titles = [worksheet.title for worksheet, _ in book.worksheets]
    return [
        book.filled(worksheet, links[link].path)
        for worksheet, link in (book.worksheets[n] for n in chosen(titles, wanted, package.name))
        if links[link].kind != "chartsheet"
    ]


class _Workbook:
    """The fonts, styles and strings that the sheets share, and the id of each sheet's part."""

    def __init__(self, package: Package, progress: Progress) -> None:
        self.package, self.progress, self.first_year = package, progress, 1900
        self.worksheets: list[tuple[Worksheet, str]] = []
        self.looks: list[Look] = []
        self.styles: list[Style] = []
        self.strings: list[bytes] = []

    def _records(self, path: str) -> Iterator[tuple[int, bytes]]:
        """The kind and the body of each record in a part."""
        stream = io.BytesIO(data := self.package.read(path))
        while stream.tell() < len(data):
            yield _integer(stream), stream.read(_integer(stream))

    def read_shared(self, path: str) -> None:
        patterns: dict[int, str] = {}
        for kind, body in watched(self._records(path), self.progress, "Reading cell"):
            if kind == 43:  # BrtFont
                self.looks.append(font_look(body[2] & 0x08, body[6]))
            elif kind == 44:  # BrtFmt
                patterns[unpack_from("<H", body)[0]] = _text(body[2:])[0]
            elif kind == 617:  # BrtBeginCellXFs; those before it are not of cells
                self.styles.clear()
            elif kind == 47:  # BrtXF
                number, font = unpack_from("<2xHH", body)
                pattern = patterns.get(number) or built_in_format(number)
                self.styles.append(Style(pattern, self.looks[font]))
            elif kind == 19:  # BrtSSTItem
                self.strings.append(body)
            elif kind == 153 and body[0] & 1:  # BrtWbProp
                self.first_year = 1904
            elif kind == 156:  # BrtBundleSh
                link, rest = _text(body[8:])
                worksheet = Worksheet(self.package.name, _text(rest)[0], body[0] != 0)
                self.worksheets.append((worksheet, link))

    def filled(self, worksheet: Worksheet, path: str) -> Sheet:
        line = 1
        for kind, body in watched(self._records(path), self.progress, "Reading cell"):
            if kind == 0:  # BrtRowHdr
                line = unpack_from("<I", body)[0] + 1
                if body[11] & 0x10:
                    worksheet.hidden_lines.add(line)
            elif 2 <= kind <= 11 or kind == 62:  # the kinds of cell
                column, style = unpack_from("<IH", body)
                worksheet.put(line, column, self._cell(kind, body[8:], self.styles[style]))
            elif kind == 60 and body[16] & 1:  # BrtColInfo
                worksheet.hide_columns(*unpack_from("<II", body))
            elif kind == 176:  # BrtMergeCell, which comes after the cells
                top, bottom, left, right = unpack_from("<4I", body)
                worksheet.merge(top + 1, bottom + 1, left, right)
        return worksheet.sheet(self.progress)

    def _cell(self, kind: int, value: bytes, style: Style) -> str:
        if kind in (2, 5, 9):  # BrtCellRk, BrtCellReal, BrtFmlaNum
            number = unpack_RK(value[:4]) if kind == 2 else unpack_from("<d", value)[0]
            return style.number(number, self.first_year)
        if kind in (7, 62):  # BrtCellIsst, BrtCellRString
            rich = self.strings[unpack_from("<I", value)[0]] if kind == 7 else value
            text, rest = _text(rich[1:])
            count = unpack_from("<I", rest)[0] if rich[0] & 1 else 0
            changes = iter_unpack("<HH", rest[4 : 4 + 4 * count])
            return style.rich_text(text, [(at, self.looks[font]) for at, font in changes])
        if kind in (3, 11):  # BrtCellError, BrtFmlaError
            return ERROR
        is_boolean = kind in (4, 10)  # BrtCellBool, BrtFmlaBool
        return style.rich_text(str(bool(value[0])) if is_boolean else _text(value)[0], [])


def _integer(stream: io.BytesIO) -> int:
    """A number that is stored seven bits to a byte, where the eighth says that more follow."""
    byte = stream.read(1)[0]
    return byte if byte < 0x80 else (byte & 0x7F) + (_integer(stream) << 7)


def _text(body: bytes) -> tuple[str, bytes]:
    """A string, and what follows it."""
    end = 4 + 2 * unpack_from("<I", body)[0]
    return body[4:end].decode("utf-16-le", "replace"), body[end:]
