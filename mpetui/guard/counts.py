"""Concerns about words that count more chains, antennas or radios than were read."""

import re
from collections.abc import Iterator

from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.quantities import Mimo
from mpetui.calculator.physics.units import to_db
from mpetui.guard.amounts import plain
from mpetui.guard.case import Case, Concern, Offers, affirmed, raised
from mpetui.readers.formats.sheet import Row

_NUMBERS = dict.fromkeys(("both", "dual", "twin", "second", "pair of", "the pair", "another"), 2)
_NUMBERS |= {
    "triple": 3,
    "trio of": 3,
    "third": 3,
    "quad": 4,
    "fourth": 4,
    "half a dozen": 6,
    "dozen": 12,
}
_COUNT = (
    rf"(?<![\w.#^-])(?<!table )(?<!band )(?<!class )(?<!rev )([2-9]|[1-9]\d|{'|'.join(_NUMBERS)})"
)
_SOURCE = (
    r"(?:chain|port|path|branch|output|carrier|polari[sz]ation|stream|element|antenna"
    r"|radio|module|transmitter|sector|unit)"
)
# Any other things that are counted may be transmitters too, unless they are among these.
_NO_SOURCES = (
    r"(?:channel|mode|band|rate|frequenc\w+|slot|minute|second|hour|day|month|year|page|table|row"
    r"|sample|model|version|variant|time|step|class|level|ax|position|orientation|test|method|case"
    r"|condition|categor\w+|tier|ratio|result|value|limit|bit|byte|batter\w+|cell|input|relay"
    r"|button|line|pin|led|connector|interface|socket|watt|met(?:er|re)|inch|degree|decibel|place"
    r"|decimal|digit|option|type|[kmg]bp|dbm|end|set|order|fraction|modulation|protocol|bandwidth"
    r"|ha|wa|\w?)"
)
_NO_ADJECTIVES = r"db|[kmg]hz|[cm]?m |m?w |usb|lan|ethernet|serial|band|of |and |to |the |\w+ly "
_COUNTED = re.compile(
    rf"{_COUNT}(?: ?[x×]| of (?:these|the|them))?[ -]"
    rf"(?:(?!{_NO_ADJECTIVES})[a-z][\w-]* ){{0,2}}{_SOURCE}(?:e?s)?\b"
    rf"|(?:(?:number|no\.) of (?:\w+ )?(?:{_SOURCE}|tx)|qty|quantity)\D{{0,30}}{_COUNT}\b"
    rf"|{_SOURCE}s\W{{1,3}}(?:up to )?{_COUNT}(?![.\w]| ?[a-z]{{1,3}}\b(?<!no))"
    rf"|{_COUNT}[ -](?:times|fold)\b|\b(the pair)\b"
    rf"|{_COUNT}(?<!\d\d)(?<!both)(?: of these)? (?:(?!{_NO_ADJECTIVES})[a-z][\w-]*(?<!s) ){{0,2}}?"
    rf"(?!{_NO_SOURCES}e?s\b)[a-z]+s\b(?<![siu]s)"
    rf"|\b([2-8]) ?(?:t\d ?r|tx\b(?! ?slot)|[x×] ?[2-8]\b(?! ?[x×.]| ?[cm]m))"
)
_PER_CHAIN = re.compile(
    rf"\b(?:per|each)[ -](?:tx )?{_SOURCE}\b|\b(?:each|either) (?:connector|port)\b"
    r"|\b(?:port|chain|output)s\b.*\b(?:same (?:time|level|power)|each)\b"
)
# The wordings that settle the chains: the figures are said to hold them all.
_ALL_CHAINS = re.compile(
    r"^(?!.*\b(?:not|per|each|only|one|single|total of \d)\b)"
    r"(?=.*(?:power|level|value|figure|gain|eirp|ratio|result|entr|db))"
    r".*\b(?:totals?|sum\w*|aggregate|combined?|included)\b"
    r"|total is \d"
)
_TOTAL_POWER = re.compile(
    r"^(?!.*\b(?:not|per|each)\b).*\bpowers? (?:\w+ ){0,4}(?:totals?|sum\w*) (?:of|over|across) "
)
_CORRELATED = re.compile(r"beam-?form|txbf|(?<!un)correlated|\bcdd\b|\bin phase\b|phased|coherent")
_WHOLE_GAIN = re.compile(r"\b(?:gain|figure) is (?:the )?(?:directional|correlated) gain")
_IN_TURN = re.compile(
    r"\bswitched\b|in turn|in sequence|at a time|(?<!transmit )diversity|only one is|alternately"
)
_RADIOS = re.compile(r"radio|module|transmitter|card|modem|unit")
_MOST_CHAINS, _USUAL_ELEMENTS = 8, 4  # where the words give no number


