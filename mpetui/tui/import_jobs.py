"""The two kinds of import that the preview screen can carry out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from mpetui.calculator.inputs.measurements import Session
from mpetui.history.amendment import Amendment
from mpetui.history.questions import Question
from mpetui.history.records import Device, Revision
from mpetui.jobs import importing
from mpetui.jobs.checking import Checked
from mpetui.jobs.reading_reports import audit_section
from mpetui.project import queries
from mpetui.project.database import Project
from mpetui.project.lab import rule_sets
from mpetui.readers.formats.detect import Source
from mpetui.readers.formats.limits import Progress
from mpetui.readers.import_log import ImportLog
from mpetui.readers.modes import ModesReader, ReadModes
from mpetui.readers.options import ReadOptions
from mpetui.readers.readings import ReadReadings
from mpetui.reports.document import Block
from mpetui.reports.sessions import session_blocks


class Preview(NamedTuple):
    """`revision` is what the project would hold. An import of modes has its `file`."""

    log: ImportLog
    warnings: list[str]
    revision: Revision
    blocks: list[Block]
    questions: Sequence[Question] = ()
    file: Checked | None = None


class ImportJob(Protocol):
    """The methods run in a thread, with a connection of their own."""

    source: Source
    target: str

    def read(
        self, project: Project, options: ReadOptions, corrections: Amendment, progress: Progress
    ) -> Preview: ...

    def store(self, project: Project, progress: Progress) -> Revision: ...


class ModesImport:
    _file: Checked
    _reader: ModesReader
    _read: ReadModes

    def __init__(
        self, source: Source, device: Device, label: str, note: str, append: bool = False
    ) -> None:
        self.source, self.target = source, f"a new revision of {device.name}"
        self._device, self._label, self._note, self._append = device, label, note, append
        self._options: dict[str, Any] = {}
        self._opened_with: ReadOptions | None = None
        self._read_with: ReadOptions | None = None

    def read(
        self, project: Project, options: ReadOptions, corrections: Amendment, progress: Progress
    ) -> Preview:
        rules = options.conditions.get("rules")
        conditions: dict[str, Any] = {"rules": rule_sets.resolved(project, rules)} if rules else {}
        unanswered = replace(options, answers={}, conditions=conditions, append=self._append)
        if unanswered != self._opened_with:
            how = importing.with_memory(project, unanswered)
            self._reader, self._opened_with = ModesReader(self.source, how, progress), unanswered
        if options != self._read_with:
            self._read, self._read_with = self._reader.read(options.answers, progress), options
        self._options = conditions | {"distance": options.fill.get("distance", "")}
        file = self._file = importing.preview_modes(
            project, self._read, self._device, self._label, self._options, corrections
        )
        warnings = [*file.warnings, *file.revision.warnings]
        asked = file.revision.asked
        return Preview(self._read.log, warnings, file.revision, audit_section(file), asked, file)

    def store(self, project: Project, progress: Progress) -> Revision:
        return importing.import_modes(
            project, self._file, self._device, self._label, self._note, self._options, progress
        )


class ReadingsImport:
    _session: Session
    _read: ReadReadings

    def __init__(self, source: Source, revision: Revision, details: dict[str, str]) -> None:
        self.source, self.target = source, f"a session of revision {revision.label}"
        self._revision, self._details = revision, details
        importing.session_with(details)  # a bad date is refused in the form, where it can be fixed

    def read(
        self, project: Project, options: ReadOptions, corrections: Amendment, progress: Progress
    ) -> Preview:
        how = importing.with_memory(project, options)
        read = self._read = importing.read_session(self.source, self._revision.modes, how, progress)
        measured, self._session = importing.preview_session(
            project, read, self._revision, self._details
        )
        warnings = [*read.log.warnings, *measured.warnings]
        blocks = session_blocks(measured, self._session)
        return Preview(read.log, warnings, measured, blocks, read.questions)

    def store(self, project: Project, progress: Progress) -> Revision:
        importing.import_session(project, self._read, self._revision, self._session)
        return queries.revision(project, self._revision.device, self._revision.label)
