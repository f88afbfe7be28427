"""From bytes to text."""

import codecs
import re
from typing import NamedTuple

from mpetui.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp932", "gb18030", "cp949", "cp950", "euc_jp", "cp1251", "cp1250", "cp1252"]
_SAMPLE_BYTES = 100_000
_REMEDY = "Name its encoding with --encoding, such as cp1252, shift_jis or gbk"

# Western text has its accents and signs one or two at a time. Two-byte code pages, read as
# Western, give longer runs, or signs that no table uses.
_NOT_WESTERN = re.compile("[^\x00-\x7f]{4}|[¡¢£¤¥¦¨ª¬\xad¯¶¸¿ƒ„†‡ˆ‰‹˜›‚]")


class Decoded(NamedTuple):
    """A file's text. `guess` names the code page, if that had to be guessed."""

    text: str
    guess: str = ""


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """The text of a file: in the given encoding, that of its byte order mark, UTF-8, or a guess."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if certain := encoding or marked or _unmarked_utf16(data[:400]):
        return Decoded(_strictly(data, certain, name).removeprefix("\ufeff"))
    if b"\0" in data.rstrip(b"\0"):
        remedy = "Give a PDF, docx, xlsx or CSV file"
        raise InputError("This is not a text file", remedy, file=name)
    try:
        return Decoded(data.decode("utf-8"))
    except UnicodeDecodeError:
        lenient = data.decode("utf-8", "replace")
        if len(re.findall("[^\x00-\x7f]", lenient)) > 4 * lenient.count("\ufffd"):
            _strictly(data, "utf-8", name)  # it is UTF-8 with a stray byte, so say where
        guess = _code_page(data, name)
        return Decoded(_strictly(data, guess, name), guess)


def _strictly(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Not {encoding} text", _REMEDY, file=name, line=line) from None
    except (LookupError, ValueError):
        raise InputError("No such encoding", _REMEDY, value=encoding) from None


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and min(even, odd) < len(start) // 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes, name: str) -> str:
    lines = re.split(rb"[\r\n]+", data)
    sample = b"\n".join(line for line in lines if not line.isascii())[:_SAMPLE_BYTES]
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    whole_lines = sample.rpartition(b"\n")[0] if len(sample) == _SAMPLE_BYTES else sample
    best = from_bytes(whole_lines, cp_isolation=_CODE_PAGES).best()
    if best is None:
        raise InputError("The text is not UTF-8, and its code page is unclear", _REMEDY, file=name)
    return best.encoding