def concerns(case: Case) -> Iterator[Concern]:
    """A concern for each count that the modes do not have."""
    if not case.is_asked("chain"):
        clauses = [*case.clauses, *_in_parts_lists(case)]
        yield from case.remarks((row, text, _offer(case, row, text)) for row, text in clauses)


def _in_parts_lists(case: Case) -> Iterator[tuple[Row, str]]:
    """A clause such as "3 radios" for each row that lists a radio with its quantity."""
    column = None
    for row, text in case.lines:
        if re.search(r"\b(?:qty|quantity)\b", text):
            cells = enumerate(map(plain, row.cells))
            column = next((n for n, cell in cells if cell.strip(".") in ("qty", "quantity")), None)
        elif column is not None and _RADIOS.search(text) and not case.modes_on(row):
            yield row, f"{row.cell(column)} radios"


def _offer(case: Case, row: Row, clause: str) -> Offers | None:
    """The answer that counts the power once for each chain or radio that a clause speaks of."""
    if not re.search("[a-z]", clause):
        return None
    counted = affirmed(_COUNTED, re.sub(r"(?<= )[\d.]+ ?(?:db[id]|[mg]hz) ", "", clause))
    is_of_chains = counted or affirmed(_PER_CHAIN, clause) or affirmed(_CORRELATED, clause)
    if not is_of_chains or "=" in clause or _is_allowed_for(case, row, clause):
        return None
    if not (counted or _RADIOS.search(case.paragraph_of(row))):
        counted = affirmed(_COUNTED, case.paragraph_of(row))  # as in "Per chain; 4 chains"
    modes, number = _short_of(case, case.modes_about(row, clause), clause, counted)
    if not modes:
        return None
    return {"use": (f"count the power {number} times", raised(modes, to_db(number)))}


def _is_allowed_for(case: Case, row: Row, clause: str) -> bool:
    """Whether a clause's chains are said to be in the figures already, or to take turns."""
    if _ALL_CHAINS.search(clause) or _WHOLE_GAIN.search(clause):
        return True
    if _PER_CHAIN.search(clause) or _CORRELATED.search(clause) or _RADIOS.search(clause):
        return False
    has_whole_gain = case.says(_WHOLE_GAIN) or not case.says(_CORRELATED)
    is_in_turn = _IN_TURN.search(case.paragraph_of(row)) and re.search("port|antenna", clause)
    return bool(is_in_turn) or (case.says(_TOTAL_POWER) and has_whole_gain)


def _short_of(
    case: Case, modes: list[Mode], clause: str, counted: re.Match[str] | None
) -> tuple[list[Mode], int]:
    """Those of some modes that have fewer chains or radios than a clause gives, and that number."""
    chains = max(len(mode.power.chains_dbm) for mode in modes)
    word = next(filter(None, counted.groups())) if counted else ""
    number = _NUMBERS.get(word) or int(word or 0)
    number += bool(word) and f"other {word} " in clause  # "the other two" are three in all
    if _CORRELATED.search(clause):
        headings = " ".join(c.heading.lower() for t in case.read.tables for c in t.columns)
        plain = [mode for mode in modes if mode.mimo is not Mimo.CORRELATED or chains == 1]
        number = max(number, chains) if number or chains > 1 else _USUAL_ELEMENTS
        return [] if re.search("directional|array", headings) else plain, number
    if not counted and _RADIOS.search(clause) and len(case.assessment.radios) > 1:
        return [], 0  # "each radio" means those that were read
    if not counted:
        return modes if chains == 1 else [], _MOST_CHAINS
    if re.search("radio|module|transmitter|antenna", counted[0]):
        chains = max(chains, len(case.assessment.radios), len({mode.antenna for mode in modes}))
    return modes if chains < number else [], number
