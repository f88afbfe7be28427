"""Every number of a document that has a unit: beside it, in its label, or in a heading above it."""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum, auto
from functools import lru_cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from mpetui.calculator.inputs.number_text import LOOSE_NUMBER, fold
from mpetui.readers.formats.as_seen import without_unticked
from mpetui.readers.formats.markup import without_markup
from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.sheet import Row, marks


class Kind(StrEnum):
    """The quantity that an amount's unit measures."""

    POWER = auto()
    GAIN = auto()
    DECIBELS = auto()
    LENGTH = auto()
    FREQUENCY = auto()
    DUTY = auto()
    DENSITY = auto()
    FIELD = auto()
    RATIO = auto()
    SAR = auto()
    OTHER = auto()  # any other unit, or none


_KINDS = {
    Kind.SAR: r"m?w ?/ ?k?g",
    Kind.DENSITY: r"[mu]?w ?/ ?c?m ?\^? ?2?",
    Kind.FIELD: r"(?:dbu)?v ?/ ?m",
    Kind.OTHER: r"(?:dbm|dbuv|m?w|[mu]?v|a) ?/ ?[\d.]* ?(?!db|[mk]?w\b)[a-z]+"
    r"|dbuv|dbc|ms|[km]bps|ppm|°c?|ma|[mu]t|mg|[cm]?m/s",
    Kind.POWER: r"db[mw]|[kmu]?w(?!\d)|(?:milli)?watts?",
    Kind.GAIN: r"db(?:ic?|d)",
    Kind.DECIBELS: r"db",
    Kind.FREQUENCY: r"[kmg]hz",
    Kind.LENGTH: r"[cm]?m(?!\^?2)|met(?:er|re)s?|inch(?:es)?|in(?=[.)]| from|$)|feet|foot|ft",
    Kind.DUTY: r"%",
}
_UNIT = rf"(?:{'|'.join(_KINDS.values())})(?![a-z])"
_AMOUNT = re.compile(
    rf"(?:(?<![\w.^/#])|(?<=[imwd]/)(?=[\d.]+ ?{_UNIT}))"
    rf"(?:(?<!\d,)|(?=\d+{_UNIT}))(?P<sign>[-+±])?(?P<digits>{LOOSE_NUMBER})"
    r"(?: ?(?:[kmg]hz ?(?=(?:-|~|to) ?[\d. ]+[kmg]hz))?"
    rf"(?P<joint>±|~|-|to|/) ?(?P<second>-?{LOOSE_NUMBER}))?"
    rf"(?:\^\w|\*+)?(?:[ -]?\(?(?P<unit>{_UNIT}))?"
)
# The size of a case, as in `45 × 45 × 18 mm`, and a model's name, as in `MT-300W`.
_SIDE = rf"{LOOSE_NUMBER} ?(?:[cm]?m|in)? ?(?:\(\w\) ?)?"
_NO_AMOUNTS = re.compile(
    rf"(?<![\w.])(?:{_SIDE}[x×*] ?){{1,2}}{LOOSE_NUMBER} ?(?:[cm]m|in)\b(?!\)? ?[=^/)])"
    r"|\b[a-z]{1,4}-\d+[wm]\b"
)
# Numbers that share the unit after the last, as in `0.5/1/2 W`.
_LIST = rf"(?<![\w./,])[\d.]++(?:(?: ?/ ?|, | or | and )[\d.]++){{2,9}} ?(?P<unit>{_UNIT})"
# A unit that belongs to no number, as in `Power (dBm)`. One letter counts only in brackets.
_LONE_UNIT = re.compile(
    rf"(?<![\w/])(?<!\d )(?<!sub-)(?![wm](?![a-z)\]/]))(?!met|in\b(?!\))){_UNIT}"
)
_ONLY_A_UNIT = re.compile(rf"[(\[]?({_UNIT})[)\]]?")
# A unit that is set off from its number, in the next cell or as a remark: `28  # dBm, total`.
_LEADING_UNIT = re.compile(rf" ?(?:[(\[#]|//)? ?({_UNIT})(?:[)\],]|$)")
_ONLY_NUMBERS = re.compile(rf"[-+±<>≤≥(~ ]*[.\d](?:[^a-z]|e[-+]?\d|\bto\b|\^\w|{_UNIT})*")
_BAND_WITH_UNIT = re.compile(r"[mg]hz ?[(\[](?:db[mid]|m?w)[)\]]$")  # the heading `5 GHz (dBi)`
# Headings that take their unit from the caption or the first heading, such as `CH 6` and `Low`.
_SUBHEADING = re.compile(r"(?:ch|channel|ant|antenna|chain|port|band)? ?[\d.]+|low|mid|middle|high")
_CAPTION = re.compile(r"(?:\S+ ){0,9}(?:\S+ [(\[]|\S+, |in )(?:db[mid]|mw)[)\]]?:?")
_INTRODUCED = re.compile(rf"(?:[:=]|\b(?:is|of)|{_UNIT}[)\]]?) ?$")
_BARE_DECIMAL = re.compile(r"\d+\.\d\d?(?![\w(]|[.,]\d)")
_ENDS_WITH_AMOUNT = re.compile(rf"\d {_UNIT}[.,;]?$")
_BY_WORD = {"duty": "%", "gain": "dbi", "tolerance": "db", "ratio": "%", "tune": "dbm"}
_LABEL_WORDS = 10
# A label ends with its phrase, so "runs from a supply and delivers 4 W" is not about the supply.
_PHRASE_END = r"[.;] |\b(?:and|which|that|but|while|so) (?=\w+ )"
# In "30 dBm (limit 36 dBm)" and "30 dBm against a limit of 36" the last words are the second's.
_LABEL_END = r"[\d,;.:]|\((?=[^)]*\d)|\b(?:against|versus|vs|compared)\b"
# The distances at which labs measure a field in dBµV/m.
TEST_RANGES_CM, USUAL_TEST_RANGE_CM = (100, 300, 1000, 3000), 300
_UP_TO_19 = (
    "two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
    " seventeen eighteen nineteen"
)
_UNIT_WORDS = {"percent": "%", "per cent": "%", "decibel": "db", "kilowatt": "kw"}
_UNIT_WORDS |= {f"{p}met{end}": f"{p[0]}m" for p in ("milli", "centi") for end in ("er", "re")}
_UNIT_WORDS |= {f"{p}hertz": f"{p[0]}hz" for p in ("kilo", "mega", "giga")}
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBER_WORDS = {word: float(n) for n, word in enumerate(_UP_TO_19.split(), 2)}
_NUMBER_WORDS |= {word: 10.0 * n for n, word in enumerate(_TENS.split(), 2)}
_NUMBER_WORDS |= {"one": 1, "half": 0.5, "quarter": 0.25}
_NUMBER_WORD = rf"(?:{'|'.join(_NUMBER_WORDS)}|hundred)\b"
_SPELLED = re.compile(
    rf"\b(?:(?!one\b|half\b|quarter\b){_NUMBER_WORD}(?:[ -]{_NUMBER_WORD}| and a half)*"
    rf"|(?:half an?|a quarter of an?|one and a half|(?:an?|one)(?: full| whole)?|one hundred)"
    r"(?=[ -](?:inch|foot|\w*watt|\w*met(?:er|re)|\w*hertz|db|decibel)))"
)
_RESPELLINGS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"(?<=\d)\^(\d)/([1-9])", lambda m: f"{int(m[1]) / int(m[2]):.3g}"[1:]),  # 1½
    (r"(?<=\d)′′", " inch"),
    (_LIST, lambda m: re.sub(r"[/,]|(?<=\d) (?=or|and)", f" {m['unit']}, ", m[0])),
    (r"^(\d\d?) (?=\d{3}(?:[.,]\d+)?$)", r"\1"),  # 2 437
    (r" ?\.{4,}", ":"),  # a row of dots that leads to a value
    (r"[\"'](-?[\d.]+)[\"']", r"\1"),
    (rf"(?<=\d)[ -]({'|'.join(_UNIT_WORDS)})s?\b", lambda m: f" {_UNIT_WORDS[m[1]]}"),
]


