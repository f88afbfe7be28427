"""The numbers that need no question: inputs that were used, results, and the rules' constants."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property

from mpetui.calculator.compliance.conditions import Conditions
from mpetui.calculator.compliance.device_result import Assessment, assess
from mpetui.calculator.compliance.rule_result import RuleResult
from mpetui.calculator.compliance.simultaneous import Combination
from mpetui.calculator.inputs.bands import listed_caps
from mpetui.calculator.inputs.eirp import emission
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.physics.far_field import e_field_v_m, near_field_cm
from mpetui.calculator.physics.units import DIPOLE_GAIN_DBI, from_db, to_db
from mpetui.calculator.regulations.rule_file import BUILT_IN, built_in
from mpetui.calculator.regulations.rule_set import Environment
from mpetui.guard.amounts import Amount, Kind
from mpetui.readers.proof.printed import Printed

_MOST_CONSTANT_MW = 7000  # no threshold or cap of a rule set is higher
_SAME_DB = 0.06
_MOST_ROUNDING_DB = 0.25  # "2 W" is not 1.5 W rounded


@cache
def _constants() -> frozenset[float]:
    """Every number in the files of the built-in rule sets, and in the cellular bands' caps."""
    texts = [built_in(name).text for name in BUILT_IN] + [str(listed_caps("cellular"))]
    found = re.findall(r"(?<![\w.])\d[\d_]*(?:\.\d+)?", " ".join(texts))
    return frozenset(map(float, found))


def is_constant(amount: Amount, value: float) -> bool:
    """Whether a rule set has this number, as it is printed or in the units of a rule's file."""
    scales = {Kind.LENGTH: (1, 10), Kind.DENSITY: (1, 10)}.get(amount.kind, (1,))
    numbers = [float(amount.digits), *(float(f"{value * scale:.4g}") for scale in scales)]
    if amount.kind is Kind.LENGTH and not amount.unit.endswith("m"):
        return False
    if amount.kind is Kind.POWER and value > _MOST_CONSTANT_MW:
        return False
    return not _constants().isdisjoint(numbers)


def _level_db(amount: Amount, value: float) -> float:
    """A value on a scale where differences are ratios. Powers and gains are in dB already."""
    in_db = amount.kind in (Kind.POWER, Kind.GAIN, Kind.DECIBELS)
    return value if in_db else to_db(max(value, 1e-30))


def _rounding_db(amount: Amount) -> float:
    """The error in dB that rounding an amount to its printed digits may have caused."""
    printed = Printed(amount.digits, "")
    if amount.unit.startswith("db"):
        return min(printed.half_digit, 0.05)
    rounding_db = to_db(1 + printed.half_digit / (printed.number or 1))
    return (
        rounding_db
        if amount.kind in (Kind.DENSITY, Kind.FIELD, Kind.RATIO)
        else min(rounding_db, _MOST_ROUNDING_DB)
    )


