"""Concerns about numbers that the reader did not use, each tried where it would do most harm."""

import re
from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import Any, NamedTuple

from mpetui.calculator.display import exact, listed, trimmed
from mpetui.calculator.inputs.eirp import emission
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.power_gain import Gain
from mpetui.calculator.inputs.quantities import Quantity, parse_distance
from mpetui.calculator.physics.units import DIPOLE_GAIN_DBI, from_db, to_db
from mpetui.guard.amounts import (
    TEST_RANGES_CM,
    USUAL_TEST_RANGE_CM,
    Amount,
    Kind,
    has_words,
    text_of,
)
from mpetui.guard.candidates import Candidates, parsed
from mpetui.guard.case import Case, Concern, Unassessed, quote
from mpetui.guard.excuses import is_of_this_device
from mpetui.guard.explained import Explained
from mpetui.history.amendment import Amendment
from mpetui.readers.questions import digest

_OF_A_RESULT = re.compile(r"\bmin|safe|complian|calculat|mpe|required|near.field|limit")
_NAMES_A_RESULT = re.compile(r"\bei?rp\b|r\.p|radiat|result|calcul|=")
_FOR_ANY_MODE = re.compile(r"\b(?:all|every) (?:mode|band|radio)|\boptional\b")
_AT_THE_PORT = re.compile(r"conducted|antenna (?:port|socket|connector|terminal)")
_MADE_UP_FOR = re.compile("compensat|correct")  # said of a loss in a test's cable
_HAS_DECIMALS = re.compile(r"[1-9]\d*\.\d|\.\d\d")
_MOST_GAIN_DB = 120
_MOST_QUESTIONS = 20
_TOUCHING_CM = 1e-3  # stands for 0 mm, where the rise has no bound


class Use(NamedTuple):
    """What an amount would change in one mode, and by about how much the exposure would rise."""

    amount: Amount
    mode: Mode
    cells: dict[str, str]
    rise_db: float


def concerns(found: Candidates) -> Iterator[Concern]:
    """A concern for each table or line of text that has such numbers, and one for them together."""
    groups: dict[object, list[Use]] = defaultdict(list)
    for use in _every_use(found):
        row = use.amount.row
        groups[row.part, row.table, 0 if use.amount.heading else row.line].append(use)
    worst_first = sorted(groups.values(), key=lambda uses: -max(use.rise_db for use in uses))
    rest = [use for uses in worst_first[_MOST_QUESTIONS:] for use in uses]
    harmless: list[Use] = []
    for uses in filter(None, [*worst_first[:_MOST_QUESTIONS], rest]):
        yield (concern := _concern(found.case, uses))
        if len(groups) > 1 and not found.case.is_decided_by(concern):
            harmless += uses
    yield from _together(found.case, harmless)


def _together(case: Case, uses: list[Use]) -> Iterator[Concern]:
    """A concern for numbers that are harmless alone, such as a higher power and a higher gain."""
    worst = {min(use.cells): use.amount for use in sorted(uses, key=attrgetter("rise_db"))}
    if len({id(amount.row) for amount in worst.values()}) > 1:
        values = listed([f"{_spelled(each)} (line {each.row.line})" for each in worst.values()])
        text = f"{values} are not used, and may apply together."
        offer = {"use": ("use them all", _amendment(uses))}
        row = next(iter(worst.values())).row
        yield case.concern(f"notes-{digest(text)}", row, text, offer, "they do not")


def _amendment(uses: list[Use]) -> Amendment:
    """The amendment that gives each cell the worst of its uses."""
    edits: dict[str, dict[str, str]] = defaultdict(dict)
    for use in sorted(uses, key=attrgetter("rise_db")):
        edits[use.mode.id] |= use.cells
    return Amendment(edits)


def _concern(case: Case, uses: list[Use]) -> Concern:
    """One concern for a group of uses. It quotes the worst, and offers to apply them all."""
    uses.sort(key=attrgetter("rise_db"))
    worst = uses[-1].amount
    value = _spelled(worst)
    more = " and others" if len({use.amount.text for use in uses}) > 1 else ""
    text = f"{value} is not used, and may apply: {quote(worst.row, worst.digits)}"
    offer = {"use": (f"use {value}{more}", _amendment(uses))}
    found = case.concern(
        f"note-{digest(text_of(worst.row))}", worst.row, text, offer, "it does not apply"
    )
    stated = [use for use in uses if _is_listed(use.amount)]
    if not stated:
        return found._replace(certain="comments" in worst.row.part)
    return Concern(found.question, True, Unassessed(stated[-1].amount, stated[-1].rise_db))


def _is_listed(amount: Amount) -> bool:
    """Whether the document plainly gives it as the device's gain or declared power."""
    if re.search(r"allow|permi|exceed|e\.?i?\.?r\.?p|direction|array|total", amount.label):
        return False
    if amount.kind is Kind.GAIN:
        return re.search("gain|antenna", amount.label) is not None
    declared = re.search(r"tune|target|rated|nominal|declared", amount.label)
    return amount.kind is Kind.POWER and declared is not None