class Amount(NamedTuple):
    """A number with its unit. `top` ends a range, and `swing_db` is the tolerance in `28±2 dBm`.

    `label` holds the words that say what it is: its heading, its row's name, and those around it.
    """

    kind: Kind
    digits: str
    unit: str
    row: Row
    heading: str
    label: str
    top: str = ""
    swing_db: float = 0

    @property
    def text(self) -> str:
        """The amount as a cell would hold it. Of a range of levels or lengths, the worse end."""
        if self.kind is Kind.FREQUENCY and self.top:
            return f"{self.digits}-{self.top} {self.unit}"
        if self.kind is Kind.DUTY and self.top and not self.unit:
            return f"{self.digits}/{self.top}"
        ends = sorted(filter(None, (self.digits, self.top)), key=float)
        return f"{ends[0 if self.kind is Kind.LENGTH else -1]} {self.unit}"


@lru_cache(maxsize=8192)
def plain(cell: str) -> str:
    """A cell in one spelling, with numbers in digits, and nothing after a box that is not ticked.

    >>> plain("Twenty-five watts, an inch away ☐ Portable")
    '25 watts, 1 inch away'
    """
    text = _SPELLED.sub(_in_digits, fold(without_unticked(without_markup(cell))))
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


def _in_digits(match: re.Match[str]) -> str:
    total = 0.0
    for word in re.split("[ -]", match[0]):
        total = max(total, 1) * 100 if word == "hundred" else total + _NUMBER_WORDS.get(word, 0)
    return f"{total or 1:g}"


