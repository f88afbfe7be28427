"""Reading a table of measured levels, and matching each to its mode."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mpetui.calculator.inputs.bands import CELLULAR, Band, bands_in, other_bands, radios_in
from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.measurements import Reading, but_for_antenna, contains, take_reading
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.number_text import clean, fold
from mpetui.calculator.inputs.power_gain import Power
from mpetui.calculator.inputs.quantities import Frequency
from mpetui.errors import InputError, Problem
from mpetui.history.amendment import Amendment
from mpetui.history.questions import Question, Remembered, reading_key
from mpetui.readers.columns.attempt import Attempt
from mpetui.readers.columns.choose import make_plan
from mpetui.readers.columns.uses import column_uses
from mpetui.readers.exposures import read_exposures, unmatched
from mpetui.readers.formats.detect import Source
from mpetui.readers.formats.limits import Progress, no_progress, watched
from mpetui.readers.formats.sheet import Gap, Row
from mpetui.readers.headings.roles import SESSION_ROLES, Rank, Role
from mpetui.readers.headings.vocabulary import TOTAL
from mpetui.readers.import_log import ImportLog, Unreadable
from mpetui.readers.options import ReadOptions
from mpetui.readers.questions import Default, Inquiry, learnt, quoted, said_of_memory
from mpetui.readers.rows.chain_count import ChainCounter
from mpetui.readers.rows.frequency import CHANNEL_NUMBER
from mpetui.readers.rows.merge import raw_rows
from mpetui.readers.rows.raw_row import RawRow
from mpetui.readers.tables.document import Document
from mpetui.readers.tables.select import chosen_tables, open_document
from mpetui.readers.tables.surroundings import Surroundings
from mpetui.readers.tables.table import place

_DECLARED = (Rank.TARGET, Rank.TUNE_UP, Rank.WITH_TOLERANCE)
_MODULATION = re.compile(r"(?i).*(?:[fp]sk|qam|ofdm|dsss|cck)")


@dataclass
class ReadReadings:
    """The readings in a file. `details` holds what it states of the session, such as its date.

    Each answer to one of `questions` has an amendment, which sets the levels that it would give.
    `answerable` also has those that are answered already, by id.

    The rest is for the guard. `seen` and `gaps` are as in a `Document`. `places` holds the part and
    the line of each row of a reading, by its id. `settled` lists the headings of the columns that
    the user has mapped or is asked about.
    """

    log: ImportLog
    readings: list[Reading] = field(default_factory=list)
    details: dict[str, str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    answerable: dict[str, Question] = field(default_factory=dict)
    learnt: dict[str, Remembered] = field(default_factory=dict)
    seen: list[Row] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    places: dict[str, list[tuple[str, int]]] = field(default_factory=dict)
    settled: set[str] = field(default_factory=set)

    def add(self, reading: Reading, rows: list[Row]) -> None:
        self.readings.append(reading)
        self.places[reading.id] = [row.position for row in rows]


def read_readings(
    source: Source,
    modes: Sequence[Mode],
    options: ReadOptions | None = None,
    progress: Progress = no_progress,
) -> ReadReadings:
    """The readings in a source, each matched to one of `modes`.

    A row that matches no mode, or several, makes the whole source `Unreadable`.
    """
    options, opening = options or ReadOptions(), ImportLog()
    document, memory = open_document(source, options, opening, progress)
    if exposures := read_exposures(document, modes, options, log := ImportLog()):
        read = ReadReadings(log, details=exposures.details, settled=exposures.mapped)
        for reading, row in exposures.readings:
            read.add(reading, [row])
        return _checked(read, document)
    tables = chosen_tables(document, options, opening)

    def read_with(answers: Mapping[str, str]) -> tuple[ReadReadings, Inquiry]:
        read, inquiry = ReadReadings(ImportLog()), Inquiry({**memory, **options.answers, **answers})
        for table in tables:
            copy = replace(table, columns=list(table.columns))
            attempt = Attempt(copy, Surroundings(document, table, None), options, inquiry, read.log)
            _read_table(attempt, modes, read, progress)
        return read, inquiry

    read, inquiry = read_with({})
    read.log.extend(opening)
    _checked(read, document)
    read.answerable = every = {
        id_: doubt.question(doubt.first, tables[0].template)
        for id_, doubt in inquiry.doubts.items()
    }
    asked = " ".join(answer.text for each in every.values() for answer in each.answers)
    columns = (column for table in tables for column in table.columns)
    read.settled = {c.heading for c in columns if c.meaning.mapped or quoted(c.name) in asked}
    for doubt in (each for each in inquiry.doubts.values() if each.id not in options.answers):
        if memory.get(doubt.id) in doubt.answers:
            read.log.headlines.append(said_of_memory(every[doubt.id], memory[doubt.id]))
        elif doubt.default is not Default.PLAIN:
            answers = (
                each._replace(amendment=_levels(read, read_with({doubt.id: each.key})[0]))
                for each in every[doubt.id].answers
            )
            read.questions.append(replace(every[doubt.id], answers=tuple(answers)))
    read.learnt = learnt([table.template for table in tables], options.answers, options.mapping)
    return read


def _checked(read: ReadReadings, document: Document) -> ReadReadings:
    """`read` with the document's rows. Raises `Unreadable` if it has problems, or no readings."""
    if not read.readings and not read.log.problems:
        read.log.problems.append(Problem("There are no readings", "Fill in a level", document.file))
    read.log.gather(document.file)
    if read.log.problems:
        raise Unreadable(read.log)
    read.seen, read.gaps = document.seen, document.gaps
    return read


