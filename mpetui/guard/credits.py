"""Concerns about credits: whatever lowers the exposure, such as a duty cycle or a distance.

Each concern offers to undo one. A credit needs no question only if it came from an option or an
answer, if a printed result depends on it, or if the document gives it in an exact wording here.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from operator import attrgetter

from mpetui.calculator.compliance.conditions import Reflection
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.quantities import parse_distance
from mpetui.calculator.physics.units import MOBILE_DISTANCE_CM
from mpetui.calculator.regulations.rule_set import Environment
from mpetui.errors import InputError
from mpetui.guard.amounts import TEST_RANGES_CM, Amount, Kind, clauses_of, plain
from mpetui.guard.case import Case, Concern
from mpetui.history.amendment import Amendment
from mpetui.readers.columns.cells import is_bare
from mpetui.readers.proof.printed import Measure

_OPENING = r"\W*(?:(?:note|remark)s?(?: \d)?\W+)?(?:\d\W+)?(?:the )?"
_VALUE = r"(?:\W*(?:db|%|is|of)\b)*[^a-z]*(?:db)?\W*"
_DUTY = re.compile(
    rf"{_OPENING}(?:(?:max\w*|tx|source.based|worst.case)\W+)*"
    rf"duty(?: cycle| factor)?{_VALUE}"
)
_LOSS = re.compile(
    rf"{_OPENING}(?:(?:cable|feeder|feed|line|coax|system|insertion|connector|and) )*"
    rf"loss(?:es)?{_VALUE}"
)
# The reasons for a duty cycle or a loss that the rules accept.
_REASON = (
    r"source.based|protocol|inherent|fixed (?:by|in)|gsm|gprs|tdma|(?:one|single) \w* ?slot"
    r"|by design|permanently|non-removable"
    r"|(?:supplied|integral|captive) (?:\w+ )?(?:cable|lead|feeder)"
)
# Remarks that are harmless once a printed result uses the credit: a legend, a heading or a reason.
_RESTATES = re.compile(
    r"=|^(?!.*\d ms)(?:\S+ ){0,5}\S+$"
    r"|^(?!.*\b(?:not|no|never|may|can|typical\w*|optional|estimate\w*|user|test\w*|if|when"
    rf"|per \d+|idle|listen\w*|remainder)\b).*(?:{_REASON}|fixed|includ|appl[iy]|supplied|integral)"
)
_SENTENCE = re.compile(r"^(?:\S+ ){5}.*\.$|\d ms\b")
_SEPARATION = re.compile(
    r"separation|\b(?:users?|persons?|people|public|body|human|bystanders?)\b"
    r"|(?:evaluation|exposure|assessment|prediction) distance"
    r"|^(?:distance|dist|r|d)\b\W*(?:[cm]m|in|ft|$)"
)
_OF_SAR = re.compile(r"^(?!.*\b(?:if|when|unless)\b).*(?:\bsar\b|portable)")
_OCCUPATIONAL = re.compile(
    r"(?:environment|category|exposure|population)\W*[:=] ?(?:occupational|controlled)"
    r"|^occupational$"
)
_PUBLIC = re.compile(r"public|general|uncontrolled|residen|consumer|bystander|untrained|\bhomes?\b")
_NAMES_LIMITS = re.compile(r"^(?!.*\bappl(?:y|ies|icable limit:)).*limit")  # as a quoted table does
_REFLECTION = re.compile(r"refle(?:ction|xion|cting|ctive)|reflected(?! in)|\bepa\b|of ground")
_NO_REFLECTION = re.compile(
    r"reflection\w*(?: factor)?\W*(?:none|no|false|off|1(?:\.0+)?|n/a)\W*$"
    r"|^(?!.*reflect.*reflect).*\b(?:no|without) (?:ground )?reflect|^reflection$"
)


def concerns(case: Case) -> Iterator[Concern]:
    """A concern for each credit that was taken and is in doubt."""
    for check in (_duty, _loss, _distance, _no_distance, _millimetres, _environment, _reflection):
        yield from check(case)


def _is_settled(case: Case, name: str) -> bool:
    """Whether the user has given an input, or is asked about it already."""
    return name in case.given or case.is_asked(name)


def _duty_or_loss(case: Case, name: str, subject: str, exact: re.Pattern[str]) -> Iterator[Concern]:
    """A concern for the duty cycle or the loss, as `name` says, if a remark puts it in doubt.

    Such a remark matches `subject` but not the `exact` wording. A printed result shows that the lab
    applied the credit, and not that the remark is harmless. Any sentence may undo it in other
    words, so a document with sentences must also give a reason for it.
    """
    modes = [
        mode
        for mode in case.modes
        if getattr(mode, name) and (raw := case.read.raws.get(mode.id))
        if not any(case.mentions(column.heading) for column in raw.columns(name))
    ]
    if not modes or _is_settled(case, name):
        return
    is_proven = {mode.id for mode in modes} <= _proven(case)
    about = (row for row, text in case.lines if re.search(subject, text))
    doubtful = [
        row
        for row in about
        for cell in row.filled
        for part in clauses_of(plain(cell))
        if re.search(subject, part) and not exact.fullmatch(part)
        if not (is_proven and _RESTATES.search(part))
    ]
    has_prose = any(_SENTENCE.search(text) for _, text in case.paragraphs)
    reasons = (text for _, text in case.paragraphs if re.search(_REASON, text))
    if not doubtful and has_prose and not any(re.search(f"{subject}|gsm|gprs", t) for t in reasons):
        doubtful = [case.read.raws[modes[0].id].row]
    for row in doubtful[:1]:
        undo = Amendment({mode.id: _without(mode, name) for mode in modes})
        credit = f"A {name} of {getattr(modes[0], name)} was applied."
        yield case.credit(name, row, credit, "leave it out", undo)


def _without(mode: Mode, name: str) -> dict[str, str]:
    """The cells that take a credit away. A radiated power has the loss in it."""
    if name == "loss" and mode.loss and mode.power.radiated:
        return {name: "", "power": f"+={mode.loss}"}
    return {name: ""}


def _proven(case: Case, by: Callable[[Measure], bool] = attrgetter("is_exposure")) -> set[str]:
    """The ids of the modes whose inputs give a printed result."""
    return {
        check.expected.mode.id for check in case.read.checks if check.fits and by(check.measure)
    }


def _duty(case: Case) -> Iterator[Concern]:
    subject = r"duty|continuous|slots?\b|indefinite|(?:stays|is|always) on\b|\d ms\b"
    return _duty_or_loss(case, "duty", subject, _DUTY)


def _loss(case: Case) -> Iterator[Concern]:
    return _duty_or_loss(
        case, "loss", r"\bloss|attenuat|cable|coax|feed|\blead\b|pigtail|\brx\b", _LOSS
    )


def _distance(case: Case) -> Iterator[Concern]:
    """A concern if modes are beyond 20 cm by a length that is not plainly the separation."""
    usual, stated = case.conditions.distance, "distance" in case.read.conditions
    far = (m for m in case.modes if (m.distance or usual).value > MOBILE_DISTANCE_CM)
    proven = _proven(case, attrgetter("depends_on_distance"))
    modes = [
        m for m in far if (m.distance or stated) and m.id in case.read.raws and m.id not in proven
    ]
    if not modes or _is_settled(case, "distance"):
        return
    lengths = list(_lengths(case))
    separations = {cm for cm, amount in lengths if _is_a_separation(case, amount, cm)}
    modes = [m for m in modes if round((m.distance or usual).value, 3) not in separations]
    modes = [mode for mode in modes if not case.read.raws[mode.id].plan.own]
    if modes:
        yield _at_mobile_distance(case, modes, lengths)


def _lengths(case: Case) -> Iterator[tuple[float, Amount]]:
    """Each length in the document, in cm to three decimals, with the amount that gives it."""
    for amount in (each for each in case.amounts if each.kind is Kind.LENGTH):
        with suppress(InputError):
            yield round(parse_distance(amount.text).value, 3), amount


def _is_a_separation(case: Case, amount: Amount, length_cm: float) -> bool:
    """Whether a length is plainly the distance to people, or the user is asked about it already."""
    is_plain = amount.heading.startswith("distance") and length_cm not in TEST_RANGES_CM
    is_labelled = bool(_SEPARATION.search(amount.heading or amount.label))
    return is_plain or is_labelled or case.is_settled(amount)


def _at_mobile_distance(
    case: Case, modes: list[Mode], lengths: list[tuple[float, Amount]]
) -> Concern:
    """The concern that offers 20 cm for some modes, quoting the row that gave their distance."""
    length, mobile = modes[0].distance or case.conditions.distance, f"{MOBILE_DISTANCE_CM:g} cm"
    rows = (amount.row for cm, amount in lengths if cm == round(length.value, 3))
    row = next(rows, case.read.raws[modes[0].id].row)
    undo = Amendment({mode.id: {"distance": mobile} for mode in modes})
    credit = f"People were taken to stay {length} away."
    return case.credit("distance", row, credit, f"use {mobile}", undo)


def _no_distance(case: Case) -> Iterator[Concern]:
    """A concern if 20 cm was merely assumed, in a document that speaks of SAR."""
    is_assumed = not (case.assessment.portable or _is_settled(case, "distance"))
    is_stated = any(cm >= MOBILE_DISTANCE_CM and "<" not in a.label for cm, a in _lengths(case))
    is_proven = _proven(case, lambda measure: measure is Measure.DENSITY)
    rows = (row for row, text in case.paragraphs if _OF_SAR.search(text))
    if is_assumed and not (is_stated or is_proven) and (row := next(rows, None)):
        undo = Amendment({mode.id: {"distance": "5 mm"} for mode in case.modes})
        credit = f"People were taken to stay {case.conditions.distance} away."
        yield case.credit("close", row, credit, "use 5 mm", undo)


def _millimetres(case: Case) -> Iterator[Concern]:
    """A concern if a distance with no unit was read in cm, and the document speaks of mm."""
    raws = ((mode, case.read.raws.get(mode.id)) for mode in case.modes)
    bare = {
        mode.id: {"distance": f"{raw.cells['distance']} mm"}
        for mode, raw in raws
        if raw and is_bare(raw.cells.get("distance", "")) and "(" not in raw.heading("distance")
    }
    rows = (row for row, text in case.lines if re.search(r"(?<![\d ]) ?\b(?:mm|millimet)", text))
    if bare and not _is_settled(case, "unit-") and (row := next(rows, None)):
        credit = "A distance with no unit was not taken to be in mm."
        yield case.credit("unit", row, credit, "use mm", Amendment(bare))


def _environment(case: Case) -> Iterator[Concern]:
    """A concern if the limits for workers were taken, and the document leaves that in doubt."""
    is_read = case.read.conditions.get("environment") == Environment.OCCUPATIONAL
    if not is_read or "environment" in case.given:
        return
    lines = [(row, text) for row, text in case.lines if not _NAMES_LIMITS.search(text)]
    against = [row for row, text in lines if _PUBLIC.search(text)]
    stated = any(_OCCUPATIONAL.search(t) or "occupational" in map(plain, r.cells) for r, t in lines)
    if against or not stated:
        about = (row for row, text in case.lines if re.search("occupational|control|worker", text))
        row = next(chain(against, about), case.rows[0])
        undo = Amendment(conditions={"environment": Environment.GENERAL.value})
        credit = "Only workers were taken to be exposed."
        yield case.credit("environment", row, credit, "use the limits for the public", undo)


def _reflection(case: Case) -> Iterator[Concern]:
    """A concern if the document speaks of a reflection, and none was applied."""
    if case.conditions.reflection is not Reflection.NONE or "reflection" in case.given:
        return
    for row, text in case.lines:
        if _REFLECTION.search(text) and not _NO_REFLECTION.search(text):
            is_full = re.search(r"full|total|100 ?%|\b4\b", text)
            kind = Reflection.FULL if is_full else Reflection.GROUND
            undo = Amendment(conditions={"reflection": kind.value})
            credit = "No reflection was applied."
            yield case.credit("reflection", row, credit, f"apply a {kind} reflection", undo)
            return
