"""Reading a table of measured exposures: SAR, fields or power densities, by position."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.measurements import Reading, contains, take_exposure, take_reading
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.number_text import clean, fold
from mpetui.calculator.inputs.probes import MASS, Dose, parse_dose
from mpetui.errors import InputError
from mpetui.readers.formats.sheet import Row, is_nothing, marks, starts_with_number
from mpetui.readers.headings.roles import SESSION_ROLES, Meaning, Role
from mpetui.readers.import_log import ImportLog
from mpetui.readers.options import ReadOptions
from mpetui.readers.tables.document import Document
from mpetui.readers.tables.heading_rows import key_naming, meaning_of
from mpetui.readers.tables.table import place

_SURELY = re.compile(r"^(?:measured )?exposure(?: \(|$)|\bsar\b|w/kg|a/m\b|\b[um]t\b")
_BESIDE_THOSE = re.compile(rf"(?<![a-z])(?:v/m|mw/cm|w/m)|{MASS.pattern}")
_COMPUTED = re.compile(
    r"\b(?:limits?|ratio|margin|drift|verdict|resulting|plot|pass|fail)\b|% of"
    r"|^(?:no\.?|#|item|result)$"
)
_FACTOR = re.compile(r"scal\w+ factor|^scaling|^factor")
_UNREADABLE = re.compile(r"\b[ehb][ _]?[xyz]\b|axis|\bdb|dbu")
_ONE_AXIS = "A field of one axis, or in decibels, is not read", "Give the total, in V/m, A/m or uT"
_LIMIT_ROW = re.compile(r"(?:\d+ ?% of (?:the )?)?limits?(?: \(.*\))?")
_SCALED = re.compile(r"reported|scaled")
_NAMES = ("radio", "mode", "channel", "antenna")
_DISTANCES = (Role.DISTANCE, Role.MEASURED_AT, Role.LENGTH)
_POWERS = (Role.POWER, Role.TOTAL)
_READ = {*map(Role, _NAMES), *_DISTANCES, *_POWERS, *SESSION_ROLES}
_READ |= {Role.FREQUENCY, Role.DUTY, Role.NOTE, Role.BENCH}


class _Columns:
    """The columns of one table. Text in any that is not understood tells positions apart."""

    def __init__(self, row: Row, mapping: Mapping[str, str]) -> None:
        self.headings = row.cells
        self.doses: list[int] = []
        self.others: list[int] = []
        self.meanings: dict[int, Meaning] = {}
        for number, heading in enumerate(row.cells):
            text, is_mapped = fold(heading), key_naming(heading, number, mapping) is not None
            found = meaning_of(heading, number, mapping)
            is_computed = _COMPUTED.search(text) and not re.search("tune|measured", text)
            if is_mapped or not (is_computed or _FACTOR.search(text)):
                self._add(number, text, found, is_mapped)
        is_sure = any(_SURELY.search(fold(row.cells[n])) for n in self.doses)
        self.doses = self.doses if is_sure else []
        self.has_factor = any(_FACTOR.search(fold(heading)) for heading in row.cells)

    def _add(self, number: int, text: str, found: Meaning, is_mapped: bool) -> None:
        is_a_dose = (_SURELY.search(text) or _BESIDE_THOSE.search(text)) and not is_mapped
        if is_a_dose and (found.role not in (*_DISTANCES, Role.FREQUENCY) or "a/m" in text):
            self.doses.append(number)
        elif found.role in _READ and not re.search("position|condition", text):
            self.meanings[number] = found
        elif not is_mapped:
            self.others.append(number)

    def texts(self, row: Row, *roles: Role) -> list[str]:
        """The cells of some roles, each with its heading's unit."""
        found = []
        for number, each in self.meanings.items():
            if each.role in roles and not is_nothing(cell := row.cell(number)):
                unit = " ".join([*each.units[:1], each.kind]) if cell[-1].isdigit() else ""
                found.append(f"{cell} {unit}".strip())
        return found

    def position(self, row: Row) -> str:
        """The test position: the row's cells in the columns of unknown meaning, joined.

        A number there raises `InputError`, since it may be a factor that raises the exposure.
        """
        cells = {n: row.cell(n) for n in self.others if not is_nothing(row.cell(n))}
        for number, cell in cells.items():
            heading = self.headings[number]
            if "axis" in fold(heading):
                raise InputError(*_ONE_AXIS, column=heading, value=cell)
            if starts_with_number(cell) and not re.search(
                "position|side|point|edge", fold(heading)
            ):
                remedy = f'Give it a usual heading, or leave it out with --map "{heading}=ignore"'
                raise InputError(
                    "This column is not understood", remedy, column=heading, value=cell
                )
        return ", ".join(cells.values())

    def dose(self, row: Row, number: int) -> Dose:
        heading, cell = self.headings[number], row.cell(number)
        if _UNREADABLE.search(fold(heading)):
            raise InputError(*_ONE_AXIS, column=heading)
        is_a_sar = MASS.search(fold(heading)) and not re.search("w/", fold(heading))
        try:
            return parse_dose(cell, f"{heading} W/kg" if is_a_sar else heading)
        except InputError as error:
            raise error.at(column=heading, value=cell) from None


class Exposures(NamedTuple):
    """Each reading with its row, the session's details, and the headings that the user mapped."""

    readings: list[tuple[Reading, Row]]
    details: dict[str, str]
    mapped: set[str]


