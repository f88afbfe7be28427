"""Evaluating a file without storing it: the reading, a person's corrections, and then the guard."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from mpetui import guard
from mpetui.audit.recompute import Audit, audit
from mpetui.calculator.compliance.conditions import Conditions, Together, joined
from mpetui.calculator.display import count
from mpetui.calculator.inputs.mode import Mode, radios_of
from mpetui.calculator.inputs.number_text import clean
from mpetui.calculator.regulations.use import Environment
from mpetui.errors import InputError, Problem
from mpetui.guard.case import Case, Concern, Unassessed
from mpetui.history.amendment import Amendment, conditions_after
from mpetui.history.diff import identified
from mpetui.history.questions import Answer, Question, Remembered
from mpetui.history.records import Device, Revision
from mpetui.history.stakes import weighed
from mpetui.history.versions import digest
from mpetui.readers.modes import ReadModes
from mpetui.readers.questions import Default, check_answers, learnt, said_of_memory
from mpetui.readers.rows.raw_row import RawRow
from mpetui.readers.tables.table import where

# Earlier versions asked questions of these kinds, and a script may still answer them.
_FORMER_QUESTIONS = (
    *("note-", "row-", "table-", "column-", "absent-"),
    *("array-gain", "radios", "together"),
)


@dataclass(frozen=True)
class Checked:
    """A file's modes as a revision that is not stored, with what there is to say of them.

    `parent` is the revision that it would follow. `read_ids` holds the id that each mode was read
    with, where it has taken that of a mode of the parent. `learnt` is what to remember.
    """

    read: ReadModes
    revision: Revision
    parent: Revision | None = None
    remarks: list[str] = field(default_factory=list)
    corrections: Amendment = field(default_factory=Amendment)
    read_ids: Mapping[str, str] = field(default_factory=dict)
    unassessed: Sequence[Unassessed] = ()
    learnt: Mapping[str, Remembered] = field(default_factory=dict)

    @cached_property
    def audit(self) -> Audit:
        return audit(self.read, self.unassessed)

    @property
    def warnings(self) -> list[str]:
        return [*self.read.log.warnings, *self.remarks]

    @property
    def audit_warnings(self) -> list[str]:
        """For jobs other than the audit itself."""
        if not self.audit.findings:
            return []
        values = count(len(self.audit.findings), "printed value")
        return [f"The inputs, as they were read, do not explain {values}. See mpetui audit FILE."]

    def row_of(self, mode: Mode) -> RawRow | None:
        """The document's row that a mode of the revision was read from."""
        return self.read.raws.get(self.read_ids.get(mode.id, mode.id))

    def place_of(self, mode: Mode) -> str | None:
        raw = self.row_of(mode)
        return where(self.read.name, raw.row) if raw else None

    def unread(self, mode: Mode) -> dict[str, Problem]:
        """The mode's cells that could not be read, and have not been typed since."""
        raw = self.row_of(mode)
        typed = self.corrections.edits.get(self.read_ids.get(mode.id, mode.id), {})
        return {name: each for name, each in raw.faulty.items() if name not in typed} if raw else {}


def checked(
    read: ReadModes,
    options: Mapping[str, Any],
    parent: Revision | None = None,
    corrections: Amendment | None = None,
) -> Checked:
    """The revision that a file gives. Conditions come from the parent, the file, then `options`."""
    given = {name: text for name, text in options.items() if text}
    corrections = corrections or Amendment()
    modes, conditions, remarks = _inputs(read, given, parent, corrections)

    def inputs_of(other: ReadModes) -> tuple[list[Mode], Conditions]:
        return _inputs(other, given, parent, corrections)[:2]

    filled = read.options.fill.keys() - {use.role for use in read.log.columns}
    case = Case(
        read, modes, conditions, {*given, *filled}, [*corrections.edits, *corrections.dropped]
    )
    questions = [_weighable(question, case, inputs_of) for question in read.questions]
    if parent and read.options.append:
        questions += [*parent.questions, *_shared_radios(read, parent, modes)]
    concerns = list({each.question.id: each for each in guard.concerns(case)}.values())
    remarks += _check_answers(read, concerns)
    case, unanswered = _answered(case, concerns)
    questions += _worth_keeping(unanswered, case)

    final = identified(case.modes, parent.modes) if parent else case.modes
    ids = {was.id: now.id for was, now in zip(case.modes, final, strict=True) if was is not now}
    revision = Revision(
        device=Device(name=clean(read.name)),
        label="",
        conditions=case.conditions,
        modes=tuple(final),
        questions=tuple(question.with_ids(ids) for question in questions),
        modules=parent.modules if parent else (),
        parent_id=parent.id if parent else None,
    )
    remarks += _dropped(parent, final)
    return Checked(
        read,
        revision.inheriting(parent),
        parent,
        remarks,
        corrections,
        {now: was for was, now in ids.items()},
        [each.unassessed for each in unanswered if each.unassessed],
        _learnt(read, concerns),
    )


