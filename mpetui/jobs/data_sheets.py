"""Reading an antenna's gain by frequency from a data sheet's table."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from mpetui.calculator.inputs.antennas import GainChart
from mpetui.calculator.inputs.power_gain import Gain, parse_gain
from mpetui.calculator.inputs.quantities import Frequency, parse_frequency
from mpetui.errors import InputError
from mpetui.readers.formats.detect import Source, sheets
from mpetui.readers.formats.limits import no_progress
from mpetui.readers.formats.sheet import is_nothing
from mpetui.readers.headings.meaning import meaning
from mpetui.readers.headings.roles import Role
from mpetui.readers.options import ReadOptions

_Cells = Sequence[Sequence[str]]


def read_gain_chart(source: Source) -> GainChart:
    """The table may run down or across. Where a frequency has several gains, all are listed."""
    rows = [
        row.cells for each in sheets(source, ReadOptions(), no_progress)[0] for row in each.rows
    ]
    headless = [["frequency", "gain"], *rows] if all(len(row) == 2 for row in rows) else []
    for table in (rows, list(zip_longest(*rows, fillvalue="")), headless):
        if entries := _entries(table, source.name):
            return GainChart(entries)
    remedy = "It needs headings such as Frequency (MHz) and Peak gain (dBi)"
    raise InputError("There is no table of frequencies and gains", remedy, file=source.name)


def _entries(table: _Cells, name: str) -> list[tuple[Frequency, Gain]]:
    found = []
    units: dict[Role, dict[int, str]] = {}  # of each column that has one of the two roles
    for row in table:
        said = list(map(meaning, row))
        headings = {
            role: {n: next(iter(m.units), "") for n, m in enumerate(said) if m.role is role}
            for role in (Role.FREQUENCY, Role.GAIN)
        }
        if all(headings.values()) and not any(cell[:1].isdigit() for cell in row):
            units = headings
        elif units and (gains := _filled(row, units[Role.GAIN])):
            # A name such as "Band: LTE 700" gives way to a column of numbers.
            bands = _filled(row, units[Role.FREQUENCY])
            numbers = [each for each in bands if each[1]] or bands or [("", "")]
            try:
                if numbers[0][1] == "MHz" and re.search(
                    r"(?<![\d.])\d\.\d{3}(?!\d)", numbers[0][0]
                ):
                    raise InputError("The point may mark thousands", "Write 2400, or 2.4000")
                band = parse_frequency("-".join(text for text, _ in numbers), numbers[0][1])
                found += [(band, parse_gain(*gain)) for gain in gains]
            except InputError as error:
                raise error.at(file=name, value=" | ".join(row)) from None
    return found


def _filled(row: Sequence[str], units: dict[int, str]) -> list[tuple[str, str]]:
    return [(row[n], unit) for n, unit in units.items() if n < len(row) and not is_nothing(row[n])]
