"""Storing what was read: modes as a new revision, readings as a session, or a whole history."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.measurements import Reading, Session
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.number_text import clean
from mpetui.errors import InputError, Problem
from mpetui.guard.sessions import questions as guard_questions
from mpetui.history.amendment import Amendment
from mpetui.history.questions import reading_key, with_questions
from mpetui.history.records import DEVICE_DETAILS, Device, Revision
from mpetui.jobs.checking import Checked, checked
from mpetui.project import answers, history_file, merging, queries, revisions, sessions
from mpetui.project.database import Project, now
from mpetui.project.states import History
from mpetui.readers.formats.detect import Source
from mpetui.readers.formats.encoding import decode
from mpetui.readers.formats.limits import Progress, no_progress
from mpetui.readers.modes import ReadModes
from mpetui.readers.options import ReadOptions
from mpetui.readers.questions import check_answers
from mpetui.readers.readings import ReadReadings, read_readings
from mpetui.readers.rows.dates import parse_date


def preview_modes(
    project: Project,
    read: ReadModes,
    device: Device,
    label: str,
    options: dict[str, Any],
    corrections: Amendment | None = None,
) -> Checked:
    """The revision that `import_modes` would make. Nothing is written."""
    known = queries.find_device(project, device.name)
    label = revisions.free_label(project, known, label)
    file = checked(read, options, queries.revision(project, known) if known else None, corrections)
    offered = _details_to_add(read, device, known)
    if offered:
        details = ", ".join(f"{DEVICE_DETAILS[name]} {text}" for name, text in offered.items())
        read.log.headlines.append(f"From the document, for the device: {details}.")
    owner = replace(known or device, **offered)
    return replace(file, revision=replace(file.revision, device=owner, label=label))


def _details_to_add(read: ReadModes, device: Device, known: Device | None) -> dict[str, Any]:
    """What the document says of the device, where neither the user nor the project does."""
    given = [each.details() for each in (device, known) if each]
    return {n: text for n, text in read.details.items() if not any(each[n] for each in given)}


def import_modes(
    project: Project,
    file: Checked,
    device: Device,
    label: str,
    note: str,
    options: dict[str, Any],
    progress: Progress = no_progress,
) -> Revision:
    """Store a previewed file as the device's next revision."""

    def build(parent: Revision | None) -> Revision:
        # The parent may have changed since the preview.
        fresh = (
            file
            if _is_same(parent, file.parent)
            else checked(file.read, options, parent, file.corrections)
        )
        return replace(
            fresh.revision, label=label, note=note, parent_id=parent.id if parent else None
        )

    if unread := [each for mode in file.revision.modes for each in file.unread(mode).values()]:
        raise InputError(unread)
    total = len(file.revision.modes)
    known = queries.find_device(project, device.name)
    return revisions.add_revision(
        project,
        replace(device, **_details_to_add(file.read, device, known)),
        build,
        verb="Imported",
        progress=lambda done: progress("Storing row", done, total),
        also=partial(answers.remember, learnt=file.learnt),
    )


def _is_same(one: Revision | None, other: Revision | None) -> bool:
    return one == other and (one and one.id) == (other and other.id)


def with_memory(project: Project, options: ReadOptions) -> ReadOptions:
    """The options, with the answers that the project remembers."""
    return replace(options, remembered=answers.remembered(project))


def read_session(
    source: Source,
    modes: Sequence[Mode],
    options: ReadOptions | None = None,
    progress: Progress = no_progress,
) -> ReadReadings:
    """A file's readings, with the guard's questions, and after any answers to those."""
    options = options or ReadOptions()
    read = read_readings(source, modes, options, progress)
    raised = guard_questions(read, modes, source.name)
    check_answers(options.answers, read.answerable | {each.id: each for each in raised})
    for question in raised:
        if question.id not in options.answers:
            read.questions.append(question)
        elif amendment := question.answer(options.answers[question.id]).amendment:
            read.readings = [_amended(reading, amendment) for reading in read.readings]
    return read


def _amended(reading: Reading, amendment: Amendment) -> Reading:
    cells = amendment.edits.get(reading_key(reading))
    return replace(reading, level=COLUMNS["power"].parse(cells["power"])) if cells else reading


def session_with(details: Mapping[str, str], session: Session | None = None) -> Session:
    """A session with its details as they were typed. A new one is dated today unless told."""
    values: dict[str, Any] = {name: clean(text) for name, text in details.items()}
    problems: list[Problem] = []
    for name, blank in (("date", datetime.date.today()), ("calibration_due", None)):
        try:
            if name in values:
                values[name] = parse_date(values[name]) if values[name] else blank
        except InputError as error:
            problems += error.at(column=name.replace("_", " ")).problems
    if problems:
        raise InputError(problems)
    return replace(session or Session(name="", date=datetime.date.today()), **values)


def session_from_file(read: ReadReadings, details: Mapping[str, str | None]) -> Session:
    """What the user gives comes before what the file states."""
    given = {name: text for name, text in details.items() if text}
    try:
        session = session_with(read.details | given)
    except InputError as error:
        raise InputError(
            p
            if p.column.replace(" ", "_") in given
            else replace(
                p,
                column=f"the file's {p.column}",
                remedy=f"{p.remedy}, or give --{p.column.replace(' ', '-')}",
            )
            for p in error.problems
        ) from error
    return with_questions(replace(session, readings=tuple(read.readings)), read.questions)


def preview_session(
    project: Project, read: ReadReadings, revision: Revision, details: Mapping[str, str | None]
) -> tuple[Revision, Session]:
    """A revision as it would be with a file's session, and that session. Nothing is written."""
    session = session_from_file(read, details)
    sessions.check_name(project, revision, session)
    entered = replace(session, entered_at=now("microseconds"))  # it is newer than any of that day
    return replace(revision, sessions=(*revision.sessions, entered)), session


def import_session(
    project: Project, read: ReadReadings, revision: Revision, session: Session
) -> None:
    sessions.add_session(project, revision, session, partial(answers.remember, learnt=read.learnt))


def read_history(source: Source) -> History:
    return history_file.parse(decode(source.data, source.name).text, source.name)


def merge_target(project: Project, history: History, name: str = "") -> Device | None:
    """The device to merge a history into: the one that is named, or else its own."""
    if name:
        return queries.find_device(project, name)
    own = merging.own_device(project, history)
    if own is None and (namesake := queries.find_device(project, history.device.name)):
        message = f'The file is of another device than the "{namesake.name}" here'
        raise InputError(message, "Name a new device for it, or name that one to merge them")
    return own
