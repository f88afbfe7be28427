"""Rows from a PDF that has a text layer."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError

from mpetui.errors import Cancelled, InputError
from mpetui.readers.formats import pdf_marks
from mpetui.readers.formats.limits import Progress, bounded
from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.pdf_page import page_rows
from mpetui.readers.formats.sheet import Gap, Row, Sheet
from mpetui.readers.headings.meaning import meaning

MAX_PAGES = 100
_FEWEST_CHARACTERS = 20
_MARGIN_LINES = 4
_AMOUNT = re.compile(r"(?i)\d ?\(?(?:db|[mk]?w\b|[kmg]hz|[cm]m\b)|\((?:db\w?|m?w|[mg]hz|cm)\)\W*\d")
_PAGE_NUMBER = re.compile(r"(?i)page\D{0,8}\d+|\d+(?=\W{0,3}(?:of|/)\W{0,3}\d+\W*$)|^\W*\d+\W*$")

# pdfminer remarks on every oddity of a file, and nobody can act on those remarks.
logging.getLogger("pdfminer").setLevel(logging.CRITICAL)
logging.getLogger("pdfplumber").setLevel(logging.CRITICAL)


def pdf_sheet(data: bytes, name: str, progress: Progress) -> Sheet:
    try:
        pages = list(_pages(data, name, progress))
    except (InputError, Cancelled):
        raise
    except Exception as error:  # the library raises whatever it trips on
        if any(isinstance(cause, PDFEncryptionError) for cause in (error, *error.args)):
            remedy = "Open it with its password, and save a copy that has none"
            raise InputError("The PDF is encrypted", remedy, file=name) from error
        message = f"The PDF is damaged ({str(error)[:80] or type(error).__name__})"
        raise InputError(
            message, "Get the file again, or print it to a new PDF", file=name
        ) from error
    rows = bounded(_without_running_heads([page.rows for page in pages]), name, progress)
    gaps = [gap for page in pages for gap in page.gaps]
    _check_text("".join(cell for row in rows for cell in row.cells), gaps, name)
    return Sheet(name, rows, asides=[row for page in pages for row in page.asides], gaps=gaps)


def _pages(data: bytes, name: str, progress: Progress) -> Iterator[Sheet]:
    if b"%%EOF" not in data[-4096:]:
        raise ValueError("it stops before its end")
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        total, tables = len(pdf.pages), 0
        if not total:
            raise ValueError("it has no pages")
        if total > MAX_PAGES:
            message = f"The PDF has {total:,} pages, and at most {MAX_PAGES} are read"
            raise InputError(
                message, "Print the RF exposure pages to a PDF of their own", file=name
            )
        for page in pdf.pages:
            progress("Reading page", page.page_number, total)
            rows = page_rows(page, tables + 1)
            yield Sheet(name, rows, asides=pdf_marks.comments(page), gaps=[*pdf_marks.gaps(page)])
            page.close()
            tables = max([tables, *(row.table for row in rows)])


def _check_text(text: str, gaps: list[Gap], name: str) -> None:
    """Refuse a PDF whose text cannot be read: a scan, a turned page, or unmapped fonts."""
    remedy = "Use the original, or run text recognition on it and check every number"
    if len(text) < _FEWEST_CHARACTERS and (unread := [gap for gap in gaps if gap.blocks]):
        message = f"The PDF has only {unread[0].text}, which cannot be read"
        raise InputError(message, "Rotate its pages in a PDF viewer, and save it", file=name)
    if len(text) < _FEWEST_CHARACTERS:
        raise InputError("The PDF is a scan: it has images, and no text", remedy, file=name)
    if text.count("(cid:") * 20 > len(text) and len(re.sub(r"\(cid:\d+\)", "", text)) < 50:
        raise InputError("The PDF's fonts do not say which letters they show", remedy, file=name)


def _without_running_heads(pages: list[list[Row]]) -> Iterator[Row]:
    """The rows of all pages, with repeated headers and footers moved to the start.

    Each comes only once, and so none interrupts a table that runs over a page break.
    """
    margins = [rows[:_MARGIN_LINES] + rows[-_MARGIN_LINES:] for rows in pages]
    seen = Counter(like for rows in margins for like in set(map(_likeness, rows)))

    def is_running(row: Row) -> bool:
        return seen[_likeness(row)] > max(1, len(pages) // 2) and not _is_of_results(row)

    running: dict[str, Row] = {}
    body: list[Row] = []
    for rows, margin in zip(pages, margins, strict=True):
        repeated = list(filter(is_running, margin))
        for row in repeated:
            running.setdefault(_likeness(row), row)
        body += [row for row in rows if row not in repeated]
    yield from running.values()
    yield from body


def _likeness(row: Row) -> str:
    """The row's text without its page number."""
    return _PAGE_NUMBER.sub("#", " ".join(row.cells))


def _is_of_results(row: Row) -> bool:
    """Whether a row is a table's heading or holds inputs, and so is no page header."""
    if _AMOUNT.search(" ".join(row.cells)):
        return True
    is_heading = any(meaning(cell).role and meaning(cell).units for cell in row.cells)
    return bool(row.table) and (is_heading or sum(map(is_measure, row.cells)) > 2)
