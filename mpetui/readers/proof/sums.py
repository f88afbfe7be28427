"""The sums that a document prints for radios that transmit together."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mpetui.readers.formats.numbers import is_measure
from mpetui.readers.formats.sheet import Row
from mpetui.readers.headings import vocabulary
from mpetui.readers.headings.meaning import meaning
from mpetui.readers.headings.roles import Role
from mpetui.readers.headings.units import DECIMAL
from mpetui.readers.proof.checks import Check
from mpetui.readers.proof.printed import Measure, Printed, printed_in
from mpetui.readers.tables.document import Document
from mpetui.readers.tables.table import Table

_NUMBER = rf"{DECIMAL}%?"
_TERM = rf"\(? ?{_NUMBER}(?: ?/ ?{_NUMBER})? ?\)?"
_SUM = re.compile(rf"(?<![\w.])({_TERM}(?: ?\+ ?{_TERM})++) ?= ?(?:[^=<≤]*= ?)?({_NUMBER})")
_TOTAL = re.compile(
    rf"(?:total|sum|combined|simultaneous|σ)\b[^:=]{{0,60}}[:=] ?({_NUMBER})(?![\w+/ ]*[+/])"
)


@dataclass(frozen=True)
class Sum:
    """A printed sum. `terms` are the checks of the results that it adds, if it names them."""

    row: Row
    printed: Printed
    terms: tuple[Check, ...] = ()
    as_written: float | None = None  # the sum of its terms as they are printed

    @property
    def of_fields(self) -> bool:
        return self.printed.unit == "V/m"

    @property
    def computed(self) -> float:
        """The value that the terms give. Fields add as their squares do."""
        if self.of_fields:
            return float(sum(term.computed**2 for term in self.terms) ** 0.5)
        return self.as_written or 0


def printed_sums(document: Document, checks: list[Check]) -> Iterator[Sum]:
    """The sums in a document's sentences, and in its tables other than those of powers."""
    results = [c for c in checks if c.measure in (Measure.DENSITY, Measure.RATIO)]
    if not results:
        return
    for sentence in document.sentences:
        yield from _in_sentence(sentence.row, sentence.text, results)
    for table in document.tables:
        if table not in document.power_tables:
            yield from _in_table(table, results)


def _in_sentence(row: Row, text: str, results: list[Check]) -> Iterator[Sum]:
    """The sums written as `0.1 + 0.2 = 0.3`, or else one written as `Total ratio: 0.3`."""
    found = list(_SUM.finditer(re.sub(r"(?<=\b0),(?=\d)", ".", text)))
    for match in found:
        if written := _sum(row, match[1].split("+"), match[2], results):
            yield written
    total = _TOTAL.match(text)
    of_ratios = re.search("ratio|mpe|limit|exposure", text) or any(
        check.measure is Measure.RATIO and check.row.table == row.table for check in results
    )
    if total and not found and of_ratios and not re.search("power|eirp|gain", total[0]):
        yield Sum(row, Printed(total[1].rstrip("%"), "%" * ("%" in total[0])))


def _in_table(table: Table, results: list[Check]) -> Iterator[Sum]:
    """The sums in a table that has a column for each term, and then one for their total."""
    total = next((c for c in table.columns if c.meaning.words & vocabulary.TOTAL), None)
    if total is None or total.role is Role.TOTAL:  # that role is a total of the chains' powers
        return
    parts = [c for c in table.columns[: total.number] if _could_be_term(c.heading)]
    for row in table.rows[:50]:
        terms = [row.cell(c.number) for c in parts if is_measure(row.cell(c.number))]
        if written := _sum(row, terms, row.cell(total.number), results):
            yield written


def _could_be_term(heading: str) -> bool:
    return meaning(heading).role in (Role.NONE, Role.RATIO, Role.DENSITY, Role.RESULT)


def _sum(row: Row, terms: list[str], total: str, results: list[Check]) -> Sum | None:
    """The sum of some printed terms; None unless each is a result, or a result over a limit."""
    found, value = [], 0.0
    for term in terms:
        numerator, _, limit = term.strip("() ").partition("/")
        meanings = printed_in(numerator.strip(), ("",))
        if not meanings or float(limit.strip("% ") or 1) == 0:
            return None
        fitting = [
            check for check in results if _is_result(meanings[0], check) and check not in found
        ]
        if not fitting:
            return None
        found.append(fitting[0])
        value += meanings[0].number / float(limit.strip("% ") or 1)
    if len(found) < 2 or not (totals := printed_in(total, ("",))):
        return None
    fields = "/" not in "".join(terms) and all(term.printed.unit == "V/m" for term in found)
    return Sum(row, totals[0]._replace(unit="V/m") if fields else totals[0], tuple(found), value)


def _is_result(term: Printed, check: Check) -> bool:
    """Whether a term repeats a check's printed number, or is the ratio of its mode."""
    ratio = check.expected.result.worst_ratio
    return term.agrees(check.printed.number) or (ratio is not None and term.agrees(ratio))
