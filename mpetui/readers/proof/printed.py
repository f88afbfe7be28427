"""A printed number, and whether a computed one agrees with it."""

import math
import re
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from mpetui.calculator.inputs.number_text import fold
from mpetui.calculator.inputs.power_gain import DENSITY_UNITS_MW_CM2, GAIN_UNITS, POWER_UNITS
from mpetui.calculator.inputs.quantities import DISTANCE_UNITS_CM, NUMBER, known_unit
from mpetui.calculator.physics import far_field
from mpetui.calculator.physics.units import from_db, to_db
from mpetui.readers.formats.markup import without_markup
from mpetui.readers.formats.sheet import marks
from mpetui.readers.headings.units import EVERY_UNIT

_PRINTED = re.compile(rf"({NUMBER}) ?([a-z%][a-z0-9/^]*)?(?: ?[(<≤*^].*)?")
_TIMES_TEN = re.compile(r" ?[x×*] ?10 ?\^ ?(-?)\^?(\d{1,2})")
# Beside half of the last digit, these allow for labs' rounded constants, such as 3.14 and 0.282.
_SLACK, _SLACK_DB = 0.005, 0.02
_LEVELS = POWER_UNITS | GAIN_UNITS
_MOST_DB = 1000


class Measure(Enum):
    """The quantity that a printed number stands for."""

    GAIN = auto()
    POWER = auto()
    TOTAL = auto()
    LIMIT = auto()
    RADIATED = auto()
    DENSITY = auto()  # or the field that goes with it
    RATIO = auto()
    SCORE = auto()
    DISTANCE = auto()

    @property
    def is_exposure(self) -> bool:
        """Whether it is a result of the assessment, and not a limit or an input repeated."""
        return self not in (Measure.GAIN, Measure.POWER, Measure.TOTAL, Measure.LIMIT)

    @property
    def depends_on_distance(self) -> bool:
        return self in (Measure.DENSITY, Measure.RATIO, Measure.SCORE)


class Printed(NamedTuple):
    """A number with the digits that were printed, which show how far it was rounded."""

    digits: str
    unit: str

    @property
    def number(self) -> float:
        return float(self.digits)

    @property
    def half_digit(self) -> float:
        """Half a unit in the last printed place: 0.005 for `1.23`."""
        exponent = int(Decimal(self.digits).as_tuple().exponent)
        return math.pow(10, max(-300, min(300, exponent))) / 2

    def in_unit(self, value: float) -> float:
        """A level in dBm or dBi, a density in mW/cm², a length in cm or a ratio, in this unit."""
        if self.unit in _LEVELS:
            relative_db = value - _LEVELS[self.unit]
            return relative_db if self._in_db else from_db(min(relative_db, _MOST_DB))
        if self.unit == "V/m":
            return far_field.e_field_v_m(value)
        if self.unit == "A/m":
            return far_field.h_field_a_m(value)
        return value / (DENSITY_UNITS_MW_CM2 | DISTANCE_UNITS_CM | {"%": 0.01}).get(self.unit, 1)

    @property
    def _in_db(self) -> bool:
        return self.unit.startswith("dB")

    @property
    def _root(self) -> int:
        """2 for a field or a distance, which go as the square root of power; otherwise 1."""
        return 2 if self.unit in ("V/m", "A/m", *DISTANCE_UNITS_CM) else 1

    def shifted(self, value: float, change_db: float) -> float:
        """What a value in this unit becomes when the power behind it changes."""
        if self._in_db:
            return value + change_db
        return value * from_db(max(-_MOST_DB, min(change_db, _MOST_DB)) / self._root)

    def excess_db(self, value: float) -> float:
        """How much more power the printed number stands for than a value in this unit."""
        if self._in_db:
            return self.number - value
        if self.number <= 0 or value <= 0:
            return -_MOST_DB
        return self._root * (to_db(self.number) - to_db(value))

    def agrees(self, value: float, slack_db: float = 0) -> bool:
        """Whether a value in this unit rounds to this number, give or take `slack_db`."""
        slack = _SLACK_DB if self._in_db else _SLACK * abs(value)
        slack += abs(self.shifted(value, slack_db) - value)
        return abs(self.number - value) <= self.half_digit + slack


def printed_in(cell: str, units: tuple[str, ...]) -> list[Printed]:
    """The numbers that a cell may mean: in the unit that it gives, or else in each of `units`."""
    text = _TIMES_TEN.sub(r"e\1\2", fold(without_markup(cell[:80]).partition("\n")[0]))
    text = re.sub(r"(?<=\.\d{3}) (?=\d)", "", text)  # as in 0.052 8
    match = None if marks(cell).fault else _PRINTED.fullmatch(text)
    if not match or len(match[1]) > 30 or re.search(r"e[+-]?[0-9]{3}", match[1]):
        return []
    if match[2]:
        units = tuple(filter(None, [known_unit(match[2], EVERY_UNIT)]))
    return [Printed(match[1], unit) for unit in units]
