"""What a PDF page shows beyond its upright text: form fields, annotations, and unreadable parts."""

import re
from collections.abc import Iterator
from typing import Any

from pdfminer.pdftypes import resolve1
from pdfminer.utils import decode_text
from pdfplumber.page import Page

from mpetui.readers.formats.limits import text_rows
from mpetui.readers.formats.sheet import Gap, Row

_TYPED_ON = ("Widget", "FreeText")
_HIDDEN = 2  # among the flags of an annotation
_LETTER_POINTS = 10
_UNMAPPED_LETTERS = 20  # fewer are bullets and logos
_MOST_SIDEWAYS_DIGITS = 32  # fewer, with no unit, are a stamp in the margin
_UNIT = re.compile(r"dB|[kMG]Hz|\bm?W\b")
_WIDE, _TALL = 0.45, 0.05  # of the page: a picture that could hold a table


def _annotations(page: Page) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """The kind, text and place of each annotation that is not hidden."""
    # `page.annots` follows every reference, and never ends on a signature's.
    for data in map(resolve1, resolve1(page.page_obj.annots) or ()):
        if not isinstance(data, dict) or "Rect" not in data or resolve1(data.get("F", 0)) & _HIDDEN:
            continue
        parent = resolve1(data.get("Parent"))
        holders = (data, parent if isinstance(parent, dict) else {})
        values = (resolve1(each.get(key)) for key in ("V", "Contents") for each in holders)
        text = next((decode_text(value) for value in values if isinstance(value, bytes)), "")
        left, low, right, high = map(resolve1, resolve1(data["Rect"]))
        top, bottom = sorted(page.mediabox[3] - y for y in (low, high))
        box = {"x0": min(left, right), "x1": max(left, right), "top": top, "bottom": bottom}
        yield getattr(data.get("Subtype"), "name", ""), text.strip(), box


def typed_on(page: Page) -> list[dict[str, Any]]:
    """The text of form fields and text boxes, each as one wide letter where it stands."""
    found = []
    for kind, text, box in _annotations(page):
        if kind in _TYPED_ON and text:
            top = (box["top"] + box["bottom"] - _LETTER_POINTS) / 2
            right = min(box["x1"], box["x0"] + len(text) * _LETTER_POINTS / 2)
            letter = {"top": top, "bottom": top + _LETTER_POINTS, "height": _LETTER_POINTS}
            letter |= {"x0": box["x0"], "x1": right, "matrix": (1, 0, 0, 1, 0, 0)}
            # The spaces keep it from joining a number that it is written over.
            found += [letter | {"text": each} for each in (" ", " ".join(text.split()), " ")]
    return found


def strikes(page: Page) -> list[dict[str, Any]]:
    """The lines that annotations draw through text."""
    return [
        box | {"top": (box["top"] + box["bottom"]) / 2, "width": 0}
        for kind, _, box in _annotations(page)
        if kind == "StrikeOut"
    ]


def comments(page: Page) -> list[Row]:
    """Sticky notes, and the comments on highlighted or struck text."""
    texts = [t for kind, t, _ in _annotations(page) if t and kind not in (*_TYPED_ON, "Link")]
    part = f"page {page.page_number}, comments"
    return [row for line, text in enumerate(texts, 1) for row in text_rows(line, text, part)]


def gaps(page: Page) -> Iterator[Gap]:
    """The parts of a page that cannot be read: unmapped fonts, turned text and large pictures."""
    part = f"page {page.page_number}"
    if sum(char["text"].startswith("(cid:") for char in page.chars) > _UNMAPPED_LETTERS:
        yield Gap(part, "text in a font that does not say which letters it shows", True)
    # A watermark is slanted, not at a right angle.
    turned = (c["text"] for c in page.chars if abs(c["matrix"][0]) < 0.1 * abs(c["matrix"][1]))
    sideways = "".join(turned)
    digits = sum(map(str.isdigit, sideways))
    if _UNIT.search(sideways) or digits > _MOST_SIDEWAYS_DIGITS:
        yield Gap(part, f'text on its side, "{sideways[:40]}"', digits > 1)
    if any(_may_hold_a_table(picture, page) for picture in page.images):
        yield Gap(part, "a large picture", False)


def _may_hold_a_table(picture: dict[str, Any], page: Page) -> bool:
    """Whether a picture is large, below the letterhead, and no backdrop to the text."""
    is_large = picture["width"] > _WIDE * page.width and picture["height"] > _TALL * page.height
    if not is_large or picture["bottom"] < 0.15 * page.height or picture["top"] > 0.9 * page.height:
        return False
    beside = (c for c in page.chars if picture["top"] < c["top"] < picture["bottom"])
    return sum(picture["x0"] < c["x0"] < picture["x1"] for c in beside if c["text"].strip()) < 20
