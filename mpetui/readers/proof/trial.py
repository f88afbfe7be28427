"""Reading one table's modes in one way, and checking them against what it prints."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from mpetui.calculator.compliance.conditions import Conditions
from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.physics.units import to_db
from mpetui.errors import InputError, Problem
from mpetui.readers.columns.attempt import Attempt
from mpetui.readers.columns.choose import Plan, make_plan
from mpetui.readers.formats.limits import Progress, no_progress, watched
from mpetui.readers.formats.sheet import marks
from mpetui.readers.headings.roles import Kind, Rank, Role
from mpetui.readers.options import ReadOptions
from mpetui.readers.proof.checks import Check, checks
from mpetui.readers.proof.distance import separation
from mpetui.readers.proof.expected import Expected
from mpetui.readers.proof.implied import implied_duties, implied_gains
from mpetui.readers.questions import Default, Inquiry, key_for, quoted
from mpetui.readers.rows.as_written import as_written
from mpetui.readers.rows.chain_count import ChainCounter
from mpetui.readers.rows.corrections import adjustments
from mpetui.readers.rows.from_notes import Supplier, drop_what_is_included
from mpetui.readers.rows.merge import raw_rows
from mpetui.readers.rows.raw_row import RawRow
from mpetui.readers.tables.surroundings import Surroundings

# They let the other cells of a row be shown beside one that is unreadable, and are never stored.
_STAND_INS = {"frequency": "2450 MHz", "power": "-100 dBm", "gain": "0 dBi"}
_LOAD_STEP_DB = 0.04  # two ways of reading that differ by less are alike


@dataclass(eq=False)
class Trial:
    """One way of reading a table. `raws` holds the row of each mode."""

    attempt: Attempt
    plan: Plan
    conditions: Conditions
    modes: list[Mode] = field(default_factory=list)
    raws: list[RawRow] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)

    @cached_property
    def explained(self) -> int:
        """The number of printed exposures that the inputs give; 0 if that is under half of them."""
        results = [check.fits for check in self.checks if check.measure.is_exposure]
        return sum(results) if 2 * sum(results) >= len(results) else 0

    @cached_property
    def proof(self) -> int:
        """The number of printed values, of any kind, that support this way of reading."""
        return self.explained + sum(c.fits for c in self.checks if not c.measure.is_exposure)

    @cached_property
    def loads(self) -> list[int]:
        """For each mode, a number that rises with its exposure, by limit or by exemption."""
        return [round(to_db(_load(each)) / _LOAD_STEP_DB) for each in self.expected()]

    @cached_property
    def outcome(self) -> list[tuple[object, ...]]:
        """A summary of the modes, equal for two trials if no result could tell them apart."""
        return [
            (load, mode.frequency, mode.power.radiated, round(mode.maximum_dbm, 1))
            for load, mode in zip(self.loads, self.modes, strict=True)
        ]

    def expected(self) -> list[Expected]:
        pairs = zip(self.modes, self.raws, strict=True)
        return [Expected(mode, raw, self.conditions) for mode, raw in pairs]


def _load(expected: Expected) -> float:
    """A mode's ratio to its limit, plus, close to the body, its share of an exemption."""
    row = expected.result
    ratio = row.worst_ratio or row.exposure.density_mw_cm2
    nearest = [each.nearest_exemption for each in row.results] if row.exposure.portable else []
    return ratio + max((each.fraction or 0 for each in nearest if each), default=0)