def _weighable(
    question: Question, case: Case, inputs_of: Callable[[ReadModes], tuple[list[Mode], Conditions]]
) -> Question:
    """A question of the reader's, with the amendment that each answer would make."""
    read = case.read
    if question.id not in read.others:  # too many modes to try the other answers on
        is_worst = read.doubts[question.id].default in (Default.HIGHEST, Default.AT_LEAST)
        return question if is_worst else replace(question, taken=None)
    if case.is_our_own and question.id.startswith("unit-"):
        return question  # in our own columns, a bare number has its documented unit
    amendments = {question.taken: Amendment()}
    for key, other in read.others[question.id].items():
        with suppress(InputError):
            amendments[key] = Amendment.between(case.modes, case.conditions, *inputs_of(other))
    answers = (each._replace(amendment=amendments.get(each.key)) for each in question.answers)
    return replace(question, answers=tuple(answers))


def _worth_keeping(concerns: list[Concern], case: Case) -> Iterator[Question]:
    """The questions of the guard that are always asked, or could change the verdict.

    Until a device complies, none can. So then all are kept, to be asked once it has been mended.
    """
    for concern in concerns:
        if concern.certain or weighed(concern.question, case.assessment).taken is None:
            yield concern.question
        elif not case.assessment.verdict.complies:
            yield replace(concern.question, latent=True)


def _dropped(parent: Revision | None, modes: Sequence[Mode]) -> list[str]:
    """A remark on the parent's modes that the file no longer has."""
    if not (parent and (gone := {mode.id for mode in parent.modes} - {mode.id for mode in modes})):
        return []
    return [
        f"It drops {len(gone):,} of the {len(parent.modes):,} modes of revision {parent.label}."
    ]


def _inputs(
    read: ReadModes, given: Mapping[str, Any], parent: Revision | None, corrections: Amendment
) -> tuple[list[Mode], Conditions, list[str]]:
    """The modes, their conditions, and remarks on those.

    The distance of a column comes before the option, which fills in only where there is none.
    """
    inherited, modes, remarks = Conditions(), read.modes, []
    together = read.together
    if corrections:
        modes, followed = corrections.applied(modes, Conditions(together=together))
        together = followed.together
    if parent and read.options.append:
        return _appended(read, given, parent, modes, together)
    if parent:
        continued = identified(modes, parent.modes)
        inherited = conditions_after(parent.conditions, parent.modes, continued)
        if inherited != parent.conditions and "together" not in given and not together:
            groups = inherited.described()["Together"]
            remarks.append(f"The radios have changed, so the combinations are now: {groups}.")
    from_file = inherited.edited(**read.conditions)
    from_file = replace(from_file, together=together or from_file.together)
    conditions = from_file.edited(**given, radios=radios_of(modes))
    if "distance" in read.conditions:
        conditions = replace(conditions, distance=from_file.distance)
    for name in ("environment", "reflection"):
        if name in read.conditions and getattr(conditions, name) != getattr(from_file, name):
            stated = read.conditions[name]
            remarks.append(f"The file states the {name} as {stated}, but --{name} overrides it.")
    if "environment" not in given and conditions.environment != inherited.environment:
        remarks.append(
            f"The file states the environment, so the {conditions.environment.words} limits apply."
        )
    return modes, conditions, remarks


