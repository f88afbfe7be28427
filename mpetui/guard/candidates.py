"""The amounts of a document that may be the device's, and the modes that each may belong to."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise, zip_longest
from typing import Any

from mpetui.calculator.inputs.bands import bands_in, radios_in
from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.quantities import Frequency, parse_frequency
from mpetui.errors import InputError
from mpetui.guard.amounts import Amount, Kind, has_words, names_in
from mpetui.guard.case import Case
from mpetui.guard.excuses import OF_A_LIMIT, is_of_something_else, quotes_a_rule
from mpetui.guard.explained import Explained, is_constant

_COLUMNS = {Kind.DECIBELS: "tolerance", Kind.LENGTH: "distance", Kind.DENSITY: "power"}
_NAME_OF_A_BAND = re.compile(r"(?:2\.4|5|5\.[2368]|6) ghz")
_OF_THE_DEVICE = re.compile(
    r"\btun|operating|transmit|\btx\b|cover|agile|program|any (?:\w+ )?channel|^frequency range:"
)
_MOST_IN_A_LIST = 40
_SAME_BAND = 1.25
_LOWEST_MHZ = 13
_NAMES_A_LEVEL = re.compile(r"output|\btx\b|eirp|\bratio|result|level|power(?! densit)")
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
            is_other = is_of_something_else(amount, case.sentences_with(amount))
            is_given = _COLUMNS.get(amount.kind, amount.kind) in case.given
            is_known = case.is_settled(amount) or case.is_recomputed(amount)
            if not (is_other or is_given or is_known or self._in_a_rule(amount)):
                yield amount

    @cached_property
    def _rule_tables(self) -> set[tuple[str, int]]:
        """The tables that hold no mode, and whose caption or first rows speak only of limits."""
        found, before = set(), ""
        for key, run in groupby(self.case.lines, lambda line: (line[0].part, line[0].table)):
            lines = list(run)
            head = " ".join(text for _, text in lines[:3])
            formulas = (re.search(r"\d ?/ ?f\b|\bf ?[/^] ?\d", text) for _, text in lines[:30])
            is_rule = OF_A_LIMIT.search(f"{before} {head}") or any(formulas)
            has_modes = any(self.case.modes_on(row) for row, _ in lines)
            if key[1] and is_rule and not (has_modes or _NAMES_AN_INPUT.search(head)):
                found.add(key)
            before = "" if key[1] else lines[-1][1]
        return found

    def _in_a_rule(self, amount: Amount) -> bool:
        """Whether an amount is in a table of limits, and not in a column of results beside them."""
        is_a_result = _NAMES_A_LEVEL.search(amount.label) and not OF_A_LIMIT.search(amount.label)
        is_in_one = (amount.row.part, amount.row.table) in self._rule_tables
        return is_in_one and not (is_a_result or radios_in(names_in(amount.row)))

    def is_constant(self, amount: Amount, value: float) -> bool:
        """Whether an amount is a number of a rule set, and is unlabelled or in a quoted rule."""
        paragraph, sentences = self.case.paragraph_of(amount.row), self.case.sentences_with(amount)
        is_of_a_rule = all(quotes_a_rule(amount, each, paragraph) for each in sentences)
        is_unlabelled = not has_words(f"{paragraph} {amount.label}")
        return is_constant(amount, value) and (is_of_a_rule or is_unlabelled)

    def scope(self, amount: Amount, row: list[Amount]) -> Explained:
        """The modes that an amount may belong to: by its row, its radio's name and its band."""
        on_row = self.case.modes_on(amount.row) if amount.heading else []
        words, bands = "", () if on_row else _bands_of(amount, row)
        if not on_row:
            words = amount.label if radios_in(amount.label) else names_in(amount.row)
            words = "" if re.search("shared|common|combo", words) else words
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


def _bands_of(amount: Amount, row: list[Amount]) -> tuple[Frequency, ...]:
    """The bands that an amount is given for: in a table's row, or as in "4 dBi at 2450 MHz"."""
    if amount.heading or len(row) == 2:
        return bands_among(row)
    after = [second for first, second in pairwise(row[:_MOST_IN_A_LIST]) if first is amount]
    return bands_among(after) if re.search(r" (?:at|for|in)$", amount.label) else ()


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
