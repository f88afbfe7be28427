"""Concerns about radios, rows and antennas that were taken never to transmit at once."""

import math
import re
from collections.abc import Iterator

from mpetui.calculator.inputs.bands import CELLULAR, bands_in, radios_in
from mpetui.calculator.inputs.mode import Mode
from mpetui.guard.amounts import clauses_of, text_of
from mpetui.guard.case import Case, Concern, quote
from mpetui.history.amendment import Amendment
from mpetui.readers.formats.sheet import Row
from mpetui.readers.questions import key_for
from mpetui.readers.rows.raw_row import RawRow

_WLAN = bands_in("WLAN")
_START_OF_6_GHZ = 5925
_AT_ONCE = re.compile(
    r"simultan|same time|at once|concurrent|co-?locat|co-?transmi|together|parallel"
    r"|\bboth (?:\w+ ){0,2}(?:active|on|running)\b"
)
_SEPARATE = re.compile(r"(?:separate|independent|own) (?:radio|transmitter|card|module)")
_MEMBER = re.compile(
    r"\b(?:radio|module|modem|sector|transmitter|card|chain) ?#?[\da-d]\b(?![.,]\d| ?g)|\b[ps]cc\b"
    r"|(?<=mimo)\W+(?:ant\w* ?\d|horizontal|vertical)$"
)
_ANTENNAS_AT_ONCE = re.compile(rf"\bmimo\b|antennas.*(?:{_AT_ONCE.pattern})")
_APART = re.compile(
    r"(?:can ?not|can't|never|do(?:es)? not|will not|unable to) (?:\w+ )?(?:transmit|operate|work)"
    r" (?:simultaneously|at the same time|at once|together|concurrently)\W*$"
    r"|(?:no|not support|not capable of) simultaneous(?: \w+)?\W*$"
    r"|simultaneous(?: \w+)?(?: is)?\W+(?:not (?:supported|possible|applicable)|no|none|n/a)\W*$"
    r"|(?:only |^)one \w+ (?:\w+ ){1,3}at (?:a|any|any one|one) time\W*$"
)
_DENIED = re.compile(r"(?:not|no|never) (?!assess|evaluat|list|includ|show)")
_DATED = re.compile(r"\b(?:rev|revision|version|draft|earlier|previous\w*|original\w*|until)\b")


def concerns(case: Case) -> Iterator[Concern]:
    for check in (_apart, _alternatives, _antennas_at_once, _absent):
        yield from check(case)


def _at_once(case: Case) -> list[tuple[Row, str]]:
    """The clauses on transmitting at once, other than the exact wordings that deny it."""
    return [(row, c) for row, c in case.clauses if _AT_ONCE.search(c) and not _APART.search(c)]


def _apart(case: Case) -> Iterator[Concern]:
    """A concern if some radios were taken never to transmit at once, without a plain statement."""
    if not case.read.together or "together" in case.given or "together" in case.read.answers:
        return
    # A title such as "Simultaneous transmission" says nothing either way.
    doubtful = [row for row, clause in _at_once(case) if len(clause.split()) > 4 or ": " in clause]
    doubtful += [row for row, c in case.clauses if _APART.search(c) and _DATED.search(c)]
    text = " ".join(text for _, text in case.lines)
    if doubtful or not any(map(_APART.search, clauses_of(text) + [t for _, t in case.lines])):
        row = next(iter(doubtful), case.rows[0])
        undo = Amendment(conditions={"together": []})
        credit = "Some radios were taken never to transmit at once."
        yield case.credit("apart", row, credit, "add them all", undo)._replace(certain=True)


