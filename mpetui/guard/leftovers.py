"""Concerns about what the reader knowingly left: unread parts, unknown columns, higher results."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from mpetui.calculator.compliance.device_result import assess
from mpetui.calculator.display import count, decibels, figure, rounded_up
from mpetui.calculator.inputs.number_text import fold
from mpetui.calculator.physics.units import to_db
from mpetui.guard.case import IGNORE, Case, Concern, quote, raised
from mpetui.history.amendment import Amendment
from mpetui.readers.columns.uses import roles_in
from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.sheet import Row
from mpetui.readers.proof.printed import Measure
from mpetui.readers.questions import digest, key_for, quoted

# A column with one of these words is known to be neither a correction nor a count.
_HARMLESS = re.compile(
    r"\b(?:no|nr|item|id|index|setting|class|rate|[km]bps|mcs|sf|spreading|bandwidth|bw|width"
    r"|[kmg]hz|bands?|channels?|ch|[cm]?m|in(?=\W*$)|ft|v|c|ms|s|min|minutes|ppm|margin"
    r"|uncertainty|isolation|return|vswr|rx|sensitivity|page|year|rev|version|limit|allowed"
    r"|permitted|allowable)\b|[#%°]"
)
# These outweigh them, and show too that 1, 2, 3 is no numbering of the rows.
_MAY_RAISE = re.compile(
    r"simultan|active|production|number of|carriers|tx #|qty|quantity|count"
    r"|(?:\bno\.?|#) (?:of )?[a-z]"
)
_MOST_DB, _MOST_COUNT = 60, 256
_ROUNDED_TERMS = 1.05


def concerns(case: Case) -> Iterator[Concern]:
    yield from _gaps(case)
    yield from _problems(case)
    yield from _columns(case)
    yield from _side_by_side(case)
    yield from _loose_rows(case)
    yield from _printed(case)
    yield from _sums(case)


def _gaps(case: Case) -> Iterator[Concern]:
    """A concern for each kind of content that could not be read, with its pages."""
    pages = defaultdict(list)
    for gap in case.read.document.gaps:
        pages[gap.text, gap.blocks].append(gap.part.removeprefix("page "))
    for (what, blocks), numbers in pages.items():
        row = Row(0, [], part=f"page{'s' * (len(numbers) > 1)} {', '.join(numbers)}")
        text = f"There is {what}, which was not read. Does it hold anything that counts?"
        id_ = f"unread-{digest(str((what, numbers, case.rows[:200])))}"
        question = case.concern(id_, row, text, {}, "it does not").question
        yield Concern(question if blocks else replace(question, taken=IGNORE), certain=True)


def _problems(case: Case) -> Iterator[Concern]:
    """A concern for each of the reader's problems that is not of a single cell.

    Only a preview goes on after such a problem.
    """
    read = case.read
    if not (read.log.problems and read.modes):
        return
    for problem in read.other_problems:
        row = Row(problem.line or 1, [], part=problem.file.removeprefix(read.name).strip(", "))
        text = f"{problem.message}. Are the modes right all the same?"
        yield case.concern(f"refused-{digest(str(problem))}", row, text, {}, "they are")


def _columns(case: Case) -> Iterator[Concern]:
    """A concern for each column of unknown meaning, which is tried as decibels and as a count."""
    rows = defaultdict(list)
    for mode in case.modes:
        if raw := case.read.raws.get(mode.id):
            rows[raw.table].append((mode, raw))
    for table, of_table in rows.items():
        used = roles_in(of_table[0][1].plan)
        for column in table.columns:
            heading = fold(column.heading)
            if (
                column.number in used
                or column.role
                or case.mentions(heading)
                or (_HARMLESS.search(heading) and not _MAY_RAISE.search(heading))
            ):
                continue
            cells = {mode.id: fold(raw.row.cell(column.number)) for mode, raw in of_table}
            if (offers := _offers(heading, cells)) is not None:
                text = f"Does {quoted(column.name)} change the power or the gain?"
                id_ = f"column-{key_for(column.name)}"
                yield case.concern(id_, table.heading_row, text, offers, "it changes nothing")


def _offers(heading: str, cells: dict[str, str]) -> dict[str, tuple[str, Amendment]] | None:
    """The answers that apply a column to the power, given its cells by mode id.

    They are None for a column of words, one of powers or gains, or one that numbers its rows.
    """
    matches = {
        id_: re.fullmatch(r"[+±x×]? ?(\d{1,4}(?:[.,]\d+)?) ?(?:db|x|×)?", c)
        for id_, c in cells.items()
    }
    numbers = {id_: float(match[1].replace(",", ".")) for id_, match in matches.items() if match}
    counts_rows = len(numbers) > 1 and [*numbers.values()] == list(range(1, len(numbers) + 1))
    counts_rows &= not _MAY_RAISE.search(heading)
    if not any(numbers.values()) or counts_rows or re.search(r"\b(?:db[mwid]|[mk]?w)\b", heading):
        return None

    def moved(sign: str, sizes_db: dict[str, float]) -> Amendment:
        return Amendment({i: {"power": f"{sign}={decibels(db)} dB"} for i, db in sizes_db.items()})

    in_db = {id_: number for id_, number in numbers.items() if number <= _MOST_DB}
    counts = {id_: to_db(number) for id_, number in numbers.items() if 1 <= number <= _MOST_COUNT}
    offers = {"add": ("add it, in dB", moved("+", in_db))}
    if re.search(r"\bdb\b", heading):
        return offers | {"subtract": ("take it off, in dB", moved("-", in_db))}
    return {"multiply": ("multiply the power by it", moved("+", counts))} | offers


def _side_by_side(case: Case) -> Iterator[Concern]:
    """A concern if each row has two frequencies and two powers, which may be two radios."""
    if {"which-frequency", "which-power"} <= case.read.doubts.keys():
        text = "Each row has several frequencies and powers. Are they radios that transmit at once?"
        offer = {"use": ("count the power twice", raised(case.modes, to_db(2)))}
        yield case.concern(
            "side-by-side", case.read.tables[0].heading_row, text, offer, "they are not"
        )


def _loose_rows(case: Case) -> Iterator[Concern]:
    """A concern for a row of numbers just after a table of modes, which did not fit its columns."""
    for table in case.read.tables:
        width = sum(map(is_measure, table.rows[-1].cells)) if table.rows else 0
        for row in table.below[:12]:
            words = [word for cell in row.filled for word in cell.split()]
            numbers = sum(map(is_measure, words))
            if (
                numbers >= max(3, width - 1)
                and 2 * numbers > len(words)
                and not re.search("[+=§]|CFR", "".join(words))
            ):
                text = f"This looks like a mode, but fits no table: {quote(row)}"
                yield case.concern(
                    f"row-{digest(' '.join(row.cells))}", row, text, {}, "it is no mode"
                )
                break


def _printed(case: Case) -> Iterator[Concern]:
    """A concern for printed results above what the inputs give: an input may have been missed."""
    wrong = (c for c in case.read.checks if not c.fits and c.measure is not Measure.LIMIT)
    higher = [check for check in wrong if check.excess_db > 0]
    if not higher:
        return
    edits = {}
    for check in sorted(higher, key=lambda each: each.excess_db):
        mode = check.expected.mode
        edits[mode.id] = {"power": mode.power.shifted(check.excess_db, rounded_up).text}
    worst = max(higher, key=lambda check: check.excess_db)
    others = f" {count(len(higher) - 1, 'more result')} like it." if higher[1:] else ""
    text = (
        f"{quoted(worst.column.name)} is printed as {worst.printed.digits}, but the inputs give"
        f" {figure(worst.computed)}.{others} Which is right?"
    )
    offer = {"printed": ("raise the power to match", Amendment(edits))}
    id_ = f"printed-{digest(' '.join(' '.join(check.row.cells) for check in higher))}"
    yield case.concern(
        id_, worst.column.source or worst.row, text, offer, "the inputs", "inputs"
    )._replace(certain=True)


def _sums(case: Case) -> Iterator[Concern]:
    """A concern for each printed sum above what all the radios give: one may have been missed."""
    for each in (each for each in case.read.sums if not each.terms):
        rules = case.read.checks[0].expected.conditions.rules[:1]
        found = assess(case.modes, replace(case.conditions, rules=rules, together=()))
        computed = each.printed.in_unit(found.worst_ratio or 0)
        least = each.printed.number - len(case.modes[:5]) * each.printed.half_digit
        if least > _ROUNDED_TERMS * computed > 0:
            text = (
                f"The printed sum is {each.printed.digits}{each.printed.unit}, but the radios give"
                f" {figure(computed)}. Do more of the modes transmit at once?"
            )
            higher = raised(case.modes, to_db(each.printed.number / computed))
            offer = {"yes": ("raise the powers to match", higher)}
            id_ = f"sum-{digest(' '.join(each.row.cells))}"
            kept = "no, the radios are as they were read"
            yield case.concern(id_, each.row, text, offer, kept, "no")._replace(certain=True)
