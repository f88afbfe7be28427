"""A file, standard input or pasted text, and the sheets of rows that it holds."""

import io
import os
import re
import sys
from typing import NamedTuple

from mpetui.errors import Cancelled, InputError
from mpetui.files import user_path
from mpetui.readers.formats.encoding import decode
from mpetui.readers.formats.html import html_sheet, is_html
from mpetui.readers.formats.limits import MAX_FILE_BYTES, Progress
from mpetui.readers.formats.markdown import is_markdown, markdown_sheet
from mpetui.readers.formats.sheet import Sheet
from mpetui.readers.formats.text import text_sheet
from mpetui.readers.options import ReadOptions

_AS_DOCX = "Save it as docx or PDF"
_AS_XLSX = "Save it as xlsx or CSV"
_AS_EITHER = "Save the table as xlsx, docx or CSV"
_EXPORT = "Export it as xlsx, docx or PDF"
_UNPACK = "Unpack it, and give the file that holds the table"
_SLIDES = ("a presentation", "Save it as PDF, or copy its table and paste it")
_PICTURE = ("a picture", "Give the document that it was taken from, or type its table")

# The formats that are not read, each with its name and a remedy. They are known by how a file
# starts, by a part or the media type of its zip, or by a stream of its compound file.
_BY_START = {
    rb"\{\\rtf": ("an RTF file", _AS_DOCX),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM....\0{4}|RIFF....WEBP": _PICTURE,
    rb"....ftyp(?:hei|mif|avif)": _PICTURE,
    rb"\x1f\x8b": ("a gzip archive", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar[ \0]": (
        "an archive",
        _UNPACK,
    ),
    rb"PK\x05\x06": ("a zip archive", _UNPACK),
    rb"SQLite format 3": ("a database", "Give a table; a project is opened with --db"),
    rb"%!PS": ("a PostScript file", "Save it as PDF"),
    rb"\x09[\0\x02\x04][\x04\x06]\0": ("a workbook from before Excel 97", _AS_XLSX),
    rb"(?:From: [^\n]*\n.{0,300})?MIME-Version:": ("a web archive or an email", _AS_EITHER),
    rb".{0,3}<\?xml.{0,300}<(?:\w+:)?Workbook\b": ("an Excel 2003 XML file", _AS_XLSX),
    rb".{0,3}<\?xml.{0,300}<(?:w:wordDocument|pkg:package)\b": ("a Word XML file", _AS_DOCX),
    rb".{0,3}<\?xml.{0,300}<office:document\b": ("a flat OpenDocument file", _AS_EITHER),
}
_BY_PART = {
    "ppt/presentation.xml|powerpoint document": ("a PowerPoint file", _SLIDES[1]),
    "index/document.iwa|index.zip": ("a Numbers, Pages or Keynote file", _EXPORT),
    r"fixeddoc\w+.fdseq": ("an XPS file", "Save it as PDF"),
    ".*opendocument.text.*": ("an OpenDocument text (odt) file", _AS_DOCX),
    ".*opendocument.presentation.*": _SLIDES,
    "worddocument": ("an old Word (doc) file", _AS_DOCX),
    "book": ("a workbook from before Excel 97", _AS_XLSX),
}


class Source(NamedTuple):
    name: str
    data: bytes

    @property
    def is_json(self) -> bool:
        start = self.data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
        return self.name.lower().endswith(".json") or b"".join(start.split())[:2] == b'{"'


def open_source(path: str) -> Source:
    """A file's bytes. `-` is standard input."""
    name = "standard input" if path == "-" else path
    too_large = InputError(f"Larger than {MAX_FILE_BYTES // 10**6} MB", "Split it", file=name)
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
        else:
            with user_path(path).open("rb") as file:
                if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                    raise too_large
                data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read it: {error.strerror}", "Check the path", file=name) from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return Source(name, data)


def pasted(text: str) -> Source:
    return Source("pasted text", text.encode("utf-8", "replace"))