def trial(
    around: Surroundings,
    options: ReadOptions,
    conditions: Conditions,
    chosen: Mapping[str, str],
    most_rows: int | None = None,
    progress: Progress = no_progress,
) -> Trial:
    """A table's modes and checks, read with the answers in `chosen`, up to `most_rows` rows.

    `conditions` are those that the printed results are checked under.
    """
    whole = around.table
    table = replace(whole, columns=list(whole.columns), rows=whole.rows[:most_rows])
    attempt = Attempt(table, around, options, Inquiry(chosen))
    _drop_hidden_rows(attempt)
    if not table.rows:
        return Trial(attempt, Plan(own=False), conditions)
    current = Trial(attempt, make_plan(attempt), conditions)
    modes = as_written(current.plan, attempt, progress) or _modes(current.plan, attempt, progress)
    for mode, raw in modes:
        current.modes.append(mode)
        current.raws.append(raw)
    if Role.DUTY not in current.plan.single:
        _add_implied_duty(current)
    if any(mode.distance is None for mode in current.modes):
        _add_distance(current)
    if current.plan.printed and not current.plan.gains:
        _add_implied_gain(current)
    if current.plan.printed or current.plan.restated or table.below:
        whole_rows = [each for each in current.expected() if not each.raw.faulty]
        current.checks = checks(whole_rows, current.plan, table)
    if not table.is_export:
        _report_missing(current)
    return current


def _drop_hidden_rows(attempt: Attempt) -> None:
    table, parts = attempt.table, attempt.around.document.hidden_parts
    hidden = [
        r for r in table.rows if r.part in parts or all(marks(c).hidden for c in r.cells if c)
    ]
    if hidden:
        answers = {"use": "read them", "ignore": "leave them out"}
        text = "Some rows are hidden, or on a hidden sheet. Do they count?"
        if attempt.ask("hidden-rows", text, answers, Default.USUAL, hidden[0]) == "ignore":
            unseen = set(map(id, hidden))
            table.rows = [row for row in table.rows if id(row) not in unseen]


def _modes(plan: Plan, attempt: Attempt, progress: Progress) -> Iterator[tuple[Mode, RawRow]]:
    """Each mode of a table with its row, after what the row lacks has been supplied."""
    adjusted_by = adjustments(plan, attempt)
    supplier, counter = Supplier(attempt), ChainCounter(attempt)
    for raw in watched(raw_rows(plan, attempt), progress, "Checking row", len(attempt.table.rows)):
        drop_what_is_included(raw, attempt)
        supplier.supply(raw)
        counter.settle(raw)
        if not plan.own and raw.power:
            _settle_kind(raw, attempt)
        mode = _parsed(raw, attempt)
        try:
            for adjusted in adjusted_by:
                mode = adjusted(mode, raw.row)
        except InputError as error:
            raw.refuse("power", _placed(error.problems[0], raw), attempt)
        for name in mode.assumed_units:
            remark = (
                f"{quoted(raw.heading(name))} has no unit, and was read as {COLUMNS[name].unit}"
            )
            attempt.remark(raw.row, remark)
        yield mode, raw


def _parsed(raw: RawRow, attempt: Attempt) -> Mode:
    """A row's mode. A cell that cannot be read is refused, and a stand-in takes its place."""
    id_ = attempt.mode_id(raw.row)
    try:
        return Mode.from_cells(raw.cells, raw.units, id_)
    except InputError as error:
        for problem in error.problems:
            if problem.column not in raw.faulty:
                raw.refuse(problem.column, _placed(problem, raw), attempt)
    stand_ins = {name: _STAND_INS.get(name, "") for name in raw.faulty}
    return Mode.from_cells(raw.cells | stand_ins, raw.units, id_)


def _placed(problem: Problem, raw: RawRow) -> Problem:
    """A parser's problem with the place of its cell, or one that says the column is missing."""
    name = problem.column
    has_column = raw.plan.gains if name == "gain" else raw.plan.frequency
    if name in ("gain", "frequency") and not has_column and not raw.cells.get(name):
        remedy = f'Add one, give --{name}, or name it with --map "Heading={name}"'
        return raw.table.problem(f"Found no {name} column, and no sentence that gives it", remedy)
    return raw.problem(name, problem.message, problem.remedy)