def _levels(read: ReadReadings, other: ReadReadings) -> Amendment | None:
    """The amendment from the levels of `read` to those of `other`; None if they do not pair up."""
    if other.log.problems or len(other.readings) != len(read.readings):
        return None
    pairs = zip(read.readings, other.readings, strict=True)
    return Amendment({reading_key(a): {"power": b.level.text} for a, b in pairs if a != b})


def _read_table(
    attempt: Attempt, modes: Sequence[Mode], read: ReadReadings, progress: Progress
) -> None:
    """Add one table's readings, details and problems to `read`."""
    table, log = attempt.table, attempt.log
    plan, counter = make_plan(attempt, for_readings=True), ChainCounter(attempt)
    log.columns += column_uses(plan, table)
    if plan.powers and plan.powers[0].said.rank in _DECLARED and not plan.powers[0].said.mapped:
        remedy = 'Add one, or name it with --map "Heading=power"'
        attempt.refuse(f"Found no measured power, only {quoted(plan.powers[0].name)}", remedy)
    settings = attempt.around.settings
    read.details |= {role.value: settings[role] for role in SESSION_ROLES if role in settings}
    for role in SESSION_ROLES:
        if column := plan.single.get(role):
            texts = dict.fromkeys(filter(None, (row.cell(column.number) for row in table.rows)))
            read.details[role] = ", ".join(list(texts)[:20])
    raws = list(raw_rows(plan, attempt))
    for raw in raws:
        for name, text in attempt.options.fill.items():
            raw.supply(name, text)
        if plan.powers and plan.powers[0].per_chain:
            counter.settle(raw)
    matcher = _Matcher(modes, attempt, raws)
    for raw in watched(raws, progress, "Matching row", len(raws)):
        if not raw.cells.get("power"):
            log.on_line(place(table.file, raw.row), raw.row.line, "no level, so no reading", True)
        elif not raw.faulty:
            try:
                read.add(matcher.reading(raw), raw.rows)
            except InputError as error:
                log.problems += error.problems


def _key(name: str) -> str:
    return fold(name).replace(" ", "")


def _channel(raw: RawRow) -> int | None:
    """A row's channel number; None if it has none, or gives a frequency."""
    found = CHANNEL_NUMBER.fullmatch(raw.cells.get("channel", ""))
    return int(found[1]) if found and not raw.cells.get("frequency") else None


def _radios(mode: Mode) -> tuple[str, ...]:
    return radios_in(f"{mode.radio} {mode.mode}")


