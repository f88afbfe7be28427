"""The words that make an amount something else than the transmitter's: a receiver's, or a rule's.

Each excuse is a way to a false pass. So it gives way to any word that ties the amount to
transmitting, to a person, or to this device.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from mpetui.guard.amounts import Amount, Kind


class _Excuse(NamedTuple):
    """Words in a label that excuse an amount of a kind, `unless` its label has these too."""

    kind: Kind
    words: str
    unless: str = "$^"


_RECEIVED = r"receive[rd]|receiving|(?<!s )receive|rx|gps|gnss"
_SENDS = r"\b(?:rf|tx|pa|ei?rp)\b|transmi|conducted|output power|power output|ohm"
_APPLIANCE = (
    r"suppl(?:y|ies)|adapter|poe|over ethernet|usb|audio|\w*speakers?|charg(?:er|ing)"
    r"|loads?|heater|motor|solar|lamp"
)
_PERSON = (
    r"\b(?:user|person|people|public|body|head|operator|bystander|driver|passenger|occupant"
    r"|patient|seat|customer|anyone)s?\b"
)
_EXCUSES = [
    _Excuse(Kind.POWER, r"sensitiv\w*|rssi|noise|consum\w*|spurious", "power ?/"),
    _Excuse(Kind.POWER, "rx|margin", rf"{_SENDS}|production"),
    _Excuse(Kind.GAIN, _RECEIVED, rf"{_SENDS}|wi-?fi|wlan|combo|\+"),
    _Excuse(Kind.DECIBELS, r"sensitiv\w*|noise|uncertaint\w*|isolation|return|vswr|spurious"),
    _Excuse(Kind.DECIBELS, rf"{_RECEIVED}|bandwidth|margin", rf"{_SENDS}|add|higher|production"),
    _Excuse(Kind.DECIBELS, r"includ\w+ (?:\w+ ){0,3}tolerance", r"\bnot\b"),
    _Excuse(Kind.FREQUENCY, r"bandwidth|bw|spacing|clock|crystal"),
    _Excuse(Kind.FREQUENCY, rf"{_RECEIVED}|downlink|dl", r"\btx\b|transmits"),
    _Excuse(Kind.LENGTH, r"spacing|apart|height|dimensions?|size|diameter|measures", _PERSON),
    _Excuse(
        Kind.LENGTH,
        r"length|wavelength|λ|aperture|display|screen|band",
        rf"{_PERSON}|range|separation",
    ),
]
# Volts or amperes, which make the watts in their sentence a rating.
_RATING = re.compile(
    r"^(?!.*(?<!ac )(?<!dc )output).*\d ?v(?: ?[ad]c)?\b(?!/m)|\d ?m?a\b(?!/)(?<!\.11a)|lumens"
)
_OF_A_TEST = re.compile(r"uncertaint|confidence|attenuator.*(?:\d{4}-\d\d|\d\d[./]\d\d[./]\d\d)")
OF_A_LIMIT = re.compile(
    r"^(?!.*(?:tune|upper|firmware|software))"
    r".*(?:\blimits?\b(?! the| its)|threshold|(?<!licen[cs]e.)exempt|exclusion|\b(?:p|erp) ?th\b)"
)
# A bare citation is not enough, as in "it sends the full watt that § 15.247 allows".
_QUOTES_A_RULE = re.compile(rf"{OF_A_LIMIT.pattern}|exclu|w/c?m.*w/c?m|\bsar\b|equal to or less")
_BOUND = re.compile(r"[<≤]|(?<!no )(?<!not )(?:less than|below) \d")
_IN_A_RULE = re.compile(
    r"limit|threshold|exempt|exclu|\b(?:if|when|where|shall|must|sar|f|which is)\b"
)
_DEFINES = re.compile(r"\b(?:defin\w+|means|classif\w+|(?:mobile|portable) .*device|2\.109[13])\b")
_OF_THIS_DEVICE = re.compile(
    r"\b(?:[ed]ut|this (?:\w+ )?(?:device|product|equipment)|manual|guide|complies|is used at"
    r"|keep)\b"
)


def is_of_something_else(amount: Amount, sentences: tuple[str, ...]) -> bool:
    """Whether an amount is a receiver's, a limit, a rating or so, by its label and sentences."""
    label = amount.label
    for kind, words, unless in _EXCUSES:
        is_excused = kind is amount.kind and re.search(rf"\b(?:{words})\b", label)
        if is_excused and not re.search(unless, label):
            return True
    if amount.kind is Kind.DECIBELS and all(map(_OF_A_TEST.search, sentences)):
        return True
    is_in_watts = amount.kind is Kind.POWER and not amount.unit.startswith("db")
    if is_in_watts and _is_drawn(label, sentences):
        return True
    # Away from a heading, the sentence around a length or a gain decides.
    is_by_label = amount.heading or amount.kind not in (Kind.LENGTH, Kind.GAIN)
    return bool(is_by_label and amount.kind is not Kind.RATIO and OF_A_LIMIT.search(label))


@lru_cache(maxsize=256)
def _is_drawn(label: str, sentences: tuple[str, ...]) -> bool:
    """Whether some watts are those of an appliance or its supply."""
    if re.search(rf"\b(?:{_APPLIANCE})\b", label):
        return not re.search(rf"{_SENDS}|antenna|radiat|puts out|radio power", label)
    is_of_the_radio = (re.search(rf"{_SENDS}|amplifier|dbm", each) for each in sentences)
    return all(map(_RATING.search, sentences)) and not any(is_of_the_radio)


def quotes_a_rule(amount: Amount, sentence: str, paragraph: str) -> bool:
    """Whether the sentence that holds an amount gives a regulation, and not this device."""
    # The limit in "30 dBm (limit 36 dBm)" makes no rule of the rest.
    text = re.sub(r"\(limit[^()]*\)|against (?:a|the) limit.*", "", sentence) + f" {amount.label}"
    is_a_length = amount.kind is Kind.LENGTH
    if is_a_length and is_of_this_device(sentence) and not re.search("sar|exempt|exclu", text):
        return False
    is_a_condition = _BOUND.search(text) and (amount.heading or _IN_A_RULE.search(paragraph))
    return bool(
        _QUOTES_A_RULE.search(text) or is_a_condition or (is_a_length and _DEFINES.search(text))
    )


def is_of_this_device(sentence: str) -> bool:
    return _OF_THIS_DEVICE.search(sentence) is not None
