"""The amounts of a document that may be the device's, and the modes that each may belong to."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, zip_longest
from typing import Any

from mpetui.calculator.inputs.bands import bands_in, radios_in
from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.quantities import Frequency, parse_frequency
from mpetui.calculator.physics.units import MOBILE_DISTANCE_CM
from mpetui.errors import InputError
from mpetui.guard.amounts import Amount, Kind, has_words, names_in
from mpetui.guard.case import Case
from mpetui.guard.explained import Explained, is_constant
from mpetui.readers.formats.sheet import Row

# With one of these words in its label, an amount is of something else than the transmitter.
_RECEIVED = r"sensitiv\w*|receive[rd]|receiving|(?<!s )receive|rx|rssi|noise|gps|gnss"
_OF_SOMETHING_ELSE = {
    Kind.POWER: r"sensitiv\w*|rx|rssi|noise|suppl(?:y|ies)|adapter|consum\w*|poe|spurious|margin",
    Kind.GAIN: _RECEIVED,
    Kind.DECIBELS: rf"{_RECEIVED}|uncertaint\w*|margin|isolation|return|vswr|bandwidth",
    Kind.FREQUENCY: rf"{_RECEIVED}|bandwidth|bw|spacing|clock|crystal|downlink|dl",
    Kind.LENGTH: r"spacing|apart|height|dimensions?|size|diameter|(?<!range )length|wavelength"
    r"|λ|aperture|measures|display|screen|band",
}
_OF_A_PERSON = re.compile(r"\b(?:users?|persons?|people|public|body|head|operators?|bystanders?)\b")
# The same for a whole sentence: an electrical rating, an uncertainty, or dated test equipment.
_OF_THE_RADIO = re.compile(
    r"\b(?:rf|tx|pa|ei?rp)\b|transmit|conducted|amplifier(?!.*audio)|output power|power output|dbm"
)
_ELECTRICAL = re.compile(
    r"^(?!.*(?<!ac )(?<!dc )output).*\d ?v(?: ?[ad]c)?\b(?!/m)|\d ?m?a\b(?!/)(?<!\.11a)"
    r"|\b(?:audio|\w*speakers?|charger|loads?|poe|over ethernet|heater|motor|usb"
    r"|solar|lamp|lumens)\b"
)
_OF_A_TEST = re.compile(r"uncertaint|confidence|attenuator.*(?:\d{4}-\d\d|\d\d[./]\d\d[./]\d\d)")
OF_A_LIMIT = re.compile(
    r"^(?!.*(?:tune|upper)).*(?:\blimits?\b|threshold|exempt|exclusion|\b(?:p|erp) ?th\b)"
)
# A bare citation is not enough, as in "it sends the full watt that § 15.247 allows".
_QUOTES_A_RULE = re.compile(
    rf"{OF_A_LIMIT.pattern}|exclu|[<≤]|(?<!no )(?<!not )(?:less than|below) \d|w/c?m.*w/c?m"
    r"|\b(?:defin\w+|means|classif\w+|sar|(?:mobile|portable) (?:\w+ )?device|2\.109[13])\b"
)
_OF_THIS_DEVICE = re.compile(r"\b(?:[ed]ut|this (?:device|product|equipment)|manual|guide)\b")
_COLUMNS = {Kind.DECIBELS: "tolerance", Kind.LENGTH: "distance", Kind.DENSITY: "power"}
_NAME_OF_A_BAND = re.compile(r"(?:2\.4|5|5\.[2368]|6) ghz")
_OF_THE_DEVICE = re.compile(r"\btun|operating|transmit|\btx\b|cover|agile|programm")
_SAME_BAND = 1.25
_LOWEST_MHZ = 13
_NAMES_AN_INPUT = re.compile(r"gain|antenna|tune|conducted|measured")


class Candidates:
    """The amounts that are to be tried. `rows` has a list of them for each row of the document.

    `every` holds the inputs and results of all the modes.
    """

    def __init__(self, case: Case) -> None:
        self.case, self.every = case, Explained(case.modes, case.conditions)
        self._scopes: dict[object, Explained] = {}
        self.rows = [list(of_row) for _, of_row in groupby(self._eligible(), lambda a: id(a.row))]

    def _eligible(self) -> Iterator[Amount]:
        """The amounts that may be of the device, and that nobody has settled."""
        case = self.case
        for amount in case.amounts:
            is_other = self._is_of_something_else(amount)
            is_given = _COLUMNS.get(amount.kind, amount.kind) in case.given
            is_known = case.is_settled(amount) or case.is_recomputed(amount)
            if not (is_other or is_given or is_known or self._in_a_rule(amount.row)):
                yield amount

    def _is_of_something_else(self, amount: Amount) -> bool:
        """Whether its words make an amount a limit, a receiver's, an electrical rating or so."""
        words, label = _OF_SOMETHING_ELSE.get(amount.kind), amount.label
        is_to_a_person = amount.kind is Kind.LENGTH and _OF_A_PERSON.search(label)
        if words and re.search(rf"\b(?:{words})\b(?!.*\b(?:rf|conducted)\b)", label):
            return not is_to_a_person
        if amount.kind is Kind.DECIBELS and _OF_A_TEST.search(self.case.paragraph_of(amount.row)):
            return True
        if amount.kind is Kind.POWER and not amount.unit.startswith("db"):
            sentences = self.case.sentences_with(amount)
            if all(_ELECTRICAL.search(s) and not _OF_THE_RADIO.search(s) for s in sentences):
                return True
        return amount.kind is not Kind.RATIO and OF_A_LIMIT.search(label) is not None

    @cached_property
    def _rule_tables(self) -> set[tuple[str, int]]:
        """The tables that hold no mode, and whose caption or first rows speak only of limits."""
        found, before = set(), ""
        for key, run in groupby(self.case.lines, lambda line: (line[0].part, line[0].table)):
            lines = list(run)
            head = " ".join(text for _, text in lines[:3])
            formulas = (re.search(r"\d ?/ ?f\b|\bf ?/ ?\d", text) for _, text in lines[:30])
            is_rule = OF_A_LIMIT.search(f"{before} {head}") or any(formulas)
            has_modes = any(self.case.modes_on(row) for row, _ in lines)
            if key[1] and is_rule and not (has_modes or _NAMES_AN_INPUT.search(head)):
                found.add(key)
            before = "" if key[1] else lines[-1][1]
        return found

    def _in_a_rule(self, row: Row) -> bool:
        return (row.part, row.table) in self._rule_tables

    def is_constant(self, amount: Amount, value: float) -> bool:
        """Whether an amount is a number of a rule set, and is unlabelled or in a quoted rule."""
        # The limit in "30 dBm (limit 36 dBm)" makes no rule of the rest.
        sentences = [re.sub(r"\(limit[^()]*\)", "", s) for s in self.case.sentences_with(amount)]
        is_of_a_rule = all(_QUOTES_A_RULE.search(f"{each} {amount.label}") for each in sentences)
        if amount.kind is Kind.LENGTH and value >= MOBILE_DISTANCE_CM:
            is_of_a_rule &= not any(map(_OF_THIS_DEVICE.search, sentences))
        is_unlabelled = not has_words(f"{self.case.paragraph_of(amount.row)} {amount.label}")
        return is_constant(amount, value) and bool(is_of_a_rule or is_unlabelled)

    def scope(self, amount: Amount, row: list[Amount]) -> Explained:
        """The modes that an amount may belong to: by its row, its radio's name and its band."""
        on_row = self.case.modes_on(amount.row) if amount.heading else []
        words, bands = (
            "",
            bands_among(row) if not on_row and (amount.heading or len(row) == 2) else (),
        )
        if not on_row:
            words = amount.label if radios_in(amount.label) else names_in(amount.row)
        key = id(on_row) if on_row else (radios_in(words), bands)
        if key not in self._scopes:
            named = on_row or self.case.modes_named(words)
            near = [m for m in named if any(is_near(band, m.frequency) for band in bands)]
            self._scopes[key] = Explained(near if bands else named, self.case.conditions)
        return self._scopes[key]

    def with_tolerances(self, row: list[Amount]) -> Iterator[Amount]:
        """A row's amounts, with a tolerance joined to the power before it."""
        for amount, following in zip_longest(row, row[1:]):
            is_pair = following and following.kind is Kind.DECIBELS and "toler" in following.label
            if amount.kind is Kind.POWER and is_pair and not self.case.modes_on(amount.row):
                yield amount._replace(swing_db=abs(float(following.digits)))
                row = [each for each in row if each is not following]
            elif any(each is amount for each in row):
                yield amount

    @cached_property
    def highest_gain_dbi(self) -> float:
        gains = (parsed(a) for row in self.rows for a in row if a.kind is Kind.GAIN)
        return max((max(gain.chains_dbi) for gain in gains if gain), default=0)

    @cached_property
    def powers_dbm(self) -> set[float]:
        powers = (parsed(a) for a in self.case.amounts if a.kind is Kind.POWER)
        return {round(power.total_dbm, 1) for power in powers if power}


