"""Concerns about credits: whatever lowers the exposure, such as a duty cycle or a distance.

Each concern offers to undo one. A credit needs no question only if it came from an option or an
answer, if a printed result depends on it, or if the document gives it in an exact wording here.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from operator import attrgetter

from mpetui.calculator.compliance.conditions import Reflection
from mpetui.calculator.inputs.bands import CELLULAR, bands_in, radios_in
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.quantities import parse_distance
from mpetui.calculator.physics.units import MOBILE_DISTANCE_CM
from mpetui.calculator.regulations.rule_set import Environment
from mpetui.errors import InputError
from mpetui.guard.amounts import TEST_RANGES_CM, Amount, Kind, plain
from mpetui.guard.case import Case, Concern, quote
from mpetui.history.amendment import Amendment
from mpetui.readers.columns.cells import is_bare
from mpetui.readers.formats.sheet import Row
from mpetui.readers.proof.printed import Measure
from mpetui.readers.questions import digest, key_for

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
    rf"|idle|listen\w*|remainder)\b).*(?:{_REASON}|fixed|includ|appl[iy]|supplied|integral)"
)
_SENTENCE = re.compile(r"(?:\S+ ){5}.*\.$|\d ms\b")
_SEPARATION = re.compile(
    r"separation|\b(?:users?|persons?|people|public|body|human|bystanders?)\b"
    r"|(?:evaluation|exposure|assessment|prediction) distance"
    r"|^(?:distance|dist|r|d)\b\W*(?:[cm]m|in|ft|$)"
)
_OF_SAR = re.compile(r"^(?!.*\b(?:if|when|unless)\b).*(?:\bsar\b|portable)")
_WLAN = bands_in("WLAN")
_START_OF_6_GHZ = 5925
_AT_ONCE = re.compile(
    r"simultan|same time|at once|concurrent|co-?locat|co-?transmi|together|parallel"
    r"|\bboth (?:\w+ ){0,2}(?:active|on|running)\b"
)
_ANTENNAS_AT_ONCE = re.compile(rf"\bmimo\b|antennas.*(?:{_AT_ONCE.pattern})")
_APART = re.compile(
    r"(?:can ?not|can't|never|do(?:es)? not|will not|unable to) (?:\w+ )?(?:transmit|operate|work)"
    r" (?:simultaneously|at the same time|at once|together|concurrently)\W*$"
    r"|(?:no|not support|not capable of) simultaneous(?: \w+)?\W*$"
    r"|simultaneous(?: \w+)?(?: is)?\W+(?:not (?:supported|possible|applicable)|no|none|n/a)\W*$"
    r"|(?:only |^)one \w+ (?:\w+ ){1,3}at (?:a|any|any one|one) time\W*$"
)
_DATED = re.compile(r"\b(?:rev|revision|version|draft|earlier|previous\w*|original\w*|until)\b")
_OCCUPATIONAL = re.compile(
    r"(?:environment|category|exposure|population)\W*[:=] ?(?:occupational|controlled)"
    r"|^occupational$"
)
_PUBLIC = re.compile(r"public|general|uncontrolled|residen|consumer|bystander|untrained|\bhomes?\b")
_NAMES_LIMITS = re.compile(r"^(?!.*\bappl(?:y|ies|icable limit:)).*limit")  # as a quoted table does
_NO_REFLECTION = re.compile(
    r"reflection\w*(?: factor)?\W*(?:none|no|false|off|1(?:\.0+)?|n/a)\W*$"
    r"|^(?!.*reflect.*reflect).*\b(?:no|without) (?:ground )?reflect|^reflection$"
)


def concerns(case: Case) -> Iterator[Concern]:
    """A concern for each credit that was taken and is in doubt."""
    for check in (
        _duty,
        _loss,
        _distance,
        _no_distance,
        _millimetres,
        _environment,
        _reflection,
        _apart,
        _alternatives,
        _antennas_at_once,
        _absent,
    ):
        yield from check(case)


def _credit_concern(
    case: Case, id_: str, row: Row, credit: str, words: str, undo: Amendment
) -> Concern:
    """The concern that states a `credit`, quotes a row, and offers `undo` in some `words`."""
    text = f"{credit} Is that right? {quote(row)}"
    cells = [mode.cells() for mode in case.modes[:100]]
    # The answer is remembered by its id, and must not serve another device with these headings.
    return case.concern(
        f"{id_}-{digest(text + str(cells))}",
        row,
        text,
        {"use": (words, undo)},
        "it is right as it was read",
    )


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
        for part in re.split(r"[.;] ", plain(cell))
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
        yield _credit_concern(case, name, row, credit, "leave it out", undo)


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
    return _credit_concern(case, "distance", row, credit, f"use {mobile}", undo)


def _no_distance(case: Case) -> Iterator[Concern]:
    """A concern if 20 cm was merely assumed, in a document that speaks of SAR."""
    is_assumed = not (case.assessment.portable or _is_settled(case, "distance"))
    is_stated = any(cm >= MOBILE_DISTANCE_CM and "<" not in a.label for cm, a in _lengths(case))
    is_proven = _proven(case, lambda measure: measure is Measure.DENSITY)
    rows = (row for row, text in case.paragraphs if _OF_SAR.search(text))
    if is_assumed and not (is_stated or is_proven) and (row := next(rows, None)):
        undo = Amendment({mode.id: {"distance": "5 mm"} for mode in case.modes})
        credit = f"People were taken to stay {case.conditions.distance} away."
        yield _credit_concern(case, "close", row, credit, "use 5 mm", undo)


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
        yield _credit_concern(case, "unit", row, credit, "use mm", Amendment(bare))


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
        yield _credit_concern(
            case, "environment", row, credit, "use the limits for the public", undo
        )


def _reflection(case: Case) -> Iterator[Concern]:
    """A concern if the document speaks of a reflection, and none was applied."""
    if case.conditions.reflection is not Reflection.NONE or "reflection" in case.given:
        return
    for row, text in case.lines:
        if re.search(
            "refle(?:ction|xion|cting|ctive)|reflected(?! in)", text
        ) and not _NO_REFLECTION.search(text):
            is_full = re.search(r"full|total|100 ?%|\b4\b", text)
            kind = Reflection.FULL if is_full else Reflection.GROUND
            undo = Amendment(conditions={"reflection": kind.value})
            credit = "No reflection was applied."
            yield _credit_concern(
                case, "reflection", row, credit, f"apply a {kind} reflection", undo
            )
            return


def _at_once(case: Case) -> list[tuple[Row, str]]:
    """The clauses on transmitting at once, other than the exact wordings that deny it."""
    return [(row, c) for row, c in case.clauses if _AT_ONCE.search(c) and not _APART.search(c)]


def _apart(case: Case) -> Iterator[Concern]:
    """A concern if some radios were taken never to transmit at once, without a plain statement."""
    if not case.read.together or "together" in case.given or "together" in case.read.answers:
        return
    # A title such as "Simultaneous transmission" says nothing either way.
    doubtful = [row for row, clause in _at_once(case) if len(clause.split()) > 4 or ": " in clause]
    doubtful += [row for row, c in case.clauses if _APART.search(c) and _DATED.search(c)]
    text = " ".join(text for _, text in case.lines)
    if doubtful or not any(
        map(_APART.search, re.split(r"[.;] ", text) + [t for _, t in case.lines])
    ):
        row = next(iter(doubtful), case.rows[0])
        undo = Amendment(conditions={"together": []})
        credit = "Some radios were taken never to transmit at once."
        yield _credit_concern(case, "apart", row, credit, "add them all", undo)._replace(
            certain=True
        )


def _alternatives(case: Case) -> Iterator[Concern]:
    """A concern if rows were taken for the modes of one radio, and may be of several."""
    read, at_once = case.read, _at_once(case)
    is_answered = any(id_.startswith(("radios", "together")) for id_ in read.answers)
    if {"radio", "together"} & set(case.given) or is_answered:
        return
    by_mode = _possible_radios(case, speaks_of_at_once=bool(at_once))
    numbers = {key: number for number, key in enumerate(dict.fromkeys(by_mode.values()), 1)}
    if len(numbers) > len({radio for radio, *_ in numbers}):
        cells = {i: {"radio": f"{key[0] or 'Radio'} {numbers[key]}"} for i, key in by_mode.items()}
        row = at_once[0][0] if at_once else read.tables[0].heading_row
        undo = Amendment(cells, conditions={"together": []})
        credit = "Rows were taken for one radio, with one on at a time."
        yield _credit_concern(case, "alternatives", row, credit, "add them", undo)


def _possible_radios(case: Case, speaks_of_at_once: bool) -> dict[str, tuple[str, int, str]]:
    """A key for each mode whose radio is in doubt, by its id. Other keys may be other radios.

    A key holds the radio as it was read, a number for the band, and the mode's name if it counts.
    """
    keys = {}
    # That two named radios are never on at once says nothing of the bands of one.
    is_one_at_a_time = any(_APART.search(c) and len(radios_in(c)) < 2 for _, c in case.clauses)
    for mode in (each for each in case.modes if each.id in case.read.raws):
        radios = radios_in(f"{mode.radio} {mode.mode}")
        is_unlicensed = any(b.holds(mode.frequency.low_mhz, mode.frequency.low_mhz) for b in _WLAN)
        radios = () if is_unlicensed and radios == (CELLULAR,) else radios  # "B2" may be a model
        is_named = case.read.raws[mode.id].cells.get("radio") or (radios and is_one_at_a_time)
        if CELLULAR not in radios and (speaks_of_at_once or not is_named):
            low_mhz = mode.frequency.low_mhz
            band = round(math.log(low_mhz / 2400, 1.5)) + (low_mhz > _START_OF_6_GHZ)
            keys[mode.id] = mode.radio, band, mode.mode if speaks_of_at_once and not radios else ""
    return keys


def _antennas_at_once(case: Case) -> Iterator[Concern]:
    """A concern if antennas were taken as alternatives, and the text may have them on together."""
    said = (
        row
        for row, clause in case.clauses
        if _ANTENNAS_AT_ONCE.search(clause) and len(clause.split()) > 2
        if not (_APART.search(clause) or re.search(r"\bno[t ]|siso", clause))
    )
    modes = [m for m in case.modes if m.id in case.read.raws and m.antenna and m.chains == 1]
    if len({m.antenna for m in modes}) > 1 and (row := next(said, None)):
        cells = {mode.id: {"radio": f"{mode.radio} {mode.antenna}".strip()} for mode in modes}
        undo = Amendment(cells, conditions={"together": []})
        credit = "The antennas were taken as alternatives, with one on at a time."
        yield _credit_concern(case, "antennas", row, credit, "add them", undo)


def _absent(case: Case) -> Iterator[Concern]:
    """A concern for each radio that is said to transmit with the others, and has no mode."""
    for row, clause in _at_once(case):
        absent = [radio for radio in radios_in(clause) if not case.modes_named(radio)]
        if absent and not re.search(
            r"(?:not|no|never) (?!assess|evaluat|list|includ|show)", clause
        ):
            text = f"No mode belongs to {absent[0]}, which is on too: {quote(row)}"
            yield case.concern(f"absent-{key_for(absent[0])}", row, text, {}, "it adds nothing")
