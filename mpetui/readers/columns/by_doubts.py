"""The doubts about one column: whether it counts, what its unit is, and what a length is."""

import re
from collections.abc import Iterator

from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.quantities import known_unit
from mpetui.calculator.physics.units import MOBILE_DISTANCE_CM
from mpetui.readers.columns.attempt import Attempt
from mpetui.readers.columns.cells import is_bare, number_in, plain_numbers
from mpetui.readers.formats.sheet import marks
from mpetui.readers.headings import vocabulary
from mpetui.readers.headings.meaning import is_familiar, meaning
from mpetui.readers.headings.roles import INPUT_ROLES, Kind, Rank, Role
from mpetui.readers.notes.facts import centimetres
from mpetui.readers.questions import Default, key_for, quoted
from mpetui.readers.tables.table import Table, TableColumn

MEGAWATTS = "megawatts"
_HIGHEST_LIKELY_DBM = 50
_LEAST_PLAIN_PERCENT = 10
_LENGTHS = (Role.DISTANCE, Role.LENGTH, Role.MEASURED_AT, Role.SAFE_DISTANCE)
_LENGTHS_IN_WORDS = {
    Role.MEASURED_AT: "where the field was measured",
    Role.SAFE_DISTANCE: "a result: where the limit is reached",
    Role.LENGTH: "something else",
}
_SUBJECTS = {
    Role.POWER: r"powers?|levels?|values",
    Role.GAIN: r"gains?",
    Role.DISTANCE: r"distances?|separations?",
    Role.FREQUENCY: r"frequenc(?:y|ies)",
}


def settle_by_doubts(attempt: Attempt) -> None:
    """Settle each column's role and unit in place, raising a doubt wherever there is a choice."""
    table = attempt.table
    for number, column in enumerate(table.columns):
        if not column.meaning.mapped:
            column = _if_hidden(column, attempt)
        if column.role in _LENGTHS and not column.meaning.mapped:
            column = _length(column, attempt)
        if column.role is Role.POWER and not column.meaning.mapped:
            column = _with_kind(column, attempt)
        if column.role in (Role.DUTY, Role.LOSS) and not column.meaning.mapped:
            column = _if_in_use(column, attempt)
        if column.role is Role.DUTY and not (column.meaning.mapped or column.meaning.units):
            column = _if_a_percentage(column, attempt)
        if column.role in INPUT_ROLES:
            column = _with_unit(column, attempt)
            _ask_about_format(column, attempt)
        table.columns[number] = column


def _if_hidden(column: TableColumn, attempt: Attempt) -> TableColumn:
    """The column, or an ignored one if it is hidden, would lower exposure, and is not confirmed."""
    lowers = column.role in (Role.DUTY, Role.LOSS, *_LENGTHS)
    if not lowers or not marks(attempt.table.heading_row.cell(column.number)).hidden:
        return column
    text = f"The column {quoted(column.name)} is hidden. Does it count?"
    return _if_it_counts(column, "hidden", text, attempt)


def _if_it_counts(column: TableColumn, subject: str, text: str, attempt: Attempt) -> TableColumn:
    """The column if the answer to the question in `text` is yes; otherwise an ignored one."""
    answers = {"no": "no, leave it out", "yes": "yes, use it"}
    # Matching results show that the lab applied this reduction, not that it was entitled to.
    unprovable = ["yes"] if subject == "applies" else []
    id_ = f"{subject}-{key_for(column.name)}"
    answer = attempt.ask(id_, text, answers, Default.HIGHEST, unprovable=unprovable)
    return column if answer == "yes" else column.read_as(Role.NONE, words=frozenset())


def _if_in_use(column: TableColumn, attempt: Attempt) -> TableColumn:
    """A column of losses or duty cycles, ignored unless it applies to the device in use.

    A test fixture's loss, or a typical duty cycle, lowers nobody's exposure.
    """
    words = column.meaning.words
    if is_familiar(words - vocabulary.OF_THE_DEVICE) and not words & vocabulary.NOT_WORST_CASE:
        return column
    text = f"Does {quoted(column.name)} lower the power when the device is in use?"
    return _if_it_counts(column, "applies", text, attempt)