def parsed(amount: Amount) -> Any:
    """The amount as its column parses it; None if that refuses it."""
    if amount.kind in (Kind.FIELD, Kind.RATIO, Kind.SAR, Kind.OTHER):
        return None
    text = f"{amount.text} @ 1 m" if amount.kind is Kind.DENSITY else amount.text
    try:
        return COLUMNS[_COLUMNS.get(amount.kind, amount.kind)].parse(text)
    except InputError:
        return None


def bands_among(row: Sequence[Amount]) -> tuple[Frequency, ...]:
    """The frequencies in a row that a radio could have.

    A very wide range is a standard's scope, unless its label says that the device tunes over it.
    """
    written = [amount for amount in row if amount.kind is Kind.FREQUENCY]
    exact = [amount for amount in written if not _NAME_OF_A_BAND.fullmatch(amount.text)]
    if not exact:
        named = (band for amount in written for band in bands_in(f"WLAN {amount.text}"))
        return tuple(parse_frequency(band.text) for band in named)
    bands = ((parsed(amount), _OF_THE_DEVICE.search(amount.label)) for amount in exact)
    return tuple(
        band
        for band, is_tuned in bands
        if band and band.low_mhz > _LOWEST_MHZ and (is_tuned or band.high_mhz < 1.5 * band.low_mhz)
    )


def is_near(one: Frequency, other: Frequency, within: float = _SAME_BAND) -> bool:
    return one.low_mhz <= other.high_mhz * within and other.low_mhz <= one.high_mhz * within