def _alternatives(case: Case) -> Iterator[Concern]:
    """A concern if rows were taken for the modes of one radio, and may be of several."""
    read, at_once = case.read, _at_once(case)
    is_answered = any(id_.startswith(("radios", "together")) for id_ in read.answers)
    if {"radio", "together"} & set(case.given) or is_answered:
        return
    by_mode = _possible_radios(case, speaks_of_at_once=bool(at_once) or case.says(_SEPARATE))
    numbers = {key: number for number, key in enumerate(dict.fromkeys(by_mode.values()), 1)}
    if len(numbers) > len({radio for radio, *_ in numbers}):
        cells = {i: {"radio": f"{key[0] or 'Radio'} {numbers[key]}"} for i, key in by_mode.items()}
        row = at_once[0][0] if at_once else read.tables[0].heading_row
        undo = Amendment(cells, conditions={"together": []})
        credit = "Rows were taken for one radio, with one on at a time."
        yield case.credit("alternatives", row, credit, "add them", undo)


def _possible_radios(case: Case, speaks_of_at_once: bool) -> dict[str, tuple[str, int, str]]:
    """A key for each mode whose radio is in doubt, by its id. Other keys may be other radios.

    A key holds the radio as it was read, a number for the band, and the mode's name if it counts.
    """
    keys = {}
    # That two named radios are never on at once says nothing of the bands of one.
    is_one_at_a_time = any(_APART.search(c) and len(radios_in(c)) < 2 for _, c in case.clauses)
    for mode in (each for each in case.modes if each.id in case.read.raws):
        radios = radios_in(f"{mode.radio} {mode.mode}")
        is_unlicensed = any(b.holds(mode.frequency.low_mhz, mode.frequency.low_mhz) for b in _WLAN)
        radios = () if is_unlicensed and radios == (CELLULAR,) else radios  # "B2" may be a model
        is_named = case.read.raws[mode.id].cells.get("radio") or (radios and is_one_at_a_time)
        if member := _member(mode, case.read.raws[mode.id]):
            keys[mode.id] = mode.radio, 0, member
        elif CELLULAR not in radios and (speaks_of_at_once or not is_named):
            low_mhz = mode.frequency.low_mhz
            band = round(math.log(low_mhz / 2400, 1.5)) + (low_mhz > _START_OF_6_GHZ)
            name = mode.mode or mode.frequency.text
            keys[mode.id] = mode.radio, band, name if speaks_of_at_once and not radios else ""
    return keys


def _member(mode: Mode, raw: RawRow) -> str:
    """The words such as "Radio 2" in a mode's name, or in its sheet's or table's title."""
    titles = (text_of(row) for row in reversed(raw.table.above[-8:]) if len(row.filled) == 1)
    places = (mode.mode.lower(), raw.row.part.lower(), *(t for t in titles if len(t.split()) < 7))
    return next((found[0] for text in places if (found := _MEMBER.search(text))), "")


def _antennas_at_once(case: Case) -> Iterator[Concern]:
    """A concern if antennas were taken as alternatives, and the text may have them on together."""
    said = (
        row
        for row, clause in case.clauses
        if _ANTENNAS_AT_ONCE.search(clause) and len(clause.split()) > 2
        if not (_APART.search(clause) or re.search(r"\bno[t ]|siso", clause))
    )
    modes = [m for m in case.modes if m.id in case.read.raws and m.antenna and m.chains == 1]
    if len({m.antenna for m in modes}) > 1 and (row := next(said, None)):
        cells = {mode.id: {"radio": f"{mode.radio} {mode.antenna}".strip()} for mode in modes}
        undo = Amendment(cells, conditions={"together": []})
        credit = "The antennas were taken as alternatives, with one on at a time."
        yield case.credit("antennas", row, credit, "add them", undo)


def _absent(case: Case) -> Iterator[Concern]:
    """A concern for each radio that is said to transmit with the others, and has no mode."""
    for row, clause in _at_once(case):
        absent = [radio for radio in radios_in(clause) if not case.modes_named(radio)]
        if absent and not _DENIED.search(clause):
            text = f"No mode belongs to {absent[0]}, which is on too: {quote(row)}"
            yield case.concern(f"absent-{key_for(absent[0])}", row, text, {}, "it adds nothing")