def _if_a_percentage(column: TableColumn, attempt: Attempt) -> TableColumn:
    """A column of duty cycles without a unit, ignored unless it is in percent.

    A number such as 1.02 or 8.3 may be the duty cycle's inverse, or a correction in dB.
    """
    numbers = plain_numbers(attempt.table.sample(column))
    is_small = any(number < _LEAST_PLAIN_PERCENT for number in numbers)
    is_doubtful = "factor" in column.meaning.words or (is_small and column.heading != "duty")
    if not is_doubtful or max(numbers, default=0) <= 1:
        return column
    text = f"Is {quoted(column.name)} the duty cycle in percent?"
    return _if_it_counts(column, "percent", text, attempt)


def _ask_about_format(column: TableColumn, attempt: Attempt) -> None:
    for row in () if attempt.around.document.delimiter else attempt.table.rows:
        if pattern := marks(row.cell(column.number)).unclear:
            attempt.ask(
                f"format-{key_for(column.name)}",
                f"The number format {quoted(pattern)} is not understood, so {quoted(column.name)}"
                f" may show something other than {row.cell(column.number)}.",
                {"stored": "the stored number is right"},
                Default.OPEN,
                row,
            )
            return


def _length(column: TableColumn, attempt: Attempt) -> TableColumn:
    """A column of lengths, with its role settled.

    Labs use the same words for the separation from a person, for the distance at which a field
    was measured, and for the calculated distance at which the limit is reached.
    """
    table = attempt.table
    cells = {number_in(cell, Role.DISTANCE) for cell in table.sample(column)}
    lengths_cm = {centimetres(cell, column.meaning.unit) for cell in cells}
    near = all(0 < length_cm <= MOBILE_DISTANCE_CM for length_cm in lengths_cm)
    plainest = max(table.having(Role.DISTANCE), key=lambda c: c.meaning.rank, default=column)
    if plainest != column:
        is_result = column.role is Role.DISTANCE and column.meaning.rank is Rank.MINIMUM
        return column.read_as(Role.SAFE_DISTANCE) if is_result else column
    other = _role_if_not_separation(column, table, near)
    if other is None or (column.role is Role.SAFE_DISTANCE and len(cells) > 1):
        return column
    if other is Role.SAFE_DISTANCE and lengths_cm == {MOBILE_DISTANCE_CM}:
        return column.read_as(Role.DISTANCE)
    named = column.role is Role.DISTANCE and column.meaning.words & {
        *vocabulary.PERSON,
        "separation",
    }
    plain = bool(named) or (near and column.role is not Role.LENGTH and len(cells) == 1)
    answers = {
        "separation": "the distance from the antenna to a person",
        "other": _LENGTHS_IN_WORDS[other],
    }
    answer = attempt.ask(
        f"length-{key_for(column.name)}",
        f"What is {quoted(column.name)}?",
        answers if plain or near else dict(reversed(answers.items())),
        Default.PLAIN if plain else Default.HIGHEST,
    )
    return column.read_as(Role.DISTANCE if answer == "separation" else other)


def _role_if_not_separation(column: TableColumn, table: Table, near: bool) -> Role | None:
    """The role that competes with the separation; None if the heading's role is not in doubt.

    `near` says that no length in the column is over 20 cm.
    """
    has_field = any(c.meaning.kind is Kind.FIELD and c.meaning.unit != "V/m" for c in table.columns)
    if column.role is Role.MEASURED_AT and has_field:
        return None
    if column.meaning.rank is Rank.MINIMUM or column.role is Role.SAFE_DISTANCE:
        return Role.SAFE_DISTANCE
    if column.role is Role.DISTANCE and (near or not has_field):
        return None
    return Role.MEASURED_AT if has_field or column.role is Role.MEASURED_AT else Role.LENGTH


def _noted(role: Role, attempt: Attempt) -> Iterator[str]:
    """The units or kinds that notes give, as in `All powers are ERP` or `Distances in mm`."""
    linking = r"(?:\W+(?:are|is|in|as|given|stated|shown|expressed|listed|all|here|above|unit))+"
    for sentence in attempt.around.notes:
        found = re.search(rf"\b(?:{_SUBJECTS[role]}){linking}\W+([a-z.]+)", sentence.text)
        is_legend = re.match(r"\w{1,4} ?=", sentence.text)
        if found and not is_legend:
            yield found[1].replace(".", "")


