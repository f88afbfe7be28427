"""Concerns about words that change what the figures mean: an erratum, a dipole, an amplifier."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from mpetui.calculator.physics.units import DIPOLE_GAIN_DBI, to_db
from mpetui.guard.amounts import Kind, plain, text_of
from mpetui.guard.case import ALLOWANCE_DB, Case, Concern, Offers, affirmed, raised
from mpetui.history.amendment import Amendment
from mpetui.readers.formats.sheet import Row

_LEFT_OUT = re.compile(
    r"\b(?:not|exclud\w+|without|before)\b.{0,30}\b(?:tolerance|tune|gain|chain)"
    r"|\badd(?:ed)?\b.{0,30}\b(?:tolerance|tune)"
    r"|\b(?:tolerance|gain|tune.?up)\b.{0,20}\b(?:not(?! exceed| be| more)|excluded|added)\b"
    r"|withdrawn|no longer(?! than)|multiplier"
)
# An input, near a share or a factor, as in "half the distance" or "at 25% of full power".
_INPUT = r"\b(?:power(?! densit)|output|gain|eirp|wattage|level|figure|separation|distance)\b"
_FACTOR = (
    r"(?:\d ?%|(?<![\d)] )[×÷] ?\d|\b(?:half(?!.wave|.dup)|third|quarter(?!.wave)|tenth|twice"
    r"|reduced|multipl[yi]\w*|doubl\w+|tripl\w+|quadrupl\w+|increas\w+)\b)"
)
_RELATIVE = re.compile(
    r"^(?!.*(?:=|limit|permi|threshold|\bratio|\bmpe|duty|time|uncertain|confiden|humid|°))"
    rf".*(?:{_INPUT}.{{0,40}}{_FACTOR}|{_FACTOR}.{{0,40}}{_INPUT})"
)
# A wrong digit or unit, or dBW where dBm was read, may be out by a factor of 1000.
_MISTAKE = re.compile(
    r"errat|corrigend|should (?:read|be read)|\bin dbw\b|(?:relative|referred) to 1 w"
    r"|^(?=.*(?:power|gain|level|unit|table|figure)).*(?:misprint|typo\b|in error|thousands)"
)
_CORRECTS = re.compile(r"^[^=]*\b(?:not|read|instead|rather|should)\b[^=]*$")
_BARE_NUMBER = re.compile(r"(?<![\w.,/§#-])\d{1,3}(?:\.\d\d?)?(?=[,:]? (?!db|.hz)[a-z]{3}|[.,]?$)")
_AMPLIFIED = re.compile(
    r"(?<!noise )amplifier|booster|gain .{0,30}(?:single|one) (?:patch|element)"
)
_CLOSE_UP = re.compile(
    r"\b(?:worn|wearable|wrist\w*|headset|earbuds?|pocket|hand-?held"
    r"|(?:against|touch\w*|contact with) the (?:\w+ )?(?:body|head|skin|ear))\b"
)
_OVER_A_DIPOLE = re.compile(
    r"^(?!.*(?:\d ?dbd|\(dbd\)|threshold|exempt)).*"
    r"(?:\b(?:dbd|e\.?r\.?p)\b|\b(?:refer\w+|relative|over|against)\b.{0,30}dipole|0 db .*dipole)"
)
_GAIN_OVER_A_DIPOLE = re.compile(r"\d ?db\b.*dipole|^(?!.*isotropic.*dipole).*gain.*dipole")
_ISOTROPIC = re.compile(r"dbi|e\.?i\.?r\.?p")
_PER_MEGAHERTZ = re.compile(
    r"^(?=.*(?:power|level|eirp|dbm)).*(?:\bper (?:mhz|rb|resource block|subcarrier|tone)"
    r"|\b(?:per|in|in a|any|each|to) (?:1 ?mhz|10+ ?khz)|(?:resolution|reference) bandwidth)"
)
_SCALED_UNIT = re.compile(r"\([x×*] ?(?:10 ?\^ ?([1-6])|(10{1,6})) ?m?w\)")
_FOOTNOTE = re.compile(r"^(\^\w|[*†‡]+) ?\D+$")
_USUAL_FOOTNOTE = re.compile(
    r"^(?!.*\b(?:one|each|single|only|not)\b).*(?:includ|total|declar|tune|max|peak|worst|highest"
    r"|direction|manufactur|applicant|customer|data ?sheet|report|plane.wave)"
)
_MILLIWATTS = re.compile(r"\d ?mw\b")
_WIDEST_CHANNEL_MHZ = 100
_MISTAKE_DB = 30
_MOST_TRIED = 200  # clauses of one wording

# A check gives the answers that would allow for a clause. They are empty if nothing bounds its
# effect, and None if it needs no question.
Check = Callable[[Case, Row, str], Offers | None]


def concerns(case: Case) -> Iterator[Concern]:
    """A concern for each kind of such words, and for each set of modes that they are about."""
    checks: dict[re.Pattern[str], Check] = {
        _OVER_A_DIPOLE: _over_a_dipole,
        _CORRECTS: _other_number,
        _MILLIWATTS: _megawatts,
        _MISTAKE: _mistake,
        _SCALED_UNIT: _scaled,
        _PER_MEGAHERTZ: _per_megahertz,
        _AMPLIFIED: _amplified,
        _LEFT_OUT: _left_out,
        _RELATIVE: _relative,
        _FOOTNOTE: _footnote,
        _CLOSE_UP: _close_up,
    }
    for wording, check in checks.items():
        matching = ((row, clause) for row, clause in case.clauses if wording.search(clause))
        tried = islice(matching, _MOST_TRIED)
        yield from case.remarks((row, clause, check(case, row, clause)) for row, clause in tried)


def _over_a_dipole(case: Case, row: Row, clause: str) -> Offers | None:
    """The answer that takes gains as dBd and radiated powers as ERP, unless they are isotropic.

    A clause that refers a gain or a figure in dB to a dipole outweighs a heading in dBi.
    """
    raws = islice(case.read.raws.values(), 100)
    headings = (raw.heading("gain" if raw.gain else "power").lower() for raw in raws)
    gains = (text_of(each.row) for each in case.amounts if each.kind is Kind.GAIN)
    is_isotropic = all(map(_ISOTROPIC.search, headings)) or any("dbi" in each for each in gains)
    if case.modes_on(row) or (is_isotropic and not _GAIN_OVER_A_DIPOLE.search(clause)):
        return None
    edits = {
        mode.id: {"power" if mode.power.radiated else "gain": f"+={DIPOLE_GAIN_DBI} dB"}
        for mode in case.modes
        if not (mode.lacks_gain or re.search(r"dBd|\bERP", f"{mode.power} {mode.gain}"))
    }
    return {"use": ("take the levels as over a dipole", Amendment(edits))} if edits else None


def _other_number(case: Case, row: Row, clause: str) -> Offers | None:
    """The answer for a clause that sets a number against a mode's, as in "it is 29, not 19"."""
    numbers = sorted({float(each) for each in _BARE_NUMBER.findall(clause)})
    for name in ("power", "gain") if 2 <= len(numbers) <= 3 else ():
        edits = {}
        for mode in case.modes_on(row) or case.modes:
            digits, _, unit = str(getattr(mode, name)).partition(" ")
            if _BARE_NUMBER.fullmatch(digits) and float(digits) in numbers[:-1]:
                edits[mode.id] = {name: f"{numbers[-1]:g} {unit}"}
        if edits:
            return {"use": (f"use {numbers[-1]:g} as the {name}", Amendment(edits))}
    return None