def text_of(row: Row) -> str:
    """A row's cells as one line, in the spelling of `plain`."""
    return " ".join(map(plain, row.filled))


def clauses_of(text: str) -> list[str]:
    """Some text, cut at its full stops and semicolons."""
    return re.split(r"[.;] ", text)


def has_words(text: str) -> bool:
    """Whether some text holds more than numbers and units."""
    return re.search(r"\b(?!db|[kmg]hz|watt)[a-z]{3}", text) is not None


def names_in(row: Row) -> str:
    """A row's cells of words, which may name a radio."""
    return " | ".join(cell for cell in map(plain, row.filled) if not _ONLY_NUMBERS.fullmatch(cell))


def amounts(rows: Iterable[Row], is_delimited: bool) -> Iterator[Amount]:
    """The amounts in some rows, in order. A row of words gives headings to the rows under it.

    In delimited text a short row may lack any of its cells, so it is read from both ends.
    """
    headings: list[str] = []
    heading_row: Row | None = None
    marked: dict[str, str] = {}  # by footnote mark, the heading of the column that has it
    caption = ""  # the last line of text, if it gives a unit for the numbers under it
    continues = False  # whether the row before was headings too
    for row, following in pairwise([*rows, Row(0, [])]):
        cells = _with_wrapped_unit(row, following) or list(map(plain, row.cells))
        footnote = re.match(r"(\^\w|\*+) ?(.*)", cells[0]) if len(row.filled) == 1 else None
        if footnote and footnote[1] in marked:  # its numbers have the unit of what it marks
            found = _in_cell(footnote[2], True, "", "", marked[footnote[1]])
            yield from (each._replace(row=row, heading="") for each in found)
            continue
        marked |= _footnote_marks(headings, cells)
        if _is_row_of_units(row, cells):
            cells = [cell if _LONE_UNIT.search(cell) else "" for cell in cells]
        if _is_row_of_headings(row, cells):
            above = headings if continues and heading_row and heading_row.table == row.table else []
            headings = [" ".join(pair).strip() for pair in zip_longest(above, cells, fillvalue="")]
            headings = _with_shared_unit(headings, caption)
            heading_row, continues = row, True
            yield from _in_row(row, cells, [])
            continue
        continues = False
        if len(row.filled) == 1:
            caption = cells[0] if _CAPTION.fullmatch(cells[0]) else ""
            heading_row = None if caption else heading_row
        is_under = heading_row is not None and _is_under(heading_row, row, cells)
        is_headed = is_under or "comments" in row.part
        yield from _in_row(row, cells, headings if is_headed else [caption] * len(cells))
        if is_delimited and len(headings) / 2 < len(cells) < len(headings):
            yield from _in_row(row, cells, headings[-len(cells) :])