def _with_kind(column: TableColumn, attempt: Attempt) -> TableColumn:
    """A column of powers, settled as conducted, EIRP or ERP where that is in doubt."""
    kinds = [meaning(word).kind for word in _noted(Role.POWER, attempt)]
    kind = column.meaning.kind
    if kind is Kind.RADIATED:
        answers = {"erp": "ERP", "eirp": "EIRP"}
    elif kind is Kind.FED and any(kinds) and "conducted" not in column.meaning.words:
        answers = {"conducted": "conducted"} | {each.lower(): each.value for each in kinds if each}
        answers.pop(Kind.RADIATED, None)
    else:
        return column
    answer = attempt.ask(
        f"kind-{key_for(column.name)}",
        f"What kind of power is {quoted(column.name)}?",
        answers,
        Default.HIGHEST,
    )
    return column.read_as(
        Role.POWER, kind=Kind.FED if answer == "conducted" else Kind(answer.upper())
    )


def _with_unit(column: TableColumn, attempt: Attempt) -> TableColumn:
    """The column, with one unit settled for its cells that have none."""
    table = attempt.table
    bare = list(filter(is_bare, dict.fromkeys(row.cell(column.number) for row in table.rows)))
    if not bare or column.number + 1 in table.unit_columns:
        return column
    if column.meaning.mapped and column.meaning.units:
        return column
    units, default = _likely_units(column, plain_numbers(bare[:100]), attempt)
    if len(units) < 2:
        return column.read_as(column.role, units=tuple(units))
    keys = {key_for(unit.replace("%", "percent")): unit for unit in units}
    answer = attempt.ask(
        f"unit-{key_for(column.name)}", f"What unit is {quoted(column.name)} in?", keys, default
    )
    return column.read_as(column.role, units=(keys[answer],))


def _likely_units(
    column: TableColumn, numbers: list[float], attempt: Attempt
) -> tuple[list[str], Default]:
    """The units that bare numbers may be in, likeliest first, and how to choose among them."""
    role, headed = column.role, list(column.meaning.units)
    words = _noted(role, attempt) if role in _SUBJECTS else ()
    noted = [unit for word in words if (unit := known_unit(word, COLUMNS[role].units))]
    if role is Role.POWER and _may_be_megawatts(column):
        return [MEGAWATTS, "mW"], Default.HIGHEST
    if role is Role.DUTY and numbers and min(numbers) <= 1 and max(numbers) <= 1:
        return list(dict.fromkeys(["fraction", *(headed or ["%"])])), Default.HIGHEST
    if role is Role.GAIN and "numeric" in headed and min(numbers, default=1) <= 0:
        headed.remove("numeric")
    if headed:
        is_restated = role is Role.POWER and len(attempt.table.having(role)) > 1
        return list(dict.fromkeys(headed + ([] if is_restated else noted))), Default.HIGHEST
    usual = _usual_units(role, numbers)
    if noted:
        return list(dict.fromkeys(noted + usual)), Default.USUAL
    return usual, Default.HIGHEST if usual[:1] in (["W"], ["mm"]) else Default.USUAL


def _may_be_megawatts(column: TableColumn) -> bool:
    in_capitals = column.heading.isupper() and column.meaning.kind is Kind.FED
    return re.search(r"\bMW\b", column.heading) is not None and not in_capitals


def _usual_units(role: Role, numbers: list[float]) -> list[str]:
    low, high = min(numbers, default=1), max(numbers, default=1)
    match role:
        case Role.POWER if high > _HIGHEST_LIKELY_DBM:
            return ["W", "mW"]
        case Role.POWER:
            return ["dBm", "mW", "W"] if low > 0 else ["dBm", "dBW"]
        case Role.GAIN:
            return ["dBi", "numeric", "dBd"] if low > 0 else ["dBi", "dBd"]
        case Role.FREQUENCY if numbers and high < 100:
            return ["GHz", "MHz"]
        case Role.DISTANCE if high < 1:
            return ["m", "cm"]
        case Role.DISTANCE:
            return ["cm", "mm"] if low == high == MOBILE_DISTANCE_CM else ["mm", "cm", "m"]
    return []