def _megawatts(case: Case, row: Row, clause: str) -> Offers | None:
    """No answer is safe for `MW` in a line of text that is not all capitals."""
    is_written_so = re.search(r"[a-z].*\d ?MW\b", " ".join(row.cells))
    return {} if is_written_so and not row.table else None


def _mistake(case: Case, row: Row, clause: str) -> Offers | None:
    if re.search(r"\d ?db", clause) or any("dBW" in mode.power.text for mode in case.modes):
        return None
    return {"use": (f"allow {_MISTAKE_DB} dB more", raised(case.modes, _MISTAKE_DB))}


def _scaled(case: Case, row: Row, clause: str) -> Offers | None:
    exponent, digits = _SCALED_UNIT.findall(clause)[0]
    factor = 10 ** int(exponent) if exponent else int(digits)
    return {"use": (f"multiply the power by {factor}", raised(case.modes, to_db(factor)))}


def _per_megahertz(case: Case, row: Row, clause: str) -> Offers | None:
    slice_mhz = 0.1 if re.search(r"khz|per (?!mhz)", clause) else 1
    wide = raised(case.modes, to_db(_WIDEST_CHANNEL_MHZ / slice_mhz))
    return {"use": (f"allow for a channel of {_WIDEST_CHANNEL_MHZ} MHz", wide)}


def _amplified(case: Case, row: Row, clause: str) -> Offers | None:
    """No answer is safe for an amplifier or an array that is given no figure."""
    has_figure = re.search(r"\d ?(?:db|k?w\b)|\((?:db|w)|after|output", clause)
    return {} if affirmed(_AMPLIFIED, clause) and not has_figure else None


def _left_out(case: Case, row: Row, clause: str) -> Offers | None:
    if re.search(r"\d ?db", clause) or case.is_asked("tolerance"):
        return None
    more = raised(case.modes_about(row, clause), ALLOWANCE_DB)
    return {"use": (f"allow {ALLOWANCE_DB} dB more", more)}


def _relative(case: Case, row: Row, clause: str) -> Offers | None:
    is_a_tolerance = "%" in clause and any(mode.tolerance for mode in case.modes[:100])
    return None if is_a_tolerance or case.modes_on(row) else _left_out(case, row, clause)


def _footnote(case: Case, row: Row, clause: str) -> Offers | None:
    """The answer for an unusual footnote, with no number, to the heading of the power or gain."""
    mark = _FOOTNOTE.findall(clause)[0]
    cells = (plain(cell) for table in case.read.tables for cell in table.heading_row.cells)
    is_of_an_input = any(mark in cell and re.search(r"db|\bm?w\b(?!/)", cell) for cell in cells)
    return (
        _left_out(case, row, clause)
        if is_of_an_input and not _USUAL_FOOTNOTE.search(clause)
        else None
    )


def _close_up(case: Case, row: Row, clause: str) -> Offers | None:
    """The answer for a clause that puts the device on the body, though it was assessed farther."""
    is_settled = "distance" in case.given or case.assessment.portable
    is_of_a_class = re.search(r"\d ?cm\b|portable", text_of(row))
    if is_settled or is_of_a_class or not affirmed(_CLOSE_UP, clause):
        return None
    edits = {mode.id: {"distance": "5 mm"} for mode in case.modes_about(row, clause)}
    return {"use": ("use 5 mm", Amendment(edits))}
