"""Reading a document's modes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mpetui.calculator.compliance.conditions import Together, joined
from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.mode import Mode
from mpetui.errors import InputError, Problem
from mpetui.history.questions import Question
from mpetui.readers.columns.uses import column_uses
from mpetui.readers.conditions import audit_conditions, stated_conditions
from mpetui.readers.formats.detect import Source
from mpetui.readers.formats.limits import Progress, no_progress
from mpetui.readers.import_log import ImportLog, Unreadable
from mpetui.readers.notes.details import device_details
from mpetui.readers.options import ReadOptions
from mpetui.readers.proof.checks import Check
from mpetui.readers.proof.distance import DISTANCE
from mpetui.readers.proof.other_tables import assessed_tables, check_is_an_exhibit, without_repeats
from mpetui.readers.proof.search import Settled, all_settled
from mpetui.readers.proof.sums import Sum, printed_sums
from mpetui.readers.questions import (
    Doubt,
    Inquiry,
    recalled_answers,
    said_of_memory,
)
from mpetui.readers.radios import Radios
from mpetui.readers.rows.raw_row import RawRow
from mpetui.readers.tables.document import Document
from mpetui.readers.tables.native_exhibit import native_conditions
from mpetui.readers.tables.select import chosen_tables, open_document
from mpetui.readers.tables.surroundings import Surroundings
from mpetui.readers.tables.table import Table, place

# With more, reading every table again for each other answer takes too long.
_MOST_REREAD_MODES, _MOST_REREAD_TABLES = 300, 400


@dataclass
class ReadModes:
    """The modes of a document, and what the guard and the audit need to check them.

    `conditions` and `details` hold what the document states, as their options would. `checks` and
    `sums` are its printed results. `raws` holds each mode's row by its id, and with it the cells
    that could not be read. `others` holds the reading that each other answer gives, by question
    and key. `answers` are those in use, `given_answers` those of them that came as options, and
    `memory` all that are remembered for these headings.
    """

    name: str
    log: ImportLog
    document: Document
    options: ReadOptions
    modes: list[Mode] = field(default_factory=list)
    raws: dict[str, RawRow] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)
    together: Together = ()
    details: dict[str, str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    others: dict[str, dict[str, "ReadModes"]] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    sums: list[Sum] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    memory: Mapping[str, str] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    given_answers: Mapping[str, str] = field(default_factory=dict)

    @property
    def answers(self) -> Mapping[str, str]:
        return self.options.answers

    @property
    def other_problems(self) -> list[Problem]:
        """The problems in the log, other than those that `raws` mark on a single cell."""
        marked = {each for raw in self.raws.values() for each in raw.faulty.values()}
        return [each for each in self.log.problems if each not in marked]


class ModesReader:
    """A document that is opened once, and can then be read with any answers."""

    def __init__(
        self, source: Source, options: ReadOptions, progress: Progress = no_progress
    ) -> None:
        self._log, self._options = ImportLog(), replace(options, fill=_checked_fill(options.fill))
        self.document, self._memory = open_document(source, options, self._log, progress)
        self._tables: list[Surroundings] = []
        for table in chosen_tables(self.document, self._options, self._log):
            earlier = self._tables[-1] if self._tables else None
            self._tables.append(Surroundings(self.document, table, earlier))

    def read(self, answers: Mapping[str, str], progress: Progress = no_progress) -> ReadModes:
        """The document read with further answers. What could not be read is in the log."""
        # Answers from earlier releases have ids such as "radios-<bands>" for the question "radios".
        given = {re.sub("^radios-.*", "radios", i): key for i, key in self._options.answers.items()}
        options = replace(self._options, answers={**given, **answers})
        read = self._read(options, progress)
        recalled: dict[str, str] = {}
        told: list[str] = []
        # Memory answers what would be asked, and never overrides what a document says or proves.
        while more := recalled_answers(read.questions, self._memory, recalled):
            recalled |= more
            told += [said_of_memory(q, more[q.id]) for q in read.questions if q.id in more]
            read = self._read(replace(options, answers={**options.answers, **recalled}), progress)
        read.log.headlines += told
        read.log.gather(read.name)
        read.given_answers = given
        rereads = len(self._tables) * sum(len(each.answers) - 1 for each in read.questions)
        if len(read.modes) <= _MOST_REREAD_MODES and rereads <= _MOST_REREAD_TABLES:
            read.others = {each.id: self._others(each, read, progress) for each in read.questions}
        return read

    def _others(
        self, question: Question, read: ReadModes, progress: Progress
    ) -> dict[str, ReadModes]:
        """The document read with each other answer to a question, by that answer's key.

        An answer that leads to further problems is left out.
        """
        found = {}
        for key, *_ in question.answers:
            if key != question.taken:
                answered = replace(read.options, answers={**read.answers, question.id: key})
                other = self._read(answered, progress)
                if len(other.log.problems) <= len(read.log.problems):
                    found[key] = other
        return found

    def _read(self, options: ReadOptions, progress: Progress) -> ReadModes:
        """The document read once, with exactly the answers in `options`."""
        document = self.document
        read = ReadModes(document.file, ImportLog(), document, options, memory=self._memory)
        read.details = device_details(document.sentences)
        read.log.extend(self._log)
        if not self._tables:
            return read
        native = native_conditions(document) if self._tables[0].table.is_export else {}
        combinations = native.pop("together", "")
        read.conditions = stated_conditions(self._tables, read.log) | native
        under = audit_conditions(document, read.conditions, options, read.log)
        every = all_settled(self._tables, options, under, progress)
        check_is_an_exhibit(every, document.file)
        inquiry = Inquiry(options.answers)
        tables = assessed_tables(every, read.log)
        for table in tables:
            _enter(table, read)
        read.sums = list(printed_sums(document, read.checks))
        radios = Radios(document, inquiry, self._tables[0].table.heading_row)
        summed = [{term.expected.mode.id for term in each.terms} for each in read.sums]
        modes = [(t.trial.attempt.around, _final_modes(t, options)) for t in tables]
        read.modes = radios.named(without_repeats(modes), summed)
        if not options.conditions.get("together"):
            read.together = radios.together(read.modes, combinations, summed)
        if read.together:
            groups = "; ".join(map(joined, read.together))
            read.log.headlines.append(f"The document says what transmits together: {groups}.")
        _enter_doubts(inquiry, self._tables[0].table.template, options, read)
        for row in document.loose:
            read.log.on_line(place(document.file, row), row.line, "text, outside the tables")
        _note_options(options, read.log)
        _lift_distance(read)
        if not (read.modes or read.log.problems):
            read.log.problems.append(Problem("There are no modes", "Add a row", document.file))
        return read


def read_modes(
    source: Source, options: ReadOptions | None = None, progress: Progress = no_progress
) -> ReadModes:
    """The modes of a source. Raises `InputError` with every problem."""
    read = ModesReader(source, options or ReadOptions(), progress).read({}, progress)
    if read.log.problems:
        raise Unreadable(read.log)
    return read


def _checked_fill(fill: Mapping[str, str]) -> dict[str, str]:
    """The values of options such as `--gain`, with explicit units. Raises `InputError`."""
    checked: dict[str, str] = {}
    problems: list[Problem] = []
    for name, text in fill.items():
        try:
            value = COLUMNS[name].parse(text)
        except InputError as error:
            problems += error.at(column=f"--{name}", value=text).problems
        else:
            if value:
                is_bare = getattr(value, "assumed", False) and "±" not in text
                checked[name] = str(value) if is_bare else text
    if problems:
        raise InputError(problems)
    return checked


def _enter(table: Settled, read: ReadModes) -> None:
    """Add one table's columns, log, checks, rows, doubts and questions to `read`."""
    trial = table.trial
    read.log.columns += column_uses(trial.plan, trial.attempt.table)
    read.log.extend(trial.attempt.log)
    read.checks += trial.checks
    read.doubts = trial.attempt.inquiry.doubts | read.doubts
    read.tables.append(trial.attempt.table)
    read.raws |= {mode.id: raw for mode, raw in zip(trial.modes, trial.raws, strict=True)}
    asked = {question.id for question in read.questions}
    read.questions += [question for question in table.questions if question.id not in asked]


