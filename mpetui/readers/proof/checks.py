"""Every printed result of a table, beside what its inputs give."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mpetui.calculator.inputs.power_gain import DENSITY_UNITS_MW_CM2, POWER_UNITS
from mpetui.calculator.inputs.quantities import UNSIGNED
from mpetui.calculator.physics.units import to_db
from mpetui.readers.columns.choose import Plan
from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.sheet import Row, marks
from mpetui.readers.headings import vocabulary
from mpetui.readers.headings.meaning import meaning
from mpetui.readers.headings.roles import Kind, Role
from mpetui.readers.proof.expected import Expected
from mpetui.readers.proof.printed import Measure, Printed, printed_in
from mpetui.readers.tables.table import Table, TableColumn

_DENSITIES = ("mW/cm2", "W/m2")
_FIELDS = (*DENSITY_UNITS_MW_CM2, "V/m", "A/m")
_SCORE_LIMITS = {"3", "3.0", "3.00", "7.5", "7.50"}
_MOST_CARRIED = 8
_ROUNDED_LIMIT_DB = 0.8  # a limit of "1" is not 0.55 rounded

Target = tuple[TableColumn, Measure, tuple[str, ...]]  # a column, what it prints, and its units


@dataclass(frozen=True, eq=False)
class Check:
    """One printed number, compared with what the inputs give.

    Several values may be right. `computed` is the nearest of them, in the printed unit. For a
    wrong SAR score it is the first.
    """

    expected: Expected
    row: Row
    column: TableColumn
    measure: Measure
    printed: Printed
    computed: float
    agrees: bool
    swapped: bool = False  # the result and its limit are right, but in each other's columns

    @property
    def fits(self) -> bool:
        return self.agrees or self.swapped

    @property
    def excess_db(self) -> float:
        return self.printed.excess_db(self.computed)


def checks(rows: list[Expected], plan: Plan, table: Table) -> list[Check]:
    """The checks of a table: for each mode, in the order in which its values are worked out."""
    if not rows:
        return []
    targets = [each for c in plan.restated + plan.printed if (each := _target(c, rows, plan))]
    targets.sort(key=lambda target: (target[1] is Measure.LIMIT, target[1].value))
    limits_below = list(_limits_below(table))
    found: list[Check] = []
    for expected in rows:
        of_mode = list(_row_checks(expected, targets))
        of_mode += [c for row, limit in limits_below for c in _check(expected, row, limit, [0], 0)]
        found += _with_swaps(of_mode)
    return found


def _target(column: TableColumn, rows: list[Expected], plan: Plan) -> Target | None:
    """What a printed column measures, and the units that it may be in; None if it is unknown."""
    heading, units = column.meaning, column.meaning.units
    limit_units = next((c.meaning.units for c in plan.printed if c.role is Role.LIMIT), ())
    if column in plan.restated:
        return column, Measure.GAIN if heading.role is Role.GAIN else Measure.POWER, units[:1]
    match heading.role:
        case Role.TOTAL:
            return column, Measure.TOTAL, units or ("dBm", "mW")
        case Role.POWER if heading.kind is Kind.FIELD:
            return (column, Measure.DENSITY, units) if heading.unit in _FIELDS else None
        case Role.POWER:
            return column, Measure.RADIATED, units or ("dBm", "mW", "W")
        case Role.SAFE_DISTANCE:
            return column, Measure.DISTANCE, units or ("cm",)
        case Role.RATIO:
            return column, Measure.RATIO, units or ("", "%")
        case Role.LIMIT:
            return _limit_target(column, plan)
        case Role.DENSITY:
            return _density_target(column, rows, plan, units or limit_units or _DENSITIES)
    return _result_target(column, rows, plan, units or limit_units)


def _density_target(
    column: TableColumn, rows: list[Expected], plan: Plan, units: tuple[str, ...]
) -> Target | None:
    """What a column that is headed as a density really prints.

    Of several such columns one may be the limit. The rows' own values show which.
    """
    density: Target = (column, Measure.DENSITY, units)
    has_twin = sum(each.role is Role.DENSITY for each in plan.printed) > 1
    return _likeliest([density, (column, Measure.LIMIT, units)], rows) if has_twin else density


def _limit_target(column: TableColumn, plan: Plan) -> Target | None:
    """The target of a column of limits; None unless they are densities or fields.

    A limit in watts may be a radio service's. One with no unit takes that of the result before it.
    """
    units = column.meaning.units
    if not units:
        before = [c for c in plan.printed if c.number < column.number and c.meaning.unit in _FIELDS]
        units = before[-1].meaning.units if before else ()
        ratio_between = any(c.role in (Role.RATIO, Role.RESULT) for c in plan.printed)
        units = () if ratio_between else units
    return (column, Measure.LIMIT, units) if units and units[0] in _FIELDS else None


def _result_target(
    column: TableColumn, rows: list[Expected], plan: Plan, units: tuple[str, ...]
) -> Target | None:
    """The target of a column headed only "Result", by its unit, its limit or its values."""
    if units and units[0] in POWER_UNITS:
        sure = column.meaning.words & vocabulary.CALCULATED
        target: Target = (column, Measure.RADIATED, units)
        return target if sure else _likeliest([target], rows, or_first=False)
    if units and units[0] in _FIELDS:
        return column, Measure.DENSITY, units
    row = rows[0].raw.row
    limits = {row.cell(each.number) for each in plan.printed if each.role is Role.LIMIT}
    if limits & _SCORE_LIMITS and rows[0].result.exposure.portable:
        return column, Measure.SCORE, ("",)
    possible: list[Target] = [
        (column, Measure.DENSITY, (*_DENSITIES, "V/m")),
        (column, Measure.RATIO, ("", "%")),
        (column, Measure.SCORE, ("",)),
    ]
    return _likeliest(possible, rows, or_first=False)


def _likeliest(targets: list[Target], rows: list[Expected], or_first: bool = True) -> Target | None:
    """The target that agrees with most of the first rows, if that is at least half of them.

    Otherwise it is the first target, or None without `or_first`.
    """
    sample = rows[:20]
    agreeing = [
        sum(check.agrees for each in sample for check in _row_checks(each, [target]))
        for target in targets
    ]
    if 2 * max(agreeing) >= len(sample):
        return targets[agreeing.index(max(agreeing))]
    return targets[0] if or_first else None


def _limits_below(table: Table) -> Iterator[tuple[Row, Target]]:
    """The lines under a table such as `Limit (mW/cm²) | 1`, which hold for every row."""
    for row in table.below[:20]:
        label, *values = row.filled or [""]
        heading = meaning(label)
        is_limit = heading.role is Role.LIMIT and heading.unit in _FIELDS
        if is_limit and len(values) == 1 and is_measure(values[0]):
            column = TableColumn(row.cells.index(values[0]), label, heading)
            yield row, (column, Measure.LIMIT, heading.units)


def _row_checks(expected: Expected, targets: list[Target]) -> Iterator[Check]:
    """The checks of one mode's cells, for each target in turn."""
    carried_db = [0.0]  # the roundings of earlier values, which later ones may be worked out from
    slack_db = _input_rounding_db(expected)
    for target in targets:
        column, measure, _ = target
        rows = expected.raw.rows
        cells = [row.cell(column.number) for row in rows]
        filled = [
            row for row, cell in zip(rows, cells, strict=True) if cell and not marks(cell).merged
        ]
        for row in filled or rows[:1]:
            for check in _check(
                expected, row, target, carried_db, slack_db, len(set(cells) - {""})
            ):
                yield check
                is_level = measure in (Measure.GAIN, Measure.POWER, Measure.TOTAL, Measure.RADIATED)
                if check.agrees and is_level and len(carried_db) < _MOST_CARRIED:
                    carried_db += [earlier + check.excess_db for earlier in carried_db]


