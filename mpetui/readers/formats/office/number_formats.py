"""A stored number as its format shows it: with its sign, scale, percent sign and unit.

No stored digit is rounded away, since 0.4 W that is shown as `0` is still 0.4 W.
"""

import datetime
import re
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple

from mpetui.readers.formats.sheet import Cell

A_DATE = "The spreadsheet has made a date of this. Format the cell as text, and type it again"
_COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}

# The formats that a workbook names by number alone (ECMA-376 part 1, 18.8.30). Those that differ
# only in their thousands marks, currency or kind of date are given as one.
_BUILT_IN = (
    dict.fromkeys((0, 49), "General")
    | dict.fromkeys((1, 3, 5, 6, 37, 38, 41, 42), "0")
    | dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44), "0.00")
    | {9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 13: "# ??/??", 48: "##0.0E+0"}
    | dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "yyyy-mm-dd")
)
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<>|[<>]=?|=) *(-?\d+\.?\d*(?:e[-+]?\d+)?|-?\.\d+)\]", re.IGNORECASE)
_COLOUR = re.compile(r"\[(black|blue|cyan|green|magenta|red|white|yellow|color ?\d+)\]", re.I)
_DIGITS = re.compile(r"(?:[0#?]++(?:,[0#?]++)*+)?(,*+)(?:\.(0*+)[0#?]*+)?(,*+)(e[-+][0#]+)?")
_SHOWN = re.compile(r"(\D*?)([.,]?\d(?:[\d.,'’\s]*\d)?)(?:E([-+]?\d{1,2}))?(\D*)")
_MINUS = re.compile(r"[-−–](?=\s*$)")


class _Section(NamedTuple):
    """One of a format's parts between semicolons.

    `digits` is its `0.00`, `general` or `@`, and `before` and `after` are the text around that.
    """

    before: str
    digits: str
    after: str
    percents: int
    condition: tuple[str, float] | None
    coloured: bool
    is_date: bool
    understood: bool


def built_in_format(number: int) -> str:
    return _BUILT_IN.get(number, f"[built-in format {number}]")


def shown_number(value: float, pattern: str, first_year: int = 1900) -> Cell:
    """The cell that a number makes under the Excel format `pattern`.

    It is marked `unclear` if the format is not understood. Dates count their days from
    `first_year`.
    """
    stored = _digits(value)
    if pattern in ("General", ""):
        return Cell(stored, exact=True)
    unclear = Cell(stored, exact=True, unclear=pattern)
    section, sign = _section_for(value, _sections(pattern))
    if section is None:
        return unclear
    if section.is_date:
        return Cell(_date(value, first_year), exact=True, fault=A_DATE)
    before, after = section.before, section.after
    if not section.understood or re.search(r"\d$", before) or re.match(r"[.,]?\d", after):
        return unclear
    if not section.digits.strip("?"):
        words = (before + after).strip()
        if value == 0 and words in ("", "-", "–", "—"):
            return Cell(stored, exact=True)
        if not section.digits:
            return unclear if words else Cell(stored, exact=True, hidden=True)
    places, scale = 0, 100.0**section.percents
    if section.digits not in ("general", "@"):
        parts = _DIGITS.fullmatch(section.digits)
        if parts is None or section.percents > 1:
            return unclear
        scale /= 1000.0 ** min(len(parts[1] + parts[3]), 9)
        places = 0 if parts[4] else len(parts[2] or "")
    text = _signed(_digits(abs(value) * scale, places), value < 0, sign, section)
    return unclear if text is None else Cell(text, exact=True)


def _signed(digits: str, is_negative: bool, sign: str, section: _Section) -> str | None:
    """The digits with their sign and the section's text around them; None if the sign is unclear.

    `sign` is the minus that the spreadsheet adds. Without it, the section has to show one itself.
    """
    before, after = section.before, section.after
    if is_negative and not sign:
        if after.strip() == "-" or ("(" in before and ")" in after):  # as accountants write it
            before, after, sign = before.replace("(", ""), re.sub("[-)]", "", after), "-"
        elif section.coloured and not _MINUS.search(before):  # only the colour says so
            return None
    if sign and re.search(r"[-+−–±]\s*$", before):
        return None
    return f"{before}{sign}{digits}{after}".strip()


def shown_text(text: str, pattern: str) -> str:
    """Text under an Excel format, which may add a unit to it or hide it."""
    sections = _sections(pattern)
    last = sections[-1]
    if last.digits == "@":
        return (last.before + text + last.after).strip()
    return Cell(text, hidden=True) if len(sections) == 4 and not last.digits else text


