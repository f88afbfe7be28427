"""Concerns about sources that no mode accounts for: another band, another field, a measured SAR."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from mpetui.calculator.display import decibels, exact
from mpetui.calculator.inputs.bands import bands_in, radios_in
from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.mode import Mode, new_id
from mpetui.calculator.inputs.power_gain import DENSITY_UNITS_MW_CM2
from mpetui.calculator.inputs.quantities import Frequency, known_unit, parse_frequency
from mpetui.calculator.physics.far_field import density_from_e
from mpetui.calculator.physics.units import from_db
from mpetui.guard.amounts import USUAL_TEST_RANGE_CM, Amount, Kind, names_in, text_of
from mpetui.guard.candidates import Candidates, bands_among, is_near, parsed
from mpetui.guard.case import Concern, Offers, quote
from mpetui.guard.excuses import OF_A_LIMIT
from mpetui.guard.explained import is_constant
from mpetui.history.amendment import Amendment
from mpetui.readers.questions import digest

_NEARBY_LINES = 3
_MOST_DBUV = 300
_WIDEST_BAND = 1.1
_MOST_TRIED = 60
_SAR_LIMITS = (0.08, 0.4, 1.6, 2, 4, 8, 10, 20)  # W/kg
_OF_ANOTHER = re.compile(r"\b(?:adds?|contribut\w+|further|extra|(?:an)?other|co-?located)\b")
_ANY_BAND = parse_frequency("699 MHz")  # for a radio that is named without a band


def concerns(found: Candidates) -> Iterator[Concern]:
    """A concern for each row with a measured SAR, or with a band, radio or result of no mode."""
    every = _concerns(found)
    yield from islice(every, _MOST_TRIED)
    if further := next(every, None):
        text = f"More than {_MOST_TRIED} lines belong to no mode, and from here on none was tried."
        answers = further.question.answers[:1]
        yield Concern(replace(further.question, text=text, answers=answers, taken=None))


def _concerns(found: Candidates) -> Iterator[Concern]:
    for index, row in enumerate(found.rows):
        first, text = row[0].row, text_of(row[0].row)
        if any(_is_measured_sar(found, amount) for amount in row):
            question = f"Calculation cannot confirm a SAR that was measured: {quote(first)}"
            yield found.case.concern(
                f"sar-{digest(text)}", first, question, {}, "it is within its limit"
            )
        elif offers := {**_other_band(found, row, index), **_other_source(found, row)}:
            question = f"No mode accounts for this: {quote(first)}"
            concern = found.case.concern(
                f"row-{digest(text)}", first, question, offers, "it adds nothing"
            )
            yield concern._replace(certain="add" in offers and bool(row[0].heading))


def _is_measured_sar(found: Candidates, amount: Amount) -> bool:
    if amount.kind is not Kind.SAR:
        return False
    words = f"{found.case.paragraph_of(amount.row)} {amount.label}"
    is_a_result = re.search("measured|reported|reading|highest", amount.label)
    is_limit = float(amount.digits) in _SAR_LIMITS and not is_a_result
    return not is_limit and "estimat" not in words


def _other_band(found: Candidates, row: list[Amount], index: int) -> Offers:
    """The answers for a row with a band that no mode has. `index` is its place in `found.rows`.

    One adds a mode, if a power stands with the band. The other moves the modes to the band.
    """
    case, text = found.case, names_in(row[0].row)
    on_row = case.modes_on(row[0].row) if row[0].heading else []
    named = on_row or case.modes_named(text)
    row = [each for each in row if not _is_a_width(each, on_row)]
    if not row or not (bands := _uncovered_bands(found, row, text, named)):
        return {}
    beside = [] if on_row else list(found.with_tolerances(row))
    if _is_of_one_kind(row) and not on_row:
        beside += _lone_amounts_near(found, index)
    band = min(bands, key=lambda each: each.low_mhz)
    offers = {}
    is_new = not any(is_near(band, mode.frequency) for mode in named)
    if cells := _further_mode(found, beside, band, text) if is_new else {}:
        further = Amendment(added={new_id(): cells})
        offers["add"] = f"add a mode of {cells['power']} at {band}", further
    if named and not (cells and row[0].heading):
        alike = named if is_new else [m for m in named if is_near(band, m.frequency)]
        moved = Amendment({mode.id: {"frequency": band.text} for mode in alike})
        offers["use"] = f"use {band}", moved
    return offers


def _is_a_width(amount: Amount, on_row: list[Mode]) -> bool:
    """Whether an amount is a usual width of a channel. Away from a mode's row, 160 MHz is VHF."""
    widths = ("20", "40", "80", *(("160", "320") if on_row else ()))
    return amount.text in (f"{width} mhz" for width in widths)


def _uncovered_bands(
    found: Candidates, row: list[Amount], text: str, modes: list[Mode]
) -> list[Frequency]:
    """The bands of a row that reach beyond those of `modes`. `text` holds the row's words."""
    written = ((a, parsed(a)) for a in row if a.kind is Kind.FREQUENCY)
    is_a_rule = all(found.is_constant(a, band.low_mhz) for a, band in written if band)
    bands = [] if is_a_rule else list(bands_among(row))
    if not (modes or bands):
        bands = [parse_frequency(band.text) for band in bands_in(text)] or [_ANY_BAND]
    return [band for band in bands if not any(_covers(m.frequency, band) for m in modes)]


