"""The words of a heading, and the units among them."""

import difflib
import re

from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.number_text import fold
from mpetui.calculator.inputs.power_gain import DENSITY_UNITS_MW_CM2, POWER_UNITS
from mpetui.calculator.inputs.quantities import known_unit
from mpetui.readers.headings import vocabulary
from mpetui.readers.headings.roles import Role
from mpetui.readers.headings.translation import in_english

LENGTH_UNITS = COLUMNS["distance"].units
_RESULT_UNITS = (*DENSITY_UNITS_MW_CM2, "V/m", "A/m", *POWER_UNITS, "%")
_UNITS: dict[str, tuple[str, ...]] = {
    **{name: column.units for name, column in COLUMNS.items()},
    Role.GAIN: (*COLUMNS["gain"].units, "dB"),
    Role.TOLERANCE: (*COLUMNS["tolerance"].units, "dBm"),
    Role.EXTRA_GAIN: ("dB", "dBi"),
    Role.TOTAL: tuple(POWER_UNITS),
    Role.DENSITY: tuple(DENSITY_UNITS_MW_CM2),
    Role.RATIO: ("%",),
    **dict.fromkeys((Role.LIMIT, Role.RESULT), _RESULT_UNITS),
    **dict.fromkeys((Role.SAFE_DISTANCE, Role.MEASURED_AT, Role.LENGTH), LENGTH_UNITS),
}
EVERY_UNIT = tuple(dict.fromkeys(unit for units in _UNITS.values() for unit in units))

# A number among words, where a point at either end is punctuation, as in "freq.5".
DECIMAL = r"[0-9]++(?:\.[0-9]++)?(?:e[+-]?[0-9]++)?"
# A distance in a heading, as in "density at 20 cm".
AT = re.compile(rf"(?:@|\bat\b) ?(?:[rd] ?= ?)?((?:[0-9]++,)?{DECIMAL} ?(?:cm|mm|m|ft|in))\b")
BRACKET = re.compile(r"[(\[]([^()\[\]]*+)[)\]]")
_AMOUNT = re.compile(rf"(?<![0-9.])(?<![mw]/){DECIMAL}[ -]?(?:[kmg]hz|g|cm|mm|m)\b(?!/)")
# A unit in two parts, such as mW/cm2.
_COMPOUND = re.compile(r"\b(dbuv|[mu]?v|a|[mu]?w|dbm) ?[/ ] ?(c?m ?2?|[0-9]*[km]?hz)\b")
_TOKEN = re.compile(rf"{_COMPOUND.pattern.replace('(', '(?:')}|[a-z]+|[%±]")
_RESPELLINGS = (
    (r"(?<=m) ?\^ ?2", "2"),
    (r"\^\S*", " "),  # a footnote's mark
    (r"\b(n|p|erp) ?_? ?(tx|th)\b", r"\1\2"),
    (r"_", " "),
    (r"e\.? ?i\.? ?r\.? ?p\b\.?", "eirp"),
    (r"\be\. ?r\. ?p\b\.?", "erp"),
    (r"t(?:une|urn)d?[ -]*up", " tuneup "),
    (r"db ?\(uv/m\)", "dbuv/m"),
    (r"(?<=[a-z]{3})(power|gain|limit|dbm|dbi|dbd|mhz|ghz)\b", r" \1"),
    (r"/ ?(chain|port|antenna|ant)\b", r" per \1"),
    (r"\b(p|eirp|erp|s|g|e)(cond|avg|av|peak|pk|limit|lim|ant)\b", r"\1 \2"),
    (r"\b(eirp|erp)(max)\b", r"\1 \2"),
    (r"\((?:x|times|ratio)\)", "(numeric)"),
    (r"#(?= ?of\b)", "number"),
    (r"\b(?:quotients?|ratios)\b|/ ?(?:\w+ )?limit\b|\bof (?:the )?(?:\w+ )?limit\b", " ratio"),
    (r"^p ?[*x×]? ?g\b", "eirp"),
    (r"^g(?=\W*(?:numeric|linear)?\W*$)", "gain"),
)


def tidy(heading: str) -> str:
    """A heading in lower case and in English, with one spelling for each word and unit.

    >>> tidy("Max. E.I.R.P_limit")
    'max. eirp limit'
    """
    text = in_english(fold(heading[:300]))
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return _COMPOUND.sub(lambda match: f"{match[1]}/{match[2].replace(' ', '')}", text)


def unbroken(heading: str) -> str:
    """A heading with the known words joined again that a narrow cell broke over two lines.

    >>> unbroken("Conduct\\ned\\npower")
    'Conducted\\npower'
    """

    def joined(match: re.Match[str]) -> str:
        word = (match[1] + match[2]).lower()
        return match[1] if word in vocabulary.KNOWN or is_unit(word) else match[0]

    return re.sub(r"([A-Za-z]++)-?\n(?=([a-z]+))", joined, heading) if "\n" in heading else heading


def tokens(text: str) -> list[str]:
    """The words and units of a tidy heading, in order.

    Amounts are left out, because the GHz of `2.4 GHz gain` is not the column's unit.
    """
    return list(map(_spelt_right, _TOKEN.findall(_AMOUNT.sub(" ", AT.sub(" ", text)))))


def _spelt_right(word: str) -> str:
    if len(word) < 6 or word in vocabulary.KNOWN:
        return word
    return next(iter(difflib.get_close_matches(word, vocabulary.OFTEN_MISSPELT, 1, 0.82)), word)


def is_unit(word: str) -> bool:
    return known_unit(word, EVERY_UNIT) is not None


def can_have(role: Role, unit: str) -> bool:
    return unit in _UNITS.get(role, ())


def units_for(role: Role, text: str) -> tuple[str, ...]:
    """The units in a tidy heading that the role can have.

    If there is none, whatever stands in a unit's place is returned, so that it is refused later.
    """
    allowed = _UNITS.get(role, ())
    if not allowed:
        return ()
    known: list[str] = []
    strange: list[str] = []
    for inside in BRACKET.findall(text):
        found = tokens(inside)
        known += filter(None, (known_unit(token, allowed) for token in found))
        others = [t for t in found if not known_unit(t, allowed) and t not in vocabulary.KNOWN]
        if len(found) == 1 and others and (len(others[0]) > 1 or is_unit(others[0])):
            strange.append(inside.strip())
    if not known:
        found = tokens(BRACKET.sub(" ", text.replace("w/ ", "with ")))
        found = [token for token in found[:-1] if token != "in"] + found[-1:]
        known += filter(None, (known_unit(token, allowed) for token in found))
        strange += [token for token in found if len(token) > 2 and is_unit(token)]
    return tuple(dict.fromkeys(known or strange))