def _appended(
    read: ReadModes,
    given: Mapping[str, Any],
    parent: Revision,
    modes: list[Mode],
    together: Together,
) -> tuple[list[Mode], Conditions, list[str]]:
    """The parent's modes and the file's. Of their conditions, the stricter hold."""
    was, stated = parent.conditions, parent.conditions.edited(**read.conditions)
    distance = (
        stated.distance
        if "distance" in read.conditions
        else was.edited(distance=given.get("distance")).distance
    )
    if distance != was.distance:
        modes = [replace(mode, distance=mode.distance or distance) for mode in modes]
    stricter = replace(
        was,
        reflection=max(was.reflection, stated.reflection, key=lambda each: each.factor),
        environment=was.environment
        if was.environment == stated.environment
        else Environment.GENERAL,
    )
    groups = Conditions(together=together).every_group(radios_of(modes))
    every = [*parent.modes, *modes]
    options = {name: text for name, text in given.items() if name != "distance"}
    conditions = stricter.beside(radios_of(parent.modes), groups)
    return every, conditions.edited(**options, radios=radios_of(every)), []


def _shared_radios(read: ReadModes, parent: Revision, modes: Sequence[Mode]) -> Iterator[Question]:
    """A radio of the file that has the name of one of the device may yet be another."""
    own, taken = {mode.id for mode in parent.modes}, radios_of(modes)
    added = [mode for mode in modes if mode.id not in own]
    for radio in (each for each in radios_of(added) if each in radios_of(parent.modes)):
        other = next(
            name
            for n in range(2, len(taken) + 3)
            if (name := f"{radio or 'Radio'} {n}") not in taken
        )
        edits = {mode.id: {"radio": other} for mode in added if mode.radio == radio}
        apart = Answer(
            "another", "another, which can be on too", Amendment(edits, conditions={"together": []})
        )
        text = f"The device has a radio called {joined([radio])} already. Is the file's the same?"
        id_ = f"same-radio-{digest([radio, parent.label])[:6]}"
        yield Question(id_, read.name, text, (Answer("same", "the same radio"), apart), "same")


def _check_answers(read: ReadModes, concerns: list[Concern]) -> list[str]:
    """Refuse an answer that fits no question. Returns remarks on those no longer needed."""
    known = {id_: doubt.question(doubt.first, "") for id_, doubt in read.doubts.items()}
    known |= {each.question.id: each.question for each in concerns}
    typed = {
        i: key
        for i, key in read.given_answers.items()
        if i in known or not i.startswith(_FORMER_QUESTIONS)
    }
    check_answers(typed, known)
    unneeded = read.given_answers.keys() - typed.keys()
    return [f"The question {id_} is not asked, so its answer is not used." for id_ in unneeded]


def _answered(case: Case, concerns: list[Concern]) -> tuple[Case, list[Concern]]:
    """The case after the given and remembered answers to the guard, and what is then still open."""
    answers, closed = {**case.read.memory, **case.read.answers}, set()
    modes, conditions = case.modes, case.conditions
    for question in (each.question for each in concerns):
        for answer in question.answers:
            if answers.get(question.id) == answer.key:
                closed.add(question.id)
                if question.id not in case.read.answers:
                    case.read.log.headlines.append(said_of_memory(question, answer.key))
                if answer.amendment:
                    modes, conditions = answer.amendment.applied(modes, conditions)
    if modes is not case.modes:
        case = replace(case, modes=modes, conditions=conditions)
    return case, [each for each in concerns if each.question.id not in closed]


def _learnt(read: ReadModes, concerns: list[Concern]) -> dict[str, Remembered]:
    asked = read.doubts.keys() | {each.question.id for each in concerns}
    given = {i: key for i, key in read.answers.items() if i in asked and read.memory.get(i) != key}
    return learnt([table.template for table in read.tables], given, read.options.mapping)
