"""Which modes are one radio, and which radios transmit together, where no column says."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from mpetui.calculator.compliance.conditions import Together, parse_together
from mpetui.calculator.display import listed
from mpetui.calculator.inputs.bands import (
    CELLULAR,
    bands_in,
    cellular_bands,
    other_bands,
    radios_in,
)
from mpetui.calculator.inputs.eirp import emission
from mpetui.calculator.inputs.mode import Mode
from mpetui.readers.formats.sheet import Row
from mpetui.readers.headings.roles import Role
from mpetui.readers.notes.amounts import NOMINAL_BAND
from mpetui.readers.notes.at_once import BOTH_WLAN_BANDS, CELLULAR_AT_ONCE, EVERY_ROW, statements
from mpetui.readers.notes.sentences import Sentence
from mpetui.readers.questions import Default, Doubt, Inquiry, digest, quoted
from mpetui.readers.rows.frequency import envelope, in_bands
from mpetui.readers.tables.document import Document
from mpetui.readers.tables.surroundings import Surroundings
from mpetui.readers.tables.table import where

_OF_CHAINS = re.compile(r"\b(?:chains?|antennas?|ants?|ports?|mimo)\b")
_OF_ALL = re.compile(r"\b(?:the|all|its) (?:\w+ )?(?:radios|transmitters|technologies)\b")
_SUMMARY = re.compile(r"(?i)\W*(?:total|sum|combined|simultaneous|co-?located)\b")
_MOST_RADIOS = 8
_ROUNDING = 1.02  # a printed total may exceed the sum of its terms by this factor
_LAND_MOBILE_MHZ = 520  # below this, a radio is far likelier to be a two-way radio than LTE
_WLAN_BANDS = ((2400, 2500, "2.4 GHz"), (4900, 5925, "5 GHz"), (5925, 7125, "6 GHz"))


class Radios:
    """The grouping of one document's modes into radios, and of its radios into combinations.

    Doubts are raised in `inquiry`. One that no sentence gives rise to is placed at `row`.
    """

    def __init__(self, document: Document, inquiry: Inquiry, row: Row) -> None:
        self._document, self._inquiry, self._row = document, inquiry, row
        self._apart, self._together = statements(document.sentences)

    def _ask(
        self, id_: str, text: str, answers: dict[str, str], default: Default, row: Row | None = None
    ) -> str:
        at = where(self._document.file, row or self._row)
        return self._inquiry.ask(Doubt(id_, at, text, answers, default))

    def named(
        self, tables: list[tuple[Surroundings, list[Mode]]], summed: list[set[str]]
    ) -> list[Mode]:
        """The modes of all the tables, each with the name of its radio.

        Each set in `summed` holds the ids of modes whose results the document adds up.
        """
        modes = [mode for _, table_modes in tables for mode in table_modes]
        if tables and tables[0][0].table.is_export:
            return modes
        modes = self._without_summaries(modes)
        if all(mode.radio for mode in modes):
            is_report = any(around.table.having(Role.DENSITY, Role.LIMIT) for around, _ in tables)
            return self._split_as_stated(
                _bands_as_one_radio(modes, summed) if is_report else modes, []
            )
        radios = {
            m.id: m.radio or _by_name(m, around)
            for around, table_modes in tables
            for m in table_modes
        }
        unnamed = [mode for mode in modes if not radios[mode.id]]
        radios |= self._by_frequency(unnamed, [m for m in modes if radios[m.id]], radios)
        named = [replace(mode, radio=radios[mode.id]) for mode in modes]
        titles = {mode.id: around.title for around, table_modes in tables for mode in table_modes}
        return self._split(named, titles, summed)

    def _without_summaries(self, modes: list[Mode]) -> list[Mode]:
        """The modes, less rows such as `Combined` that only add up the others."""
        summaries = [mode for mode in modes[-_MOST_RADIOS:] if _SUMMARY.match(mode.label)]
        if not summaries or self._apart:
            return modes
        highest: dict[object, float] = {}
        for mode in (mode for mode in modes if mode not in summaries):
            radio = mode.radio or radios_in(mode.mode)
            highest[radio] = max(highest.get(radio, 0), emission(mode).eirp_mw)
        most_mw = _ROUNDING * sum(highest.values())
        total_mhz = sum(mode.frequency.low_mhz for mode in modes if mode not in summaries)

        def is_redundant(mode: Mode) -> bool:
            # A spreadsheet's total adds up every column, even the frequencies.
            is_of_columns = len(modes) > 2 and math.isclose(mode.frequency.low_mhz, total_mhz)
            return is_of_columns or emission(mode).eirp_mw <= most_mw

        return [mode for mode in modes if not (mode in summaries and is_redundant(mode))]

    def _by_frequency(
        self, unnamed: list[Mode], others: list[Mode], radios: dict[str, str]
    ) -> dict[str, str]:
        """A radio's name for each `unnamed` mode, by its id, guessed from its frequency.

        `others` are the modes that have a radio already, which `radios` gives by id. The name is
        empty if all are one radio's. A grouping that is unclear is raised as a doubt.
        """
        groups = _names_by_band(unnamed)
        beside = {radios[other.id] for other in others}
        distinct = sorted(set(groups.values()) - beside)
        if len(distinct) + len(beside) < 2:
            return dict.fromkeys(groups, next(iter(beside), ""))
        if not distinct or not (self._together or all(map(_is_about_some, self._apart))):
            return groups
        answer = self._ask(
            "radios",
            f"Nothing names the {listed(distinct)}. Does each transmit together with the others?",
            {"together": "each is a radio of its own", "alternatives": "all are one radio's modes"},
            Default.USUAL,
        )
        return groups if answer == "together" else dict.fromkeys(groups, min(beside, default=""))

    def _split(
        self, modes: list[Mode], titles: dict[str, str], summed: list[set[str]]
    ) -> list[Mode]:
        """The modes, with a radio split up if the document adds its modes or says they coincide.

        `titles` gives the title of each mode's table, by the mode's id.
        """
        radios = {mode.radio for mode in modes}
        ways: list[Callable[[Mode], str]] = [_wlan_band, lambda m: titles[m.id], lambda m: m.mode]
        for ids in summed:
            added = [mode for mode in modes if mode.id in ids]
            for radio in {mode.radio for mode in added}:
                of_radio = [mode for mode in added if mode.radio == radio]
                if len(of_radio) > 1:
                    apart = (way for way in ways if len(set(map(way, of_radio))) == len(of_radio))
                    modes = _split_by(modes, radio, next(apart, lambda m: m.label))
        return (
            modes
            if radios != {mode.radio for mode in modes}
            else self._split_as_stated(modes, ways[1:])
        )

    def _split_as_stated(self, modes: list[Mode], ways: list[Callable[[Mode], str]]) -> list[Mode]:
        """The modes, with a radio split up if a sentence says that its modes are on at once.

        Each of `ways` gives a mode a label. Where the sentence does not say how to split a lone
        radio, the first way that tells its modes apart is used.
        """
        radios = {mode.radio for mode in modes} if self._together else set()
        for sentence in self._together:
            text, wlan = sentence.text, radios & {"WLAN", ""}
            is_vague = ways and not _OF_CHAINS.search(text) and len(radios_in(text)) < 2
            if EVERY_ROW.search(text):
                split = [replace(m, radio=f"{m.label} {m.frequency}") for m in modes]
            elif BOTH_WLAN_BANDS.search(text) and wlan:
                split = _split_by(modes, max(wlan), _wlan_band)
            elif CELLULAR_AT_ONCE.search(text):
                split = _split_by(modes, CELLULAR, _system if "dc" in text else lambda m: m.mode)
            elif len(radios) == 1 and is_vague:
                apart = (way for way in ways if len(set(map(way, modes))) > 1)
                split = _split_by(modes, min(radios), next(apart, lambda m: m.frequency.text))
            else:
                continue
            if len({mode.radio for mode in split}) > len(radios) and self._is_split(sentence):
                return split
        return modes

    def _is_split(self, sentence: Sentence) -> bool:
        """Whether to split a radio because of this sentence. It is raised as a doubt."""
        answer = self._ask(
            f"together-{digest(sentence.text)}",
            f"Do modes of what looks like one radio transmit at once? {quoted(sentence.written)}",
            {"together": "yes, add them", "alternatives": "no, they are alternatives"},
            Default.USUAL,
            sentence.row,
        )
        return answer == "together"

    def together(self, modes: list[Mode], listed: str, summed: list[set[str]]) -> Together:
        """The groups of radios that transmit together; empty if all of them can.

        `listed` is the groups as an exhibit by mpetui states them, if it does. `summed` is as in
        `named`.
        """
        radios = list(dict.fromkeys(mode.radio for mode in modes))
        if listed:
            groups = parse_together(listed.split("; "), radios)
            return () if set(groups[0]) == set(radios) else groups
        if not 1 < len(radios) <= _MOST_RADIOS or not all(radios):
            return ()
        apart = {pair for sentence in self._apart for pair in _pairs(sentence, radios)}
        on = {pair for sentence in self._together for pair in _pairs(sentence, radios)}
        for ids in summed:  # what the document adds up is on at once, whatever it says
            apart -= set(map(frozenset, combinations({m.radio for m in modes if m.id in ids}, 2)))
        apart -= on  # a document that says both is taken at its worse word
        return _largest_groups(radios, apart) if apart else ()


def _largest_groups(radios: list[str], apart: set[frozenset[str]]) -> Together:
    """The largest groups of radios that hold none of the pairs which are never on at once."""
    allowed = [
        set(group)
        for size in range(len(radios), 0, -1)
        for group in combinations(radios, size)
        if apart.isdisjoint(map(frozenset, combinations(group, 2)))
    ]
    largest = [group for group in allowed if not any(group < other for other in allowed)]
    return tuple(tuple(radio for radio in radios if radio in group) for group in largest)


def _bands_as_one_radio(modes: list[Mode], summed: list[set[str]]) -> list[Mode]:
    """The modes, with radios that are named for cellular bands merged into one.

    Labs list such bands as technologies. They stay apart if a printed sum adds two of them.
    """
    bands = {m.id for m in modes if radios_in(m.radio) == (CELLULAR,) and bands_in(m.radio)}
    if any(len(ids & bands) > 1 for ids in summed):
        return modes
    return [
        replace(m, radio=CELLULAR, mode=f"{m.radio} {m.mode}".strip()) if m.id in bands else m
        for m in modes
    ]


def _pairs(sentence: Sentence, radios: list[str]) -> set[frozenset[str]]:
    """The pairs of radios that a sentence names; all pairs if it is about the whole device."""
    text, kinds = sentence.text, set(radios_in(sentence.text))
    named = [r for r in radios if r.lower() in text or kinds & set(radios_in(r))]
    if bands := set(NOMINAL_BAND.findall(text)):  # "2.4 GHz WLAN" is not the 5 GHz one
        named = [r for r in named if bands >= set(NOMINAL_BAND.findall(r.lower()))]
    is_about_both = len(radios) == 2 and "the two modes" in text
    if len(named) < 2 and _is_about_some(sentence) and not is_about_both:
        return set()
    return set(map(frozenset, combinations(named if len(named) > 1 else radios, 2)))


def _is_about_some(sentence: Sentence) -> bool:
    """Whether a sentence is about certain radios, bands or chains, not the whole device."""
    text = sentence.text
    parts = _OF_CHAINS.search(text) or re.search(r"\d ?g(hz)?\b|\bbands?\b|\bmodes?\b", text)
    return bool(radios_in(text) or (parts and not _OF_ALL.search(text)))


def _by_name(mode: Mode, around: Surroundings) -> str:
    """The radio that a mode's name or its table's caption gives; empty if neither does."""
    named, captioned = radios_in(mode.mode), radios_in(around.caption)
    low_mhz = mode.frequency.low_mhz
    is_in_band = any(band.holds(low_mhz, low_mhz) for band in bands_in(mode.mode))
    if _wlan_band(mode) and not is_in_band and re.fullmatch(r"(?i)(n|band ?)\d+", mode.mode):
        named = ()  # "Band 1" and "n20" are WLAN's names too
    return " and ".join(named or (captioned if len(captioned) == 1 else ()))


def _names_by_band(modes: list[Mode]) -> dict[str, str]:
    """A radio for each mode, by its id, such as `2.4/5 GHz radio` or `450-470 MHz radio`."""
    wlan = "/".join(sorted({_wlan_band(m).removesuffix(" GHz") for m in modes} - {""}))
    names = {mode.id: f"{wlan} GHz radio" for mode in modes if _wlan_band(mode)}
    names |= {m.id: "cellular radio" for m in modes if m.id not in names and _is_cellular(m)}
    others = [mode for mode in modes if mode.id not in names]
    bands = in_bands([mode.frequency for mode in others])
    spans = {each: span for band in bands for span in [envelope(band)] for each in band}
    return names | {mode.id: f"{spans[mode.frequency]} radio" for mode in others}


def _is_cellular(mode: Mode) -> bool:
    """Whether a mode lies in an LTE uplink, and in no other band of the catalogue."""
    ends = mode.frequency.low_mhz, mode.frequency.high_mhz
    is_other = any(band.holds(*ends) for band in other_bands())
    return (
        not is_other
        and ends[0] > _LAND_MOBILE_MHZ
        and any(band.holds(*ends) for band in cellular_bands("lte").values())
    )


def _wlan_band(mode: Mode) -> str:
    low = mode.frequency.low_mhz
    return next((name for start, stop, name in _WLAN_BANDS if start <= low < stop), "")


def _system(mode: Mode) -> str:
    """The cellular system of a mode: `NR` for a 5G band, and empty for any other."""
    return "NR" if any(band.name.startswith("NR") for band in bands_in(mode.mode)) else ""


def _split_by(modes: list[Mode], radio: str, way: Callable[[Mode], str]) -> list[Mode]:
    """The modes, with those of one radio renamed by the label that `way` gives each."""

    def renamed(mode: Mode) -> Mode:
        part = way(mode)
        return replace(mode, radio=part if radio in part else f"{radio} {part}".strip())

    return [renamed(mode) if mode.radio == radio else mode for mode in modes]