def _spelled(amount: Amount) -> str:
    """An amount's text, with its unit in the usual letter case and with any tolerance."""
    swing = f" + {exact(amount.swing_db)} dB" if amount.swing_db else ""
    return f"{str(parsed(amount) or amount.text).partition(' @')[0]}{swing}"


def _every_use(found: Candidates) -> Iterator[Use]:
    """Each way in which an unexplained amount would raise the exposure of a mode."""
    tried = set()
    for row in found.rows:
        for amount in (a for a in found.with_tolerances(row) if a.kind is not Kind.FREQUENCY):
            if amount.unit.startswith("dbuv") and found.case.modes_on(amount.row):
                amount = _as_eirp(amount)
            if amount.kind is Kind.DECIBELS and "gain" in amount.label and not parsed(amount):
                yield from _as_amplifier(amount, found.scope(amount, row))
            scope, value = found.scope(amount, row), parsed(amount)
            key = (id(scope), amount.text, amount.swing_db, amount.label)
            if value is not None and key not in tried:
                tried.add(key)
                yield from (u for u in _uses(found, amount, value, scope) if u.rise_db > 0.06)


def _as_amplifier(amount: Amount, scope: Explained) -> Iterator[Use]:
    """A gain in dB that is too large for a tolerance, added to each mode's power."""
    rise_db = min(float(amount.digits), _MOST_GAIN_DB)
    for mode in scope.modes if rise_db > 0 else ():
        yield Use(amount, mode, {"power": f"+={exact(rise_db)} dB"}, rise_db)


def _as_eirp(field: Amount) -> Amount:
    """A field in dBµV/m as the power that gives it at the usual test range."""
    unit = f"dBuV/m @ {USUAL_TEST_RANGE_CM} cm"
    return field._replace(kind=Kind.POWER, unit=unit, label=f"{field.label} eirp")


def _uses(found: Candidates, amount: Amount, value: Any, scope: Explained) -> Iterator[Use]:
    match amount.kind:
        case Kind.POWER:
            yield from _as_power(found, amount, value.total_dbm + amount.swing_db, scope)
        case Kind.GAIN:
            yield from _as_gain(found, amount, value, scope)
        case Kind.DECIBELS:
            yield from _as_decibels(found, amount, value.value, scope)
        case Kind.LENGTH:
            yield from _as_distance(found, amount, value, scope)
            yield from _as_test_range(found, amount, value.value, scope)
        case Kind.DUTY:
            yield from _as_duty(amount, value, scope)


def _as_duty(amount: Amount, duty: Quantity, scope: Explained) -> Iterator[Use]:
    """A duty cycle that no mode has: in the place of each mode's, or as hidden in its power."""
    for mode in scope.modes if "averag" in amount.label else ():
        if not mode.duty and (rise_db := -to_db(duty.value / 100)) > 0:
            yield Use(amount, mode, {"power": mode.power.shifted(rise_db, trimmed).text}, rise_db)
    if not any(mode.duty == duty for mode in scope.modes):
        for mode in (each for each in scope.modes if each.duty):
            rise_db = to_db(duty.value / 100 / emission(mode).duty)
            yield Use(amount, mode, {"duty": duty.text}, rise_db)


def _as_power(
    found: Candidates, amount: Amount, level_dbm: float, scope: Explained
) -> Iterator[Use]:
    """An unexplained power, in the place of each mode's that is lower."""
    radiated = re.search(r"\be\.?(i?)\.?r\.?p|radiated", amount.label)
    if _is_known_power(found, amount, level_dbm, scope):
        return
    for mode in scope.modes:
        emitted = emission(mode)
        if radiated:
            rise_db = level_dbm + (0 if radiated[1] else DIPOLE_GAIN_DBI) - emitted.peak_eirp_dbm
        elif emitted.power_dbm is None:
            rise_db = level_dbm + found.highest_gain_dbi - emitted.peak_eirp_dbm
        else:
            rise_db = level_dbm - emitted.power_dbm
        if rise_db > 0:
            yield Use(amount, mode, {"power": mode.power.shifted(rise_db, trimmed).text}, rise_db)


def _is_known_power(found: Candidates, amount: Amount, level_dbm: float, scope: Explained) -> bool:
    """Whether a power is a rule's or a mode's. It is a result only if its place or words say so."""
    if found.is_constant(amount, from_db(level_dbm)):
        return True
    if re.search(r"\berp\b", amount.label) and not re.search(r"e\.?i\.?r\.?p", amount.label):
        return scope.has(amount, level_dbm + DIPOLE_GAIN_DBI)
    if _AT_THE_PORT.search(amount.label) and all(mode.power.radiated for mode in scope.modes):
        return False  # with the gain, it gives the EIRP or more
    words = amount.label if has_words(amount.label) else ""
    words = words or f"{found.case.paragraph_of(amount.row)} {amount.label}"
    is_result = _NAMES_A_RESULT.search(words) or not has_words(words)
    if is_result or found.case.modes_on(amount.row):
        return scope.has(amount, level_dbm)
    return _is_an_input(found, amount, level_dbm, scope)