def _settle_kind(raw: RawRow, attempt: Attempt) -> None:
    """Ask whether a power such as "Output power" is EIRP already, and mark its unit if so."""
    assert raw.power is not None
    heading, cells = raw.power.said, raw.cells
    is_known = heading.kind or heading.mapped or "conducted" in heading.words
    has_results = raw.plan.printed or attempt.table.prose
    if is_known or "rp" in cells["power"].lower() or not (cells.get("gain") and has_results):
        return
    beside = raw.gain or any(
        fact.role is Role.GAIN and fact.row.part == raw.row.part
        for fact in attempt.around.facts_in_force
    )
    answer = attempt.ask(
        f"eirp-{key_for(raw.power.name)}",
        f"Does {quoted(raw.power.name)} include the antenna's gain already?",
        {"conducted": "no, it is conducted", "eirp": "yes, it is EIRP"},
        Default.PLAIN if beside or not attempt.table.prose else Default.HIGHEST,
        unprovable=["eirp"],
    )
    if answer == "eirp":
        raw.units["power"] += " EIRP"


def _add_distance(current: Trial) -> None:
    """Give a distance to the modes that have none, if the document suggests one."""
    attempt, plan = current.attempt, current.plan
    first = current.expected()[:3] if plan.printed else []
    at_20_cm = [c for c in checks(first, plan, attempt.table) if c.measure.depends_on_distance]
    if text := separation(current.modes, plan, attempt, at_20_cm):
        distance = COLUMNS["distance"].parse(text)
        current.modes = [
            replace(mode, distance=mode.distance or distance) for mode in current.modes
        ]


def _add_implied_duty(current: Trial) -> None:
    """Offer the duty cycle that a printed average EIRP implies, where no column gives one."""
    radiated = [c for c in current.plan.printed if c.meaning.kind in (Kind.EIRP, Kind.ERP)]
    averages = [c for c in radiated if c.meaning.rank in (Rank.AVERAGE, Rank.TIME_AVERAGED)]
    if not averages:
        return
    found = checks(
        current.expected(), replace(current.plan, printed=averages[:1]), current.attempt.table
    )
    for id_, (duty, is_slots) in implied_duties(found).items():
        answer = current.attempt.ask(
            "duty-slots" if is_slots else "duty-implied",
            f"{quoted(averages[0].name)} is lower than the inputs give. Is that by a duty cycle?",
            {"no": "no, it is a mistake", "yes": "yes, apply the duty cycle that it implies"},
            Default.PLAIN,
            unprovable=() if is_slots else ["yes"],
        )
        if answer == "yes":
            current.modes = [m.edited(duty=duty) if m.id == id_ else m for m in current.modes]


def _add_implied_gain(current: Trial) -> None:
    """Give the modes that lack a gain the one that their printed results imply, and ask."""
    lacking = [each for each in current.expected() if each.mode.lacks_gain]
    if not lacking or any(each.result.exposure.portable for each in lacking):
        return
    isotropic = [replace(each, mode=each.mode.edited(gain="0 dBi")) for each in lacking]
    gains = implied_gains(checks(isotropic, current.plan, current.attempt.table))
    if len(gains) < len(lacking):
        return
    texts = ", ".join(list(dict.fromkeys(gains.values()))[:4])
    question = "The document gives no gain. Is it what the results imply? If not, use --gain."
    current.attempt.ask("gain", question, {"implied": texts}, Default.USUAL, unprovable=["implied"])
    current.modes = [m.edited(gain=gains[m.id]) if m.id in gains else m for m in current.modes]


def _report_missing(current: Trial) -> None:
    """Refuse each mode that lacks a gain, unless it is a coil or is close to the body.

    Close up, an exemption may need no gain.
    """
    for each in (each for each in current.expected() if each.mode.lacks_gain):
        if not (each.result.exposure.portable or each.result.exposure.is_a_coil):
            problem = Problem("A conducted power needs a gain", "Give one", column="gain")
            each.raw.refuse("gain", _placed(problem, each.raw), current.attempt)