def _enter_doubts(inquiry: Inquiry, template: str, options: ReadOptions, read: ReadModes) -> None:
    """Add the doubts about radios to `read`, with a question for each that has no answer.

    The question on distance is dropped if `--distance` was given.
    """
    read.doubts |= inquiry.doubts
    for doubt in inquiry.doubts.values():
        if options.answers.get(doubt.id) not in doubt.answers:
            read.questions.append(doubt.question(doubt.first, template))
    if DISTANCE in options.fill:
        read.questions = [question for question in read.questions if question.id != DISTANCE]


def _final_modes(table: Settled, options: ReadOptions) -> list[Mode]:
    """A table's modes. With `--distance`, only a distance from a mode's own row is kept.

    Distances found elsewhere are dropped this late because the printed results are checked at them.
    """
    modes = table.trial.modes
    if DISTANCE not in options.fill:
        return modes
    return [
        mode if raw.cells.get(DISTANCE) else replace(mode, distance=None)
        for mode, raw in zip(modes, table.trial.raws, strict=True)
    ]


def _note_options(options: ReadOptions, log: ImportLog) -> None:
    """Log where each option such as `--gain` applies."""
    for name, text in options.fill.items():
        if any(name == use.role for use in log.columns):
            log.warnings.append(
                f"The file gives the {name}, so --{name} applies only where it has none."
            )
        else:
            log.notes.append(f"The {name} is {text}, from --{name}.")


def _lift_distance(read: ReadModes) -> None:
    """Move a distance that all modes share into the conditions, where one edit changes it."""
    distances = {mode.distance for mode in read.modes}
    if len(distances) == 1 and (shared := distances.pop()):
        read.conditions[DISTANCE] = shared.text
    if text := read.conditions.get(DISTANCE):
        read.modes = [
            replace(m, distance=None) if str(m.distance) == text else m for m in read.modes
        ]