def _check(
    expected: Expected,
    row: Row,
    target: Target,
    carried_db: list[float],
    slack_db: float,
    distinct_cells: int = 1,
) -> Iterator[Check]:
    """The check of one cell, or of each part of a limit that is printed in several units.

    `carried_db` holds the errors that rounding earlier results may have passed on, and `slack_db`
    allows for rounded inputs. `distinct_cells` counts the different values that the mode's rows
    have in this column.
    """
    column, measure, units = target
    cell = row.cell(column.number)
    if len(units) > 1 and measure is Measure.LIMIT and cell.count("/") == len(units) - 1:
        parts = [
            printed_in(text, (unit,)) for text, unit in zip(cell.split("/"), units, strict=True)
        ]
    else:
        parts = [printed_in(cell, units)]
    if not measure.is_exposure:
        carried_db, slack_db = [0], slack_db * (measure is not Measure.LIMIT)
    sources = [expected]
    if distinct_cells > 1 and measure is not Measure.LIMIT:
        sources += _chain_alone(expected, row)
    for meanings in parts:
        pairs = [
            (printed, value)
            for printed in meanings
            for source in sources
            for value in source.values(measure, column, printed)
        ]
        agreeing = [
            (printed, value)
            for printed, value in pairs
            if any(printed.agrees(printed.shifted(value, db), slack_db) for db in carried_db)
            if measure is not Measure.LIMIT or abs(printed.excess_db(value)) < _ROUNDED_LIMIT_DB
        ]
        if pairs:
            candidates = agreeing or (pairs[:1] if measure is Measure.SCORE else pairs)
            printed, value = min(candidates, key=lambda pair: abs(pair[0].excess_db(pair[1])))
            yield Check(expected, row, column, measure, printed, value, bool(agreeing))


def _chain_alone(expected: Expected, row: Row) -> list[Expected]:
    """The mode cut down to the chain in one row, which may have a result to itself.

    The list is empty unless each chain has a row.
    """
    mode, index = expected.mode, [id(each) for each in expected.raw.rows].index(id(row))
    if len(mode.power.chains_dbm) != len(expected.raw.rows):
        return []
    power = replace(mode.power, chains_dbm=mode.power.chains_dbm[index : index + 1])
    gain = mode.gain
    if gain and len(gain.chains_dbi) > 1:
        gain = replace(gain, chains_dbi=gain.chains_dbi[index : index + 1])
    return [replace(expected, mode=replace(mode, power=power, gain=gain))]


def _input_rounding_db(expected: Expected) -> float:
    """The error in dB that rounding the printed power and gain may have caused.

    A lab works from more digits than it prints. A whole number is taken to be exact.
    """
    total_db = 0.0
    for value in (expected.mode.power, expected.mode.gain):
        if value and (found := re.search(UNSIGNED, value.text)) and "." in found[0]:
            printed = Printed(found[0], "")
            half = printed.half_digit
            total_db += half if "dB" in value.text else to_db(1 + half / (printed.number or 1))
    return min(total_db, 0.25)


def _with_swaps(of_mode: list[Check]) -> list[Check]:
    """A mode's checks, marked `swapped` if the result and the limit have changed places."""
    wrong = {check.measure: check for check in of_mode if not check.agrees}
    result, limit = wrong.get(Measure.DENSITY), wrong.get(Measure.LIMIT)
    if not (result and limit):
        return of_mode
    if not (result.printed.agrees(limit.computed) and limit.printed.agrees(result.computed)):
        return of_mode
    return [replace(check, swapped=check in (result, limit)) for check in of_mode]