def _with_shared_unit(headings: list[str], caption: str) -> list[str]:
    """The headings, where each such as `CH 6` has the words of the first one, or of the caption."""
    shared = next((t for t in (headings[0], caption) if re.search(r"\b(?:db[mid]|mw)\b", t)), "")
    return [f"{shared} {h}".strip() if _SUBHEADING.fullmatch(h) else h for h in headings]


def _with_wrapped_unit(row: Row, following: Row) -> list[str]:
    """A line of text with the next one's first words, if they end its last amount."""
    if len(row.cells) != 1 or len(following.cells) != 1:
        return []
    if re.search(
        r"(?:%|per ?cent) of(?: \w+){0,3}$", row.cells[0]
    ):  # "of the limit" says what it is
        return [plain(" ".join([row.cells[0], *re.findall(r"^[A-Za-z ]*", following.cells[0])]))]
    word, space, _ = following.cells[0].partition(" ")
    joined = plain(f"{row.cells[0]} {word}")
    return [joined] if space and _ENDS_WITH_AMOUNT.search(joined[-30:]) else []


def _is_under(heading_row: Row, row: Row, cells: list[str]) -> bool:
    """Whether some headings hold for a row: it is in their table, or looks like a part of it.

    A shorter row of numbers may be the end of the table, cut off by a page break.
    """
    width = len(heading_row.cells)
    is_cut_off = len(cells) < width and sum(map(is_measure, cells)) > 2
    return heading_row.table == row.table or len(cells) == width or is_cut_off


def _footnote_marks(headings: list[str], cells: list[str]) -> dict[str, str]:
    """The marks such as `*` after a row's numbers, each with the heading of its column."""
    marks = (re.search(r"(?<=\d)(?:\^\w|\*+)$", cell) for cell in cells)
    return {mark[0]: heading for heading, mark in zip(headings, marks, strict=False) if mark}


def _is_row_of_units(row: Row, cells: list[str]) -> bool:
    return len(row.filled) > 2 and all(cell[0] + cell[-1] == "()" for cell in cells if cell)


def _is_row_of_headings(row: Row, cells: list[str]) -> bool:
    """Whether a row may head those under it. A name with a long value, as on a cover, does not."""
    values = [cell for cell in cells if cell and not _BAND_WITH_UNIT.search(cell)]
    if len(row.filled) == len(values) == 2:
        is_long = len(values[1].split()) > 2 and not _LONE_UNIT.search(values[1])
        if is_long or values[1][0].isdigit():
            return False
    return len(row.filled) > 1 and not any(map(_ONLY_NUMBERS.fullmatch, values))


def _in_row(row: Row, cells: list[str], headings: list[str]) -> Iterator[Amount]:
    """The amounts in one row, whose `cells` are in the spelling of `plain`."""
    # A data sheet has one unit for its least, typical and greatest values.
    units = [*filter(None, map(_ONLY_A_UNIT.fullmatch, cells[1:]))]
    name = ""  # the last cell of words, which labels the numbers after it
    for column, cell in enumerate(cells):
        if not cell or marks(row.cells[column]).merged == "left":
            continue
        is_numeric = bool(_ONLY_NUMBERS.fullmatch(cell))
        heading = headings[column] if column < len(headings) and len(cells) > 1 else ""
        beside = _LEADING_UNIT.match(cells[column + 1]) if cells[column + 1 :] else None
        if not beside and len(units) == 1 and is_numeric and not _unit_in(heading):
            beside = units[0]
        for found in _in_cell(cell, is_numeric, beside[1] if beside else "", name, heading):
            yield found._replace(row=row)
        if _ONLY_A_UNIT.fullmatch(cell):
            name += "" if column and cells[column - 1][-1:].isdigit() else f" ({cell.strip('()')})"
        elif not is_numeric:
            name = cell