def _is_an_input(found: Candidates, amount: Amount, level_db: float, scope: Explained) -> bool:
    """Whether a power or a gain is that of the modes which its label names, or else of any."""
    is_for_others = _FOR_ANY_MODE.search(found.case.sentences_with(amount)[0])
    return not is_for_others and scope.named_in(amount.label).has_input(amount, level_db)


def _as_gain(found: Candidates, amount: Amount, gain: Gain, scope: Explained) -> Iterator[Use]:
    """An unexplained gain, in the place of each mode's that is lower."""
    [gain_dbi] = gain.chains_dbi
    in_dbi = "dbi" in f"{amount.label} {text_of(amount.row)}" and "numeric" not in amount.label
    is_known = scope.has(amount, gain_dbi) and (
        not in_dbi or _is_an_input(found, amount, gain_dbi, scope)
    )
    for mode in () if is_known else scope.modes:
        if mode.gain and (rise_db := gain_dbi - (emission(mode).gain_dbi or 0)) > 0:
            cells = {"gain": mode.gain.shifted(rise_db, trimmed).text}
            if mode.power.radiated:
                cells["power"] = mode.power.shifted(rise_db, trimmed).text
            yield Use(amount, mode, cells, rise_db)


def _as_decibels(
    found: Candidates, amount: Amount, size_db: float, scope: Explained
) -> Iterator[Use]:
    """An amount in dB: a loss in the place of each mode's, or else more gain or tolerance."""
    sentences = " ".join(found.case.sentences_with(amount))
    is_owed = re.search("add|plus|gain of", amount.label) or _MADE_UP_FOR.search(sentences)
    is_loss = re.search("loss|attenuat(?!or)", amount.label) and not is_owed
    if is_loss:
        lossy = [(mode, mode.loss.value) for mode in scope.modes if mode.loss]
        for mode, loss_db in () if any(db == size_db for _, db in lossy) else lossy:
            yield Use(amount, mode, {"loss": f"{exact(size_db)} dB"}, loss_db - size_db)
        return
    is_gain = re.search(r"antenna|directional|^gain|isotropic", amount.label)
    if scope.has(amount, size_db) or (
        is_gain and scope.has(amount._replace(kind=Kind.GAIN), size_db)
    ):
        return
    for mode in scope.modes:
        if is_gain and mode.gain and not mode.power.radiated:
            rise_db = size_db - min(*mode.gain.chains_dbi, 0)  # it may replace a negative gain
            yield Use(amount, mode, {"gain": mode.gain.shifted(rise_db, trimmed).text}, rise_db)
        elif "gain" in amount.label or round(mode.maximum_dbm - size_db, 1) not in found.powers_dbm:
            more_db = size_db + (mode.tolerance.value if mode.tolerance else 0)
            yield Use(amount, mode, {"tolerance": f"{trimmed(more_db)} dB"}, size_db)


def _as_distance(
    found: Candidates, amount: Amount, length: Quantity, scope: Explained
) -> Iterator[Use]:
    """An unexplained length, in the place of each mode's distance that is greater."""
    usual = found.case.conditions.distance
    closer = [mode for mode in scope.modes if (mode.distance or usual).value > length.value]
    is_used = any((mode.distance or usual) == length for mode in scope.modes)
    is_used &= not any(map(is_of_this_device, found.case.sentences_with(amount)))
    if not closer or is_used or found.is_constant(amount, length.value):
        return
    # Some rule set's safe distance is near any round length, so it must look like a result.
    may_be_result = _HAS_DECIMALS.search(amount.digits) or _OF_A_RESULT.search(amount.label)
    for mode in () if may_be_result and found.every.has(amount, length.value) else closer:
        rise_db = 2 * to_db((mode.distance or usual).value / max(length.value, _TOUCHING_CM))
        yield Use(amount, mode, {"distance": length.text}, rise_db)


def _as_test_range(
    found: Candidates, amount: Amount, length_cm: float, scope: Explained
) -> Iterator[Use]:
    """A usual test range, in the place of a shorter one that a field was converted with."""
    fields = (each for each in found.case.amounts if each.kind is Kind.FIELD)
    if length_cm not in TEST_RANGES_CM or not any("db" in each.unit for each in fields):
        return
    for mode in (each for each in scope.modes if each.power.radiated):
        stated = mode.power.text.partition("@")[2].strip()
        used_cm = parse_distance(stated).value if stated else USUAL_TEST_RANGE_CM
        rise_db = 2 * to_db(length_cm / used_cm)
        if rise_db > 0:
            yield Use(amount, mode, {"power": mode.power.shifted(rise_db, trimmed).text}, rise_db)