def _is_of_one_kind(row: list[Amount]) -> bool:
    return len({amount.kind for amount in row}) == 1


def _lone_amounts_near(found: Candidates, index: int) -> list[Amount]:
    """The amounts whose kind has a line to itself around one of the rows, the nearest first."""
    centre = found.rows[index][0].row
    around = found.rows[max(index - _NEARBY_LINES, 0) : index + _NEARBY_LINES + 1]
    lone = [a for row in around if _is_of_one_kind(row) for a in row if a.row.part == centre.part]
    return sorted(lone, key=lambda amount: abs(amount.row.line - centre.line))


def _further_mode(
    found: Candidates, beside: list[Amount], band: Frequency, text: str
) -> dict[str, str]:
    """The cells of a mode in `band` with the highest power in `beside`; empty without one."""
    powers = [(a, power) for a in beside if a.kind is Kind.POWER and (power := parsed(a))]
    if not powers:
        return {}
    amount, power = max(powers, key=lambda pair: pair[1].total_dbm + pair[0].swing_db)
    gains_dbi = [gain.chains_dbi[0] for a in beside if a.kind is Kind.GAIN and (gain := parsed(a))]
    kind = re.search(r"\bei?rp\b", amount.label)
    level = decibels(power.total_dbm + amount.swing_db)
    return {
        "radio": " ".join([*radios_in(text)[:1], f"{band} radio"]),
        "frequency": band.text,
        "power": f"{level} dBm {kind[0].upper() if kind else ''}".strip(),
        "gain": f"{exact(max(gains_dbi, default=found.highest_gain_dbi))} dBi",
    }


def _other_source(found: Candidates, row: list[Amount]) -> Offers:
    """The answer that adds a radio for a density, field or ratio which no mode gives."""
    case, line = found.case, row[0].row
    is_read = case.modes_on(line) or any(each.row.line == line.line for each in case.read.sums)
    for amount in () if is_read or case.assessment.portable else row:
        if power := _unexplained_power(found, amount, row):
            bands = () if amount.kind is Kind.RATIO else bands_among(row)
            band = next(iter(bands), case.modes[0].frequency)
            further = {"radio": "Other source", "frequency": band.text, "power": power}
            unit = known_unit(amount.unit, COLUMNS["power"].units) or amount.unit
            words = f"add a source of {amount.digits} {unit}".strip()
            return {"source": (words, Amendment(added={new_id(): further}))}
    return {}


def _unexplained_power(found: Candidates, amount: Amount, row: list[Amount]) -> str:
    """The power that would give an amount, as a density at a distance; empty if it is explained."""
    case, number = found.case, float(amount.digits)
    distance_cm = case.conditions.distance.value
    if amount.kind is Kind.DENSITY and (unit := known_unit(amount.unit, DENSITY_UNITS_MW_CM2)):
        value = density = number * DENSITY_UNITS_MW_CM2[unit]
        is_known = _is_a_limit(found, amount, value, row)
    elif amount.kind is Kind.FIELD:
        in_db = amount.unit.startswith("db")
        value = from_db(min(number, _MOST_DBUV) / 2) / 1e6 if in_db else number
        lengths = (parsed(each) for each in row if each.kind is Kind.LENGTH)
        usual_cm = USUAL_TEST_RANGE_CM if in_db else distance_cm
        distance_cm = max((each.value for each in lengths if each), default=usual_cm)
        density = density_from_e(value)
        is_known = not in_db and _is_a_limit(found, amount, number, row) and not bands_among(row)
    elif amount.kind is Kind.RATIO and (limit := case.assessment.rows[0].results[0].limit):
        value = number / (100 if amount.unit else 1)
        density, is_known = value * limit.density_mw_cm2, bool(OF_A_LIMIT.search(amount.heading))
    else:
        return ""
    is_added = _OF_ANOTHER.search(amount.label) or not case.modes_named(amount.label)
    if value <= 0 or is_known or (found.every.has(amount, value) and not is_added):
        return ""
    return f"{density:.4g} mW/cm2 @ {exact(distance_cm)} cm"


def _is_a_limit(found: Candidates, amount: Amount, value: float, row: list[Amount]) -> bool:
    """Whether a density or field is a rule set's number: in a table, for a range, or in a rule."""
    is_converted = re.search(r"= ?10 ?w/m", text_of(amount.row))  # "1 mW/cm² = 10 W/m²"
    is_in_a_table = amount.heading and not radios_in(names_in(amount.row))
    has_range = any(each.kind is Kind.FREQUENCY and each.top for each in row)
    is_listed = is_converted or is_in_a_table or has_range
    return is_constant(amount, value) if is_listed else found.is_constant(amount, value)


def _covers(assessed: Frequency, band: Frequency) -> bool:
    """Whether a frequency stands for a band: it is in or near it, and the band goes no lower.

    A table may list one channel of a band, so 5% is allowed. Lower down, a limit may be stricter.
    """
    reaches_lower = band.low_mhz * _WIDEST_BAND < assessed.low_mhz
    return is_near(assessed, band, 1.05) and not reaches_lower
