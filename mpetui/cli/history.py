"""The commands for revisions, measurement sessions and plots."""

import sys
from dataclasses import replace
from typing import Annotated

import typer

from mpetui.calculator.display import count
from mpetui.cli.console import (
    command,
    emit,
    outcome_of,
    tell,
    terminal_width,
    wants_colour,
    warn,
)
from mpetui.cli.devices import Where, chosen_modes
from mpetui.cli.history_files import NOT_STORED
from mpetui.cli.options import DeviceName, Given, RevisionLabel, grouped, text
from mpetui.cli.stored import open_project, stored_revision, stored_revisions
from mpetui.errors import InputError
from mpetui.jobs import exporting
from mpetui.project import queries, revisions
from mpetui.project.sessions import void_session
from mpetui.reports import plots
from mpetui.reports import sessions as session_reports
from mpetui.reports.history import log_report
from mpetui.reports.writers.terminal import plain, text_lines

_PLOTS = ("distance", "frequency", "trend", "readings")
_PLOT_HEIGHT = 20


def revise(
    ctx: typer.Context,
    device: DeviceName,
    parent: Annotated[
        str | None, text("Start from this one; else the newest.", "LABEL", "--from")
    ] = None,
    label: Annotated[str, text("The new revision's label.", "LABEL", "--label", "--revision")] = "",
    message: Annotated[str, text("A note on it.", "TEXT", "-m", "--message", "--note")] = "",
    raise_power: Annotated[
        bool,
        typer.Option("--raise-power", help="Raise each declared power to its highest reading."),
    ] = False,
) -> None:
    """Start a revision from an earlier one.

    Example: mpetui revise Gateway --label B -m "Larger antenna"
    """

    earlier = stored_revision(ctx, device, parent)
    started = revisions.start_revision(open_project(ctx), earlier, label, message, raise_power)
    warn(dict.fromkeys(map(str, started.earlier_readings)))
    if started.assessment.measured_above_declared:
        tell("To declare what was measured, start a revision with mpetui revise --raise-power.")
    tell(f"Started revision {started.label} from {earlier.label}.", outcome_of(started))
    diff = command("diff", started, earlier.label, started.label)
    tell(f"Next: mpetui set to change it, then {diff} to compare.")


@grouped
def freeze(
    ctx: typer.Context,
    device: DeviceName,
    report: Given,
    revision: RevisionLabel = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what its exhibit would lack, and store nothing.")
    ] = False,
) -> None:
    """Freeze a revision for good, when it is filed. Its exhibit never changes again.

    It cannot be undone, so first give the letterhead with lab and the device's details with
    describe, and close its questions with confirm. --dry-run says what is missing.

    Example: mpetui freeze Gateway --report-number R-001 --report-date 2026-03-25
    """

    project, stored = open_project(ctx), stored_revision(ctx, device, revision)
    if dry_run and not stored.frozen:  # a frozen one is refused below
        stored = replace(stored, report=revisions.with_report_details(stored.report, **report))
    else:
        stored = revisions.freeze(project, stored, **report)
        tell(f"Froze revision {stored.label} of {stored.device.name}.")
    tell(*exporting.Exhibit.of(project, stored).missing_remarks())
    if stored.asked:
        questions = count(len(stored.asked), "open question")
        warn([f"Its exhibit shows {questions}. See {command('confirm', stored)}."])
    export = command("export", stored, "--revision", stored.label, "-o", "exhibit.pdf")
    tell(outcome_of(stored), NOT_STORED if dry_run else f"Next: {export}")


@grouped
def log(ctx: typer.Context, device: DeviceName, output: Given) -> None:
    """List a device's revisions, with their trend.

    Example: mpetui log Gateway
    """

    every = stored_revisions(ctx, device)
    warn(revision.drift for revision in every if revision.drift)
    emit(ctx, log_report(every), output)


@grouped
def diff(
    ctx: typer.Context,
    device: DeviceName,
    output: Given,
    before: Annotated[
        str | None, typer.Argument(metavar="[FROM]", help="Else the last frozen ancestor.")
    ] = None,
    after: Annotated[str | None, typer.Argument(metavar="[TO]", help="Else the newest.")] = None,
) -> None:
    """Compare two revisions: did exposure rise, and what must be filed?

    With -o, it writes the comparison to file for a change.

    Example: mpetui diff Gateway A B -o changes.pdf
    """
    later = stored_revision(ctx, device, after)
    earlier = (
        stored_revision(ctx, device, before)
        if before
        else queries.baseline(open_project(ctx), later)
    )
    if earlier is None:
        raise InputError(f"Revision {later.label} has no ancestor", "Name the two to compare")
    sides = [earlier, later]
    warn(side.drift for side in sides if side.drift)
    emit(ctx, exporting.comparison_report(open_project(ctx), *sides), output)


@grouped
def sessions(
    ctx: typer.Context,
    device: DeviceName,
    output: Given,
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SESSION [SESSION]]", help="One to show, two to compare."),
    ] = None,
    revision: Annotated[str | None, text("Look in this revision only.", "LABEL")] = None,
) -> None:
    """List a device's measurement sessions, show one, or compare two.

    Example: mpetui sessions Gateway
    """

    project, names = open_project(ctx), names or []
    owner = queries.device(project, device)
    named = [queries.session(project, owner, name, revision) for name in names]
    if len(named) > 2:
        raise InputError("Only two sessions can be compared", "Name one or two")
    if len(named) == 2:
        report = session_reports.session_comparison_report(*named)
    elif named:
        report = session_reports.session_report(*named[0])
    else:
        report = session_reports.sessions_report(queries.sessions(project, owner, revision))
    emit(ctx, report, output)


def void(
    ctx: typer.Context,
    device: DeviceName,
    session: Annotated[str, typer.Argument(metavar="SESSION", help="The session's name.")],
    reason: Annotated[str, text("Why it must not count.")],
    revision: Annotated[str | None, text("The revision that it measured.", "LABEL")] = None,
) -> None:
    """Void a measurement session. It is kept, and not counted.

    Example: mpetui void Gateway Bench --reason "Wrong attenuator"
    """

    project = open_project(ctx)
    measured, found = queries.session(project, queries.device(project, device), session, revision)
    void_session(project, measured, found, reason)
    voided, newest = (stored_revision(ctx, device, label) for label in (measured.label, None))
    tell(f"Voided session {found.name}.", outcome_of(voided))
    if any(each.session.id == found.id for each in newest.inherited):
        tell(f"Revision {newest.label}: {outcome_of(newest)}")


def plot(
    ctx: typer.Context,
    device: DeviceName,
    kind: Annotated[str, typer.Argument(help=f"{', '.join(_PLOTS)}.")] = "distance",
    where: Where = None,
    revision: RevisionLabel = None,
) -> None:
    """Draw exposure against distance or frequency, the trend, or a mode's readings.

    Example: mpetui plot Gateway readings --where LoRa
    """

    if kind not in _PLOTS:
        raise InputError("No such plot", f"Use {', '.join(_PLOTS)}", value=kind)
    stored = stored_revision(ctx, device, revision)
    if kind == "readings":
        every = stored_revisions(ctx, device)
        drawn = [plots.readings_plot(every, mode) for mode in chosen_modes(stored, where)]
    elif kind == "trend":
        drawn = [plots.trend_plot(stored_revisions(ctx, device))]
    elif kind == "frequency":
        drawn = [plots.frequency_plot(stored.assessment)]
    else:
        drawn = [plots.distance_plot(stored.assessment)]
    lines = text_lines(drawn, terminal_width(), _PLOT_HEIGHT)
    sys.stdout.write(plain(lines, wants_colour()))