def read_exposures(
    document: Document, modes: Sequence[Mode], options: ReadOptions, log: ImportLog
) -> Exposures | None:
    """The exposures in a document; None if no table has a column of them."""
    found, is_found = Exposures([], {}, set()), False
    columns, sheet = None, ""
    for row in (each for each in document.seen if "comments" not in each.part):
        if row.part.startswith("sheet") and row.part != sheet:
            columns, sheet = None, row.part
        if _is_a_heading(row, columns) and (headed := _Columns(row, options.mapping)).doses:
            columns, is_found = headed, True
            found.mapped.update(
                h for n, h in enumerate(row.cells) if key_naming(h, n, options.mapping)
            )
        elif columns and row.filled and not _LIMIT_ROW.fullmatch(fold(row.filled[0])):
            try:
                found.readings.extend(
                    (r, row) for r in _readings(columns, row, modes, options.fill)
                )
            except InputError as error:
                log.problems += error.at(file=place(document.file, row), line=row.line).problems
            found.details.update(
                (r.value, text) for r in SESSION_ROLES for text in columns.texts(row, r)
            )
    return found if is_found else None


def _is_a_heading(row: Row, current: _Columns | None) -> bool:
    """Whether a row may be one of headings: it is no title or sentence, and holds no value."""
    if len(row.filled) == 1 and (current or fold(row.filled[0]) != "exposure"):
        return False
    return not any(starts_with_number(cell) and not MASS.match(fold(cell)) for cell in row.cells)


def _readings(
    columns: _Columns, row: Row, modes: Sequence[Mode], fill: Mapping[str, str]
) -> Iterator[Reading]:
    def cell(name: str, *others: Role) -> str:
        found = dict.fromkeys(columns.texts(row, Role(name), *others))
        if len(found) > 1 and name != "note":
            raise InputError(f"The row has more than one {name}", "Keep one of the columns")
        return ", ".join(found) or fill.get(name, "")

    if faults := [fault for each in row.cells if (fault := marks(each).fault)]:
        raise InputError(faults[0], "Type the value in the cell")
    position = columns.position(row)
    doses = [n for n in columns.doses if not is_nothing(row.cell(n))]
    powers = columns.texts(row, *_POWERS) or [*filter(None, [fill.get("power")])]
    powers.sort(key=lambda text: COLUMNS["power"].parse(text).total_dbm)
    if not (doses or powers):
        return
    frequency, note = cell("frequency"), cell("note")
    mode = _the_mode(modes, {name: cell(name) for name in _NAMES}, frequency)
    if not doses:
        yield take_reading(modes, mode, powers[0], frequency, note)
    if cell("channel") and not (frequency or mode.channel):
        position = f"{position}, ch {cell('channel')}".removeprefix(", ")
    tested = mode.edited(duty=cell("duty")) if cell("duty") else mode
    for number, power in _powers_during(columns, doses, powers).items():
        dose, distance = columns.dose(row, number), cell("distance", *_DISTANCES)
        yield take_exposure(tested, dose, position, distance, power, frequency, note)


def _powers_during(
    columns: _Columns, doses: Sequence[int], powers: Sequence[str]
) -> dict[int, str]:
    """The transmit power behind each SAR or field of a row, by column number; empty if unknown.

    `powers` are the row's, in rising order. A measured column gets the lowest. One that the lab has
    scaled up gets the highest, which is the tune-up limit. A lone power goes only to the measured
    columns, if there are any.
    """
    scaled = [n for n in doses if _SCALED.search(fold(columns.headings[n]))]
    if columns.has_factor and not (powers or scaled):
        raise InputError("A scaling factor is not applied", "Give the power during the test")
    lowest, highest = (powers[0], powers[-1]) if powers else ("", "")
    if len(powers) == 1 and len(scaled) < len(doses):
        highest = ""  # the one power belongs to the measured column
    return {number: highest if number in scaled else lowest for number in doses}


def _the_mode(modes: Sequence[Mode], names: Mapping[str, str], frequency: str) -> Mode:
    at = COLUMNS["frequency"].parse(frequency)
    found = [mode for mode in modes if at is None or contains(mode.frequency, at)]
    for name, text in names.items():
        # A channel or an antenna narrows the choice only among modes that have one.
        fitting = (fold(text), *([""] if name in ("channel", "antenna") else []))
        found = [mode for mode in found if not text or fold(getattr(mode, name)) in fitting]
    if len(found) != 1:
        raise unmatched([*names.values(), f"at {at}" if at else ""], found, modes)
    return found[0]


def unmatched(names: list[str], found: Sequence[Mode], among: Sequence[Mode]) -> InputError:
    """The error for a reading with these names that matches none `among` some modes, or several."""
    what = clean(" ".join(filter(None, names)))
    subject = f"The reading of {what}".replace("of at ", "at ", 1) if what else "The reading"
    listed = [f"{mode.label} at {mode.frequency}" for mode in (found or among)[:3]]
    if found:
        remedy = "Give the radio, mode, frequency, channel or antenna that tells them apart"
        return InputError(f"{subject} matches more than one mode: {' and '.join(listed)}", remedy)
    remedy = f"The revision has {', '.join(listed)}" if listed else "Name one of the revision"
    return InputError(f"{subject} matches no mode", remedy)