def sheets(source: Source, options: ReadOptions, progress: Progress) -> tuple[list[Sheet], str]:
    """The source's sheets, and the code page if that had to be guessed."""
    name, data = source
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _office_sheets(source, options, progress), ""
    for start, kind in _BY_START.items():
        if re.match(start, data[:1024], re.DOTALL):
            raise _not_read(*kind, name)
    if b"%PDF" in data[:1024]:
        from mpetui.readers.formats.pdf import pdf_sheet

        return [pdf_sheet(data, name, progress)], ""
    if source.is_json:
        remedy = "Give a table; a history file is read by mpetui import"
        raise InputError("This is JSON, not a table", remedy, file=name)
    text, guess = decode(data, name, options.encoding)
    return [_decoded_sheet(text, name, progress)], guess


def _not_read(kind: str, remedy: str, name: str) -> InputError:
    return InputError(f"This is {kind}, which cannot be read", remedy, file=name)


def _decoded_sheet(text: str, name: str, progress: Progress) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")
    is_page = is_html(text)
    if is_page and "<frameset" in text.lower():
        raise _not_read("a web page whose tables are in other files", _AS_XLSX, name)
    # Markdown may start with an HTML tag, but is never a whole page.
    if not (is_page and re.search("<(html|body)", text, re.I)) and is_markdown(text, name, is_page):
        return markdown_sheet(text, name, progress)
    return html_sheet(text, name, progress) if is_page else text_sheet(text, name, progress)


def _office_sheets(source: Source, options: ReadOptions, progress: Progress) -> list[Sheet]:
    read = _zipped_sheets if source.data.startswith(b"PK") else _compound_sheets
    try:
        return read(source, options.sheet, progress)
    except (InputError, Cancelled):
        raise
    except MemoryError:
        remedy = "Copy the table into a new file"
        raise InputError("Too large for the memory at hand", remedy, file=source.name) from None
    except Exception as error:  # a part, record or number that is missing or malformed
        message = f"The file is damaged ({str(error)[:80] or type(error).__name__})"
        raise InputError(message, "Open it and save it again", file=source.name) from error


def _zipped_sheets(source: Source, wanted: str | None, progress: Progress) -> list[Sheet]:
    from mpetui.readers.formats.office import ods, word, xlsb, xlsx
    from mpetui.readers.formats.office.package import Package

    package = Package(source.data, source.name)
    usual = ("xl/workbook.xml", "xl/workbook.bin", "word/document.xml")
    for path in package.linked("", "officeDocument") or [p for p in usual if p in package.parts]:
        if path.lower().endswith(".bin"):
            return xlsb.xlsb_sheets(package, path, wanted, progress)
        if "workbook" in path.lower():
            return xlsx.xlsx_sheets(package, path, wanted, progress)
        if path.lower().startswith(("word/", "document")):
            return [word.word_sheet(package, path, progress)]
    media_type = package.read("mimetype") if "mimetype" in package.parts else b""
    if b"opendocument.spreadsheet" in media_type:
        return ods.ods_sheets(package, wanted, progress)
    if any(part.startswith(("word/", "xl/")) for part in package.parts):
        raise ValueError("its main part is missing")
    parts = [*package.parts, media_type.decode("ascii", "replace")]
    raise _not_read(*_kind_by_parts(parts) or ("a zip archive", _UNPACK), source.name)


def _compound_sheets(source: Source, wanted: str | None, progress: Progress) -> list[Sheet]:
    from olefile import DEFECT_INCORRECT, OleFileIO

    from mpetui.readers.formats.office import package, xls

    name, file = source.name, OleFileIO(io.BytesIO(source.data), DEFECT_INCORRECT)
    if file.exists("encryptedpackage"):
        raise package.has_password(name)
    if file.exists("workbook"):
        return xls.xls_sheets(file.openstream("workbook").read(), name, wanted, progress)
    kind = _kind_by_parts([path[0].lower() for path in file.listdir()])
    raise _not_read(*kind or ("an Office file of another kind", _AS_EITHER), name)


def _kind_by_parts(parts: list[str]) -> tuple[str, str] | None:
    kinds = (kind for name, kind in _BY_PART.items() for part in parts if re.fullmatch(name, part))
    return next(kinds, None)