class Explained:
    """The inputs and results of some modes, against which a document's amounts are looked up.

    They are in dBm, dBi, dB, cm and mW/cm². Each kind is worked out once.
    """

    def __init__(self, modes: Sequence[Mode], conditions: Conditions) -> None:
        self.modes, self._conditions = modes, conditions
        self._levels: dict[Kind, list[float]] = {}

    def has(self, amount: Amount, value: float) -> bool:
        """Whether a value is one of the modes' inputs or results, to the digits that it has."""
        if amount.kind not in self._levels:
            values = self._values(amount.kind)
            self._levels[amount.kind] = sorted(_level_db(amount, each) for each in values)
        levels, slack_db = self._levels[amount.kind], _SAME_DB + _rounding_db(amount)
        level = _level_db(amount, value)
        return bisect_left(levels, level - slack_db) < bisect_right(levels, level + slack_db)

    def has_input(self, amount: Amount, level_db: float) -> bool:
        """Whether a level is a mode's conducted power or its gain. Results do not count."""
        inputs = _conducted if amount.kind is Kind.POWER else _gains
        slack_db = _SAME_DB + _rounding_db(amount)
        return any(abs(level_db - each) <= slack_db for mode in self.modes for each in inputs(mode))

    def named_in(self, label: str) -> "Explained":
        """The same for the modes whose names are words of a label, if there are any."""
        modes = [mode for word in label.split() for mode in self._by_name.get(word.strip(":,"), ())]
        return Explained(modes, self._conditions) if modes else self

    @cached_property
    def _by_name(self) -> dict[str, list[Mode]]:
        found = defaultdict(list)
        for mode in self.modes:
            found[mode.mode.lower()].append(mode)
        return found

    @cached_property
    def _assessments(self) -> list[Assessment]:
        """The assessments under every built-in rule set and environment, as a report may print."""
        every = self._conditions.edited(rules=[*self._conditions.rules, *BUILT_IN])
        return [assess(self.modes, replace(every, environment=each)) for each in Environment]

    def _values(self, kind: Kind) -> Iterator[float]:
        if kind in (Kind.POWER, Kind.GAIN, Kind.DECIBELS):
            for mode in self.modes:
                levels = {Kind.POWER: _powers, Kind.GAIN: _gains}.get(kind, _decibels)(mode)
                yield from levels
                # A plain number may stand under "Gain".
                yield from map(from_db, levels) if kind is Kind.GAIN else ()
            return
        for assessment in self._assessments:
            yield from self._results(kind, assessment)

    def _results(self, kind: Kind, assessment: Assessment) -> Iterator[float]:
        """The lengths, fields, ratios or densities in an assessment, as `kind` selects."""
        results = [result for row in assessment.rows for result in row.results]
        limits = (each.limit.density_mw_cm2 for each in results if each.limit)
        sums = (each.sum_of_ratios or 0 for each in assessment.combinations)
        if kind is Kind.LENGTH:
            outcomes: list[RuleResult | Combination] = [*results, *assessment.combinations]
            yield from (each.min_distance_cm or 0 for each in outcomes)
            yield from (near_field_cm(mode.frequency.low_mhz) for mode in self.modes)
        elif kind is Kind.FIELD:
            fields = [each.exposure.e_field_v_m for each in results]
            yield from (*fields, sum(fields), *map(e_field_v_m, limits))
        elif kind is Kind.RATIO:
            yield from (1, *(each.share or 0 for each in results), *sums)
            yield from (each.fraction or 0 for r in results for each in r.exemptions)
        else:
            yield from (*(each.exposure.density_mw_cm2 for each in results), *limits, *sums)


def _conducted(mode: Mode) -> list[float]:
    """The declared levels, with and without the tolerance and the duty cycle."""
    rise_db = mode.maximum_dbm - mode.power.total_dbm
    return _with_reductions(
        mode, [*(each + rise_db for each in mode.power.chains_dbm), mode.maximum_dbm]
    )


def _powers(mode: Mode) -> list[float]:
    eirp_dbm = emission(mode).peak_eirp_dbm
    return _conducted(mode) + _with_reductions(mode, [eirp_dbm, eirp_dbm - DIPOLE_GAIN_DBI])


def _with_reductions(mode: Mode, levels: list[float]) -> list[float]:
    """Each level as it is, less the mode's tolerance, and less its duty cycle."""
    less_db = (0, mode.maximum_dbm - mode.power.total_dbm, -to_db(emission(mode).duty))
    return [level - each for level in levels for each in less_db]


def _gains(mode: Mode) -> list[float]:
    return [*mode.gain.chains_dbi, emission(mode).gain_dbi or 0] if mode.gain else []


def _decibels(mode: Mode) -> list[float]:
    given = (each.value for each in (mode.tolerance, mode.loss) if each)
    return [*given, DIPOLE_GAIN_DBI, -to_db(emission(mode).duty)]