def number_as_displayed(value: float, display: str) -> Cell:
    """The cell for a stored number, with the sign, scale and unit of its `display`.

    This serves where the format itself is unknown. The display may use either decimal mark, and the
    cell is marked `unclear` if it does not match the number.
    """
    parts = _SHOWN.fullmatch(display.replace("²", "\0"))
    if parts:
        before, figures, exponent, after = (part.replace("\0", "²") for part in parts.groups(""))
        if value < 0 and "(" in before and ")" in after:
            before, after = before.replace("(", "-"), after.replace(")", "")
        whole = float(re.sub(r"\D", "", figures))
        decimals = re.search(r"[.,](\d{1,30})$", figures)
        readings = [len(decimals[1])] if decimals else []
        if not decimals or len(decimals[1]) == 3:  # the mark may part thousands
            readings.append(0)
        scales = (100, 1) if "%" in display else (1, 1e-3, 1e-6, 1e-9)
        for size in (abs(value) * scale for scale in scales if value >= 0 or _MINUS.search(before)):
            for places in readings:
                step = 10.0 ** (int(exponent or 0) - places)
                if abs(size - whole * step) <= 0.501 * step + 1e-14 * size:
                    digits = _digits(size, 0 if exponent else places)
                    return Cell(f"{before}{digits}{after}".strip(), exact=True)
    is_blank_zero = value == 0 and display in ("-", "–", "—")
    return Cell(_digits(value), exact=True, unclear="" if is_blank_zero else display)


def _digits(value: float, places: int = 0) -> str:
    """A number with all its digits, padded with zeros to `places` decimals.

    The zeros matter, since the audit judges a printed value by its last digit.
    """
    digits = f"{value:.15g}"
    padded = f"{value:.{places}f}"
    return padded if places and float(padded) == float(digits) else digits


def _date(days: float, first_year: int) -> str:
    start = datetime.datetime(1904, 1, 1) if first_year == 1904 else datetime.datetime(1899, 12, 30)
    if not 0 <= days < 2_900_000:
        return _digits(days)
    moment = start + datetime.timedelta(seconds=round(days * 86_400))
    return str(moment.time()) if days < 1 else str(moment).removesuffix(" 00:00:00")


def _section_for(value: float, sections: tuple[_Section, ...]) -> tuple[_Section | None, str]:
    """The section that shows a value, and the minus sign that the spreadsheet adds to it."""
    minus = "-" if value < 0 else ""
    numeric = [section for section in sections[:3] if section.digits != "@"]
    if not numeric:
        return _sections("General")[0], minus
    if not any(section.condition for section in numeric):
        if value < 0 and len(numeric) > 1:
            return numeric[1], ""
        return numeric[2 if value == 0 and len(numeric) > 2 else 0], minus
    return _section_by_condition(value, numeric, minus)


def _section_by_condition(
    value: float, numeric: list[_Section], minus: str
) -> tuple[_Section | None, str]:
    """The section and sign for a value, in a format with conditions such as `[<1]0.00;0`."""
    if numeric[0].condition is None or (len(numeric) == 3 and numeric[1].condition is None):
        return None, ""  # a condition is implied, and programs differ on which
    for section in numeric:
        if section.condition is None:
            # Programs also differ on the sign, if the conditions leave only negative numbers.
            comparison, bound = numeric[0].condition
            return None if minus and ">" in comparison and bound <= 0 else section, minus
        comparison, bound = section.condition
        if _COMPARISONS[comparison](value, bound):
            only_negative = comparison in ("<", "<=", "=") and (bound < 0 or comparison == "<")
            return section, "" if only_negative and bound <= 0 else minus
    return None, ""


@lru_cache(maxsize=512)
def _sections(pattern: str) -> tuple[_Section, ...]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(pattern[:255]):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    return tuple(map(_section, groups))


def _section(tokens: list[str]) -> _Section:
    before = digits = after = ""
    condition, coloured, understood = None, False, True
    for token in tokens:
        literal = ""
        if token.lower() in ("general", "@", "e+", "e-", "0", "#", "?", ".", ","):
            digits += token.lower()
            understood = understood and not after  # as in a fraction, or 00"-"00
        elif stated := _CONDITION.fullmatch(token):
            condition = stated[1], float(stated[2])
        elif _COLOUR.fullmatch(token):
            coloured = True
        elif token.startswith("[$"):
            literal = token[2:-1].partition("-")[0]
        elif token[0] in '"\\' and len(token) > 1:
            literal = token[1:-1] if token[0] == '"' else token[1]
        elif token[0] not in "_*":  # those two only pad
            literal = token
            understood = understood and not re.match(r'[a-zA-Z\["]', token)
        if digits:
            after += literal
        else:
            before += literal
    is_date = any(re.fullmatch(r"[ymdhs]|\[(h+|m+|s+)\]", token.lower()) for token in tokens)
    is_date &= not re.match(r"[0#?]", "".join(tokens))  # a unit that lacks its quotes: 0.0 dBm
    percents = tokens.count("%")
    return _Section(before, digits, after, percents, condition, coloured, is_date, understood)
