"""What a project remembers: devices, revisions and journal entries, as plain values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from mpetui import __version__
from mpetui.calculator.compliance.conditions import Conditions, Together
from mpetui.calculator.compliance.device_result import Assessment, assess
from mpetui.calculator.compliance.mode_result import Measured, ModeResult, measure
from mpetui.calculator.compliance.verdict import Verdict
from mpetui.calculator.display import figure
from mpetui.calculator.inputs.measurements import Session, readings_by_mode
from mpetui.calculator.inputs.mode import Mode, new_id
from mpetui.calculator.regulations.rule_set import RuleSet
from mpetui.history.amendment import conditions_after
from mpetui.history.carried import Excess, Fate, as_exposure_only, as_sessions, decided, excesses
from mpetui.history.questions import Question, questions_of
from mpetui.history.stakes import weighed

DEVICE_DETAILS = {
    "name": "Name",
    "model": "Model",
    "manufacturer": "Manufacturer",
    "fcc_id": "FCC ID",
    "ic_number": "IC number",
    "notes": "Notes",
    "applicant": "Applicant",
    "pmn": "PMN",
    "hvin": "HVIN",
    "fvin": "FVIN",
}
# The market whose authority knows a device by each of these details.
IDENTIFIERS = {"fcc_id": "FCC", "ic_number": "ISED", "pmn": "ISED", "hvin": "ISED", "fvin": "ISED"}
REPORT_DETAILS = {
    "report_number": "Report number",
    "report_date": "Report date",
    "prepared_by": "Prepared by",
    "approved_by": "Approved by",
}

Objection = tuple[str, str, str]  # a mode's id, and the level and frequency of its reading


@dataclass(frozen=True, kw_only=True)
class Device:
    name: str
    model: str = ""
    manufacturer: str = ""
    fcc_id: str = ""
    ic_number: str = ""
    notes: str = ""
    applicant: str = ""
    pmn: str = ""
    hvin: str = ""
    fvin: str = ""
    archived: bool = False
    id: str = field(default_factory=new_id, compare=False)

    def details(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in DEVICE_DETAILS}


@dataclass(frozen=True, kw_only=True)
class ReportDetails:
    """What identifies a revision's exhibit. The date is in ISO 8601."""

    report_number: str = ""
    report_date: str = ""
    prepared_by: str = ""
    approved_by: str = ""

    def details(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in REPORT_DETAILS}


@dataclass(frozen=True, kw_only=True)
class Freeze:
    """What was recorded when a revision was frozen, with the device's details at that time.

    `snapshot` is all else that its exhibit depends on, as the project stores it. `objections` are
    the readings that then spoke against it, and `readings` its sessions and what it had inherited.
    The first format kept none of these.
    """

    at: str
    by: str
    verdict: Verdict
    worst_ratio: float | None
    version: str
    device: Device
    snapshot: str = field(default="", repr=False)
    objections: frozenset[Objection] = frozenset()
    readings: tuple[tuple[Session, ...], tuple[Excess, ...]] = field(
        default=((), ()), compare=False
    )


@dataclass(frozen=True, kw_only=True)
class Module:
    """A module as a host holds it: all that the host took from one revision of it.

    `id` tells two copies apart, and `device` is the module's identity in every project. `modes`
    holds the cells of each by its id, and is the base of the next update. `doubt` says why the
    module's declared powers could not be trusted, if they could not.
    """

    id: str
    device: str
    name: str
    label: str
    identifiers: Mapping[str, str]
    modes: Mapping[str, Mapping[str, str]]
    together: Together
    doubt: str = ""

    def source_of(self, mode: Mode) -> str | None:
        """The id of the module's mode that one of the host's is a copy of."""
        link, _, source = mode.source.partition(":")
        return source if link == self.id else None