@lru_cache(maxsize=8192)
def _in_cell(cell: str, is_numeric: bool, beside: str, name: str, heading: str) -> list[Amount]:
    """The amounts in one cell, without their row.

    A number with no unit takes the one in the next cell (`beside`), or else one from the words
    before it, its row's `name` or its `heading`.
    """
    found, start, lead = [], 0, ""
    cell = _NO_AMOUNTS.sub("", cell)
    for match in _AMOUNT.finditer(cell):
        before, after = cell[start : match.start()], cell[match.end() :]
        unit = match["unit"] or (_unit_after(after) if after.strip() else beside)
        stands_alone = is_numeric or (
            _INTRODUCED.search(before) and not re.match(r"\S", after[:1].strip(",;.)"))
        )
        if not (unit or stands_alone):
            if _BARE_DECIMAL.match(cell, match.start()):
                label = " ".join(before.split()[-4:])
                found.append(Amount(Kind.OTHER, match["digits"], "", Row(0, []), heading, label))
            continue
        start = match.end()
        # In "5.87 dBm (3.86 mW)" the second amount shares the label of the first.
        lead = before if re.search("[a-z]{3}", before) else lead
        words = " ".join(re.split(_PHRASE_END, lead)[-1].split()[-_LABEL_WORDS:])
        most = 6 if unit == "%" else 4  # as in "of the general population limit"
        following = " ".join(re.split(_LABEL_END, after)[0].split()[:most])
        label = " ".join(filter(None, (heading, name, words, following)))
        unit = unit or _unit_in(
            re.split(r"[,;]|\. ", before)[-1], *((name, heading) if is_numeric or not words else ())
        )
        if amount := _amount(match, unit, heading, label):
            found.append(amount)
    return found


def _unit_after(text: str) -> str:
    return found[1] if (found := _LEADING_UNIT.match(text)) else ""


def _unit_in(*labels: str) -> str:
    """The unit that the first of some labels gives, or else the usual one for their words."""
    for label in labels:
        if re.search(r"gain.*\b(?:numeric|linear)|numeric.*gain", label) and "dbi" not in label:
            return "numeric"
        if units := _LONE_UNIT.findall(label):
            return str(units[0 if label is labels[-1] else -1])
    return next(
        (u for word, u in _BY_WORD.items() if re.search(rf"\b{word}", " ".join(labels))), ""
    )


def _kind(unit: str, label: str) -> Kind:
    """The kind of quantity that a unit measures. For a percentage, the label decides."""
    if unit == "numeric":
        return Kind.GAIN
    kinds = (kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, unit))
    kind = next(kinds, Kind.OTHER)
    if kind is not Kind.DUTY or re.search("duty|of the time|averaged", label):
        return kind
    is_ratio = re.search(r"of (?:\w+ ){0,4}(?:limit|mpe|permi|allow|exposure)|\bratio", label)
    return Kind.RATIO if is_ratio else Kind.OTHER


def _amount(match: re.Match[str], unit: str, heading: str, label: str) -> Amount | None:
    """The amount for a match of `_AMOUNT`, without its row; None if its digits are no number."""
    unit = "dbd" if unit == "db" and "dipole" in label else unit
    kind = _kind(unit, label)
    digits, second = _with_point(match["digits"], unit), _with_point(match["second"] or "", unit)
    if not digits:
        return None
    if match["sign"] == "-" and unit.startswith("db"):
        digits = f"-{digits}"
    label += " tolerance" * (match["sign"] == "±")
    if match["joint"] == "±":
        swing_db = float(second or 0) if unit.startswith("db") else 0
        return Amount(kind, digits, unit, Row(0, []), heading, label, swing_db=swing_db)
    if kind is Kind.RATIO and not match["unit"] and "%" not in label:
        unit = ""
    if kind is Kind.DUTY and not match["unit"] and (match["joint"] == "/" or float(digits) <= 1):
        unit, second = "", second or "1"
    if kind is Kind.DENSITY:
        unit = re.sub(r"[ ^2]", "", unit) + "2"
    return Amount(kind, digits, unit, Row(0, []), heading, label, second)


def _with_point(digits: str, unit: str) -> str:
    """A number as Python reads it, or empty if it is none.

    `1,250` is 1250, unless its unit makes that too large, as dB and GHz do.
    """
    digits = digits.replace(" ", "")
    in_thousands = re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", digits)
    is_small = unit.startswith(("db", "ghz")) or "/" in unit
    digits = digits.replace(",", "" if in_thousands and not is_small else ".")
    return digits if re.fullmatch(r"-?\d{1,9}(?:\.\d{1,12})?(?:e[-+]?\d\d?)?", digits) else ""