class _Matcher:
    """A finder of the mode that each row of one table was measured in."""

    def __init__(self, modes: Sequence[Mode], attempt: Attempt, raws: list[RawRow]) -> None:
        self._modes, self._attempt, self._caption = modes, attempt, attempt.around.caption
        self._by_name: dict[str, list[Mode]] = {}
        for mode in modes:
            self._by_name.setdefault(_key(mode.mode), []).append(mode)
        self._channels = {number for raw in raws if (number := _channel(raw)) is not None}

    def _named(self, raw: RawRow) -> list[Mode]:
        """The modes that a row names. A modulation or a caption only narrows down the radio."""
        cells = raw.cells
        name = cells.get("mode", "")
        if name and (_key(name) in self._by_name or not _MODULATION.match(name)):
            bands = bands_in(name) if CELLULAR in radios_in(name) else ()  # "Band 2" is "B2"
            alike = (mode for mode in self._modes if bands and bands_in(mode.mode) == bands)
            found = self._by_name.get(_key(name)) or list(alike)
        else:
            radios = set(radios_in(self._caption))
            found = self._by_name.get(_key(self._caption), []) if self._caption else []
            found = (
                found or [m for m in self._modes if radios & set(_radios(m))] or list(self._modes)
            )
        return [m for m in found if not cells.get("radio") or _key(m.radio) == _key(cells["radio"])]

    def reading(self, raw: RawRow) -> Reading:
        """A row's reading. It is an `InputError` if the row matches no mode, or several."""
        cells, named = raw.cells, self._named(raw)
        at: Frequency | None = _parsed(raw, "frequency")
        level, found, number = _parsed(raw, "power"), named, _channel(raw)
        if number is not None and not any(mode.channel for mode in named):
            # One band for the whole table, or else one for this row.
            numbering = _numbering(named, self._channels) or _numbering(named, {number})
            band, found = numbering or (None, named)
            channel = band.channel(number) if band else None
            at = COLUMNS["frequency"].parse(channel.text) if channel else None
        found = [mode for mode in found if at is None or contains(mode.frequency, at)]
        found = _with_same_labels(found, raw)
        if len({mode.id if level.radiated else but_for_antenna(mode) for mode in found}) != 1:
            names = [cells.get("radio", ""), cells.get("mode", ""), f"at {at}" if at else ""]
            error = unmatched(names, found, named)
            raise error.at(file=place(raw.table.file, raw.row), line=raw.row.line)
        try:
            text = cells["power"] if level.tolerance else level.text
            text = " / ".join([text] * self._chains_in(raw, level, found[0]))
            return take_reading(self._modes, found[0], text, str(at or ""), _note(raw))
        except InputError as error:
            problems = (raw.problem("power", p.message, p.remedy) for p in error.problems)
            raise InputError(problems) from None

    def _chains_in(self, raw: RawRow, level: Power, mode: Mode) -> int:
        """The number of chains that each have a row's level: 1 if it is their total."""
        chains = len(mode.power.chains_dbm)
        is_total = raw.power and (raw.power.said.role is Role.TOTAL or raw.power.said.words & TOTAL)
        if chains == 1 or len(level.chains_dbm) > 1 or level.radiated or is_total:
            return 1
        text = f"{mode.label} has {chains} chains, and one level. Is that of each, or their total?"
        answers = {"chain": "each chain's", "total": "the total"}
        answer = self._attempt.ask("chain-or-total", text, answers, Default.HIGHEST, raw.row)
        return chains if answer == "chain" else 1


def _numbering(modes: list[Mode], numbers: set[int]) -> tuple[Band, list[Mode]] | None:
    """The band whose numbering puts each of some channels in a mode, and its modes.

    It is None unless exactly one band does.
    """
    fitting = []
    named = {band for m in modes for band in bands_in(m.mode) if band.channels}
    for band in other_bands():
        of_band = [m for m in modes if band in bands_in(m.mode)]
        if not any(
            each.radio == band.radio and each.holds(band.low_mhz, band.high_mhz) for each in named
        ):
            of_band = [m for m in modes if _radios(m) in ((), (band.radio,))]
        channels = [band.channel(number) for number in numbers]
        if all(c and any(_holds(mode, c.low_mhz) for mode in of_band) for c in channels):
            fitting.append((band, of_band))
    return fitting[0] if len(fitting) == 1 else None


def _with_same_labels(modes: list[Mode], raw: RawRow) -> list[Mode]:
    """The modes whose channel and antenna are those of a row, wherever both give one."""
    for name in ("channel", "antenna"):
        if (label := raw.cells.get(name)) and len(raw.rows) == 1:
            modes = [mode for mode in modes if _key(getattr(mode, name)) in ("", _key(label))]
    return modes


def _holds(mode: Mode, mhz: float) -> bool:
    return mode.frequency.low_mhz <= mhz <= mode.frequency.high_mhz


def _parsed(raw: RawRow, name: str) -> Any:
    try:
        return COLUMNS[name].parse(raw.cells.get(name, ""), raw.units.get(name, ""))
    except InputError as error:
        raise InputError(raw.problem(name, p.message, p.remedy) for p in error.problems) from None


def _note(raw: RawRow) -> str:
    """A row's note, after the temperature and the voltage that it was measured at."""
    bench = [
        f"{cell} {unit[1].strip()}" if unit and cell[-1].isdigit() else cell
        for column in raw.table.having(Role.BENCH)
        if (cell := raw.row.cell(column.number))
        for unit in [re.search(r"\((.+)\)", column.heading)]
    ]
    return clean(", ".join(filter(None, [*bench, raw.cells.get("note")])))