@dataclass(frozen=True, kw_only=True)
class Revision:
    """A labelled state of a device. Times are UTC, in ISO 8601.

    `inherited` holds the readings that its parent passed on; `sessions` are its own. `origin` is
    its label in other projects, if a frozen revision has that label here.
    """

    device: Device
    label: str
    conditions: Conditions
    modes: tuple[Mode, ...] = ()
    sessions: tuple[Session, ...] = ()
    inherited: tuple[Excess, ...] = ()
    questions: tuple[Question, ...] = ()
    modules: tuple[Module, ...] = ()
    parent_id: str | None = None
    note: str = ""
    author: str = ""
    created_at: str = ""
    origin: str = ""
    report: ReportDetails = ReportDetails()
    frozen: Freeze | None = None
    id: str = field(default_factory=new_id, compare=False)

    @cached_property
    def calculated(self) -> Assessment:
        """The assessment with its readings, as if it had no open question."""
        return self._with_readings(self.modes, self.conditions, self.sessions)

    @cached_property
    def asked(self) -> tuple[Question, ...]:
        """The open questions as they now stand. One that can change the verdict has no `taken`."""
        own = (weighed(question, self.calculated) for question in self.questions)
        shown = (each for each in own if not (each.latent and each.taken))
        return (*shown, *_asked_of(self.sessions))

    @cached_property
    def assessment(self) -> Assessment:
        return _blocked(self.calculated, self.asked)

    def assessed(
        self, modes: Iterable[Mode], conditions: Conditions, sessions: Iterable[Session] = ()
    ) -> Assessment:
        """Any inputs, with this revision's open questions and the readings that it inherits."""
        return self._with_questions(self._with_readings(tuple(modes), conditions, tuple(sessions)))

    def _with_readings(
        self, modes: Sequence[Mode], conditions: Conditions, sessions: Sequence[Session]
    ) -> Assessment:
        carried = as_sessions(decided(self.inherited, modes, conditions, sessions))
        return assess(modes, conditions, (*carried, *sessions))

    def _with_questions(self, assessment: Assessment) -> Assessment:
        own = (weighed(question, assessment) for question in self.questions)
        return _blocked(assessment, [*own, *_asked_of(assessment.sessions)])

    def with_mode(self, index: int, mode: Mode) -> "Revision":
        """The revision with one mode changed, reusing the results of the others."""
        assessment = self.calculated.with_mode(index, mode)
        modes = (*self.modes[:index], mode, *self.modes[index + 1 :])
        changed = replace(self, modes=modes, conditions=assessment.conditions)
        if as_sessions(changed.earlier_readings) == as_sessions(self.earlier_readings):
            vars(changed)["calculated"] = assessment  # fills the cached property
        return changed

    @cached_property
    def declared(self) -> Assessment:
        """The assessment with no readings of power, which is what freezing records.

        Measured exposures are a part of what is filed, so those that it had then do count.
        """
        if not (self.sessions or self.inherited):
            return self.assessment
        filed = self.as_filed
        exposures = (
            replace(
                each,
                readings=tuple(as_exposure_only(r) for r in each.readings if r.probe),
                questions="[]",
            )
            for each in (*as_sessions(filed.earlier_readings), *filed.sessions)
        )
        return self._with_questions(
            assess(self.modes, self.conditions, [s for s in exposures if s.readings])
        )

    @cached_property
    def earlier_readings(self) -> tuple[Excess, ...]:
        """Each inherited reading with its fate here: carried, or why it is not."""
        return decided(self.inherited, self.modes, self.conditions, self.sessions)

    @cached_property
    def passed_on(self) -> tuple[Excess, ...]:
        """What its children inherit. A voided reading is told of until a filing has told of it."""
        kept = [
            each
            for each in self.earlier_readings
            if not each.ended or (each.fate is Fate.VOIDED and not self.frozen)
        ]
        return (*kept, *excesses(self.label, self.modes, self.conditions, self.sessions))

    def inheriting(self, parent: "Revision | None") -> "Revision":
        """The revision with the readings that `parent` passes on."""
        return replace(self, inherited=parent.passed_on if parent else ())

    def with_rules(self, rules: tuple[RuleSet, ...]) -> "Revision":
        """The revision under other rule sets."""
        if rules == self.conditions.rules:
            return self
        changed = replace(self, conditions=replace(self.conditions, rules=rules))
        vars(changed)["drift"] = self.drift  # the freeze recorded the verdict under its own
        return changed

    def under(self, rules: tuple[RuleSet, ...]) -> "Revision":
        """The revision for some authorities: their rule sets, and only their markets' modes."""
        changed = self.with_rules(rules)
        others = {m.id for m in self.modes if not any(m.is_sold_in(each.market) for each in rules)}
        if not 0 < len(others) < len(self.modes):
            return changed

        def sold(session: Session) -> Session:
            own = (each for each in session.readings if not others.issuperset(each.mode_ids))
            return replace(session, readings=tuple(own))

        modes = tuple(mode for mode in self.modes if mode.id not in others)
        narrowed = replace(
            changed,
            modes=modes,
            conditions=conditions_after(changed.conditions, self.modes, modes),
            sessions=tuple(map(sold, self.sessions)),
            inherited=tuple(each for each in self.inherited if each.declared.id not in others),
        )
        vars(narrowed).update(drift=self.drift, contradiction=self.contradiction)
        return narrowed

    @property
    def objections(self) -> frozenset[Objection]:
        """The readings that count, and are over the declared maximum or a limit, or are faulty."""
        found = set()
        for row in self.assessment.rows if self.assessment.sessions else ():
            against = [each.reading for each in row.measured if each.over or each.problem]
            found |= {(row.mode.id, each.level.text, each.frequency.text) for each in against}
            over = (
                r.deciding_probe
                for r in row.results
                if r.deciding_probe and r.deciding_probe.is_over
            )
            found |= {(row.mode.id, str(each.probe), each.reading.frequency.text) for each in over}
        return frozenset(found)

    @cached_property
    def contradiction(self) -> str:
        """A warning if readings no longer agree with the exhibit that was frozen; else empty."""
        if not (self.frozen and self.frozen.snapshot) or self.objections == self.frozen.objections:
            return ""
        later = {mode_id for mode_id, _, _ in self.objections - self.frozen.objections}
        labels = [self.assessment.label_of(mode) for mode in self.modes if mode.id in later]
        what = "reports a reading that no longer counts"
        if labels:
            more = " and others" if len(labels) > 3 else ""
            what = f"is contradicted by a later reading of {', '.join(labels[:3])}{more}"
        return (
            f"The frozen exhibit of revision {self.label} {what}. It stays as it was filed, and the"
            f" verdict is now {self.assessment.verdict.upper()}. To file again, start a revision."
        )

    @cached_property
    def as_filed(self) -> "Revision":
        """A frozen revision with only the readings that it had then; a draft as it is."""
        if self.frozen is None or self.frozen.readings == (self.sessions, self.inherited):
            return self
        sessions, inherited = self.frozen.readings
        return replace(self, sessions=sessions, inherited=inherited)

    @property
    def since_filed(self) -> Assessment | None:
        """The assessment with later readings, if they have changed what was filed."""
        then, now = self.as_filed.assessment, self.assessment
        return None if (then.verdict, then.worst_share) == (now.verdict, now.worst_share) else now

    @property
    def held(self) -> list[Module]:
        """The modules of which it still has a mode."""
        return [each for each in self.modules if any(map(each.source_of, self.modes))]

    @property
    def device_as_filed(self) -> Device:
        """The device's details as they were at the freeze; for a draft, as they are."""
        return self.frozen.device if self.frozen else self.device

    @property
    def state(self) -> str:
        return "frozen" if self.frozen else "draft"

    @cached_property
    def drift(self) -> str:
        """A warning if this version computes a frozen revision differently; else empty."""
        if self.frozen is None:
            return ""
        then, now = self.frozen, self.declared
        was, is_now = then.worst_ratio or 0, now.worst_ratio or 0
        if then.verdict is now.verdict and abs(was - is_now) <= 1e-9 * was:
            return ""
        return (
            f"Revision {self.label} was frozen by mpetui {then.version} as {then.verdict}, with a"
            f" worst ratio of {figure(was, 6)}. Version {__version__} computes it differently:"
            f" {now.verdict}, {figure(is_now, 6)}."
        )

    @property
    def warnings(self) -> list[str]:
        earlier = dict.fromkeys(
            str(each) for each in self.earlier_readings if not each.reading.probe
        )
        return [
            *filter(None, [self.drift, self.contradiction]),
            *earlier,
            *self.assessment.warnings,
        ]

    def bench(self, session: Session) -> list[tuple[ModeResult, Measured | None]]:
        """Each mode with each of its readings in a session, or with None if it has none."""
        readings = readings_by_mode(self.modes, session.readings)
        return [
            (row, measure(row.exposure, reading, self.conditions) if reading else None)
            for row in self.assessment.rows
            for reading in readings.get(row.mode.id) or (None,)
        ]


def _asked_of(sessions: Iterable[Session]) -> list[Question]:
    return [
        question for each in sessions if not each.void_reason for question in questions_of(each)
    ]


def _blocked(assessment: Assessment, questions: Iterable[Question]) -> Assessment:
    """The assessment, kept from complying by the questions that have no safe answer."""
    unknowns = tuple(f"at {each.place}" for each in questions if each.taken is None)
    return replace(assessment, unknowns=unknowns) if unknowns else assessment


@dataclass(frozen=True)
class JournalEntry:
    """Who changed what, and when. `details` has a line for each value, from and to."""

    at: str
    author: str
    summary: str
    details: str = ""
