"""What the guard is given, and what it gives back."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from mpetui.calculator.compliance.conditions import Conditions
from mpetui.calculator.compliance.device_result import Assessment, assess
from mpetui.calculator.display import rounded_up
from mpetui.calculator.inputs.bands import radios_in
from mpetui.calculator.inputs.columns import COLUMNS
from mpetui.calculator.inputs.mode import Mode
from mpetui.calculator.inputs.number_text import clean, fold
from mpetui.guard.amounts import Amount, Kind, amounts, clauses_of, text_of
from mpetui.history.amendment import Amendment
from mpetui.history.questions import Answer, Question
from mpetui.history.stakes import weighed
from mpetui.readers.formats.markup import without_markup
from mpetui.readers.formats.sheet import Row
from mpetui.readers.modes import ReadModes
from mpetui.readers.questions import digest, quoted
from mpetui.readers.tables.table import where

_WRAPPED_LENGTH, _MOST_PARAGRAPH_LINES = 60, 20
_DENIED_BEFORE = re.compile(r"\b(?:no|not|without|never|neither|nor)(?: [\w/-]+){0,3} $")
_DENIED_AFTER = re.compile(
    r"s?(?: \w+){0,2}\W+(?:(?:no|none|n/a)\W*$|not (?:support|us|fit|appli))"
)
_LONGEST_QUOTE = 160
ALLOWANCE_DB = 10  # for words that give no number; no tolerance or array adds more
IGNORE = "ignore"
Offers = Mapping[str, tuple[str, Amendment]]  # by key: the words of an answer, and what it changes


class Unassessed(NamedTuple):
    """A power or a gain that the document lists, and how far it is above what was assessed."""

    amount: Amount
    rise_db: float


class Concern(NamedTuple):
    """A question that is asked if it can change the verdict, or in any case if it is `certain`."""

    question: Question
    certain: bool = False
    unassessed: Unassessed | None = None


@dataclass(eq=False)
class Case:
    """A document as it was read, with the modes and conditions that would be stored.

    `given` names the inputs and conditions that the user set, and `corrected` holds the ids of the
    modes that they corrected or dropped. The guard leaves those alone.
    """

    read: ReadModes
    modes: Sequence[Mode]
    conditions: Conditions
    given: Collection[str]
    corrected: Collection[str] = ()
    _said: dict[re.Pattern[str], bool] = field(default_factory=dict, init=False)

    @cached_property
    def assessment(self) -> Assessment:
        return assess(self.modes, self.conditions)

    @cached_property
    def is_our_own(self) -> bool:
        """Whether it is an export of ours, or holds nothing but a table in our own columns."""
        tables, document = self.read.tables, self.read.document
        if any(table.is_export for table in tables):
            return True
        is_bare = len(tables) == 1 and len(document.seen) == len(tables[0].rows) + 1
        return is_bare and all(column.heading in COLUMNS for column in tables[0].columns)

    @cached_property
    def rows(self) -> list[Row]:
        """The rows that a person sees, without those that the user corrected or left out."""
        read = self.read
        left_out = {
            row.position for i in self.corrected if i in read.raws for row in read.raws[i].rows
        }
        if read.options.table is not None:
            chosen = {table.rows[0].position for table in read.tables}
            others = (t for t in read.document.power_tables if t.rows[0].position not in chosen)
            left_out |= {row.position for table in others for row in table.rows}
        return [row for row in read.document.seen if row.position not in left_out]

    @cached_property
    def lines(self) -> list[tuple[Row, str]]:
        """Each row with its text."""
        return [(row, text_of(row)) for row in self.rows]

    @cached_property
    def _paragraph_lines(self) -> list[list[tuple[Row, str]]]:
        """The `lines` in groups, where each line of wrapped text joins the line before it."""
        found: list[list[tuple[Row, str]]] = []
        wraps = False
        for row, text in self.lines:
            is_text = not row.table and len("".join(row.filled[:-1])) < 3  # at most a bullet
            if not (wraps and is_text and len(found[-1]) < _MOST_PARAGRAPH_LINES):
                found.append([])
            found[-1].append((row, text))
            wraps = is_text and len(text) > _WRAPPED_LENGTH and not text.endswith(".")
        return found

    @cached_property
    def paragraphs(self) -> list[tuple[Row, str]]:
        """The first row and the whole text of each paragraph, or of each row of a table."""
        return [(each[0][0], " ".join(text for _, text in each)) for each in self._paragraph_lines]

    @cached_property
    def clauses(self) -> list[tuple[Row, str]]:
        """Each sentence or clause of the `paragraphs`, with its paragraph's first row."""
        return [(row, each) for row, text in self.paragraphs for each in clauses_of(text)]

    def says(self, wording: re.Pattern[str]) -> bool:
        """Whether any of the `clauses` has a wording."""
        if wording not in self._said:
            self._said[wording] = any(wording.search(clause) for _, clause in self.clauses)
        return self._said[wording]

    @cached_property
    def _paragraph_by_row(self) -> dict[int, str]:
        pairs = zip(self._paragraph_lines, self.paragraphs, strict=True)
        return {id(row): text for lines, (_, text) in pairs for row, _ in lines}

    def paragraph_of(self, row: Row) -> str:
        return self._paragraph_by_row[id(row)]

    def sentences_with(self, amount: Amount) -> tuple[str, ...]:
        """The sentences of an amount's paragraph that hold its digits, or else all of them."""
        return _sentences_with(self.paragraph_of(amount.row), amount.digits)

    @cached_property
    def amounts(self) -> list[Amount]:
        every = amounts(self.rows, bool(self.read.document.delimiter))
        return [amount for amount in every if amount.kind is not Kind.OTHER]

    @cached_property
    def _modes_by_line(self) -> Mapping[tuple[str, int], list[Mode]]:
        found = defaultdict(list)
        for mode in self.modes:
            for row in self.read.raws[mode.id].rows if mode.id in self.read.raws else ():
                found[row.position].append(mode)
        return found

    def modes_on(self, row: Row) -> list[Mode]:
        """The modes that were read from a row."""
        return self._modes_by_line.get(row.position, [])

    @cached_property
    def _by_radio(self) -> Mapping[str, list[Mode]]:
        found = defaultdict(list)
        for mode in self.modes:
            for radio in radios_in(f"{mode.radio} {mode.mode}") or ("",):
                found[radio].append(mode)
        return found

    def modes_named(self, text: str) -> list[Mode]:
        """The modes that some words may be about: of the radios that they name, or else all."""
        if not (radios := radios_in(text)):
            return list(self.modes)
        return [mode for radio in (*radios, "") for mode in self._by_radio.get(radio, ())]

    def modes_about(self, row: Row, clause: str) -> list[Mode]:
        """The modes that a clause may be about: its row's, or those of the radios it names."""
        return self.modes_on(row) or self.modes_named(clause) or list(self.modes)

    @cached_property
    def _settled(self) -> str:
        """The words of the reader's questions, and the headings that are mapped or asked about."""
        read = self.read
        ids = {question.id for question in read.questions} | read.answers.keys()
        # The reader only asks whether to take a loss off, and it may have to be added back.
        doubts = [d for id_, d in read.doubts.items() if id_ in ids and not id_.startswith("loss-")]
        texts = [text for doubt in doubts for text in (doubt.text, *doubt.answers.values())]
        mapped = (c for table in read.tables for c in table.columns if c.meaning.mapped)
        wrong = (check.column for check in read.checks if not check.fits and check.excess_db > 0)
        headings = {f'"{column.heading}"' for column in (*mapped, *wrong)}
        return fold(" | ".join(["", *texts, *headings, ""]))

    def is_asked(self, subject: str) -> bool:
        """Whether one of the reader's questions, open or answered, has `subject` in its id."""
        read = self.read
        return any(subject in id_ for id_ in (*read.others, *read.answers.keys() & read.doubts))

    def is_settled(self, amount: Amount) -> bool:
        """Whether the user is asked about an amount elsewhere, or has said what it is."""
        return self.mentions(amount.heading) or f"| {amount.text} |" in self._settled

    @cached_property
    def _recomputed(self) -> set[tuple[tuple[str, int], str, str]]:
        fitting = (check for check in self.read.checks if check.agrees)
        return {(c.row.position, c.printed.digits, c.printed.unit.lower()) for c in fitting}

    def is_recomputed(self, amount: Amount) -> bool:
        """Whether an amount is a printed result that the inputs of its row give."""
        return (amount.row.position, amount.digits, amount.unit) in self._recomputed

    def mentions(self, heading: str) -> bool:
        """Whether the user is asked about a column elsewhere, or has said what it is."""
        return bool(heading) and f'"{fold(heading)}"' in self._settled

    def is_decided_by(self, concern: Concern) -> bool:
        """Whether a concern is answered already, or could change the verdict by itself."""
        question = concern.question
        return question.id in self.read.answers or weighed(question, self.assessment).taken is None

    def concern(
        self, id_: str, row: Row, text: str, offers: Offers, kept: str, key: str = IGNORE
    ) -> Concern:
        """A concern whose first answer, in the words `kept`, leaves the modes as they were read.

        `offers` are the other answers. If there are none, nothing bounds the harm, so no answer is
        taken as safe.
        """
        answers = [Answer(key, kept, Amendment())]
        answers += [
            Answer(other, clean(words), change) for other, (words, change) in offers.items()
        ]
        place = (
            where(self.read.name, row) if row.line else f"{Path(self.read.name).name}, {row.part}"
        )
        template = self.read.tables[0].template if self.read.tables else ""
        taken = key if offers else None
        return Concern(Question(id_, clean(place), clean(text), tuple(answers), taken, template))

    def credit(self, id_: str, row: Row, credit: str, words: str, undo: Amendment) -> Concern:
        """The concern that states a `credit`, quotes a row, and offers `undo` in some `words`."""
        text = f"{credit} Is that right? {quote(row)}"
        # The answer is remembered by its id, and must not serve another device with these headings.
        id_ += f"-{digest(text + str([mode.cells() for mode in self.modes[:100]]))}"
        return self.concern(id_, row, text, {"use": (words, undo)}, "it is right as it was read")

    def remarks(
        self,
        found: Iterable[tuple[Row, str, Offers | None]],
        lead: str = "This bears on exposure, and was not applied",
    ) -> Iterator[Concern]:
        """A concern for each of some clauses, given with its row and its offers, if it has any.

        Those with answers in the same words make one concern, which quotes the first.
        """
        groups = defaultdict(list)
        for row, clause, offers in found:
            if offers is not None:
                groups[offers["use"][0] if offers else ""].append((row, clause, offers))
        for words, group in groups.items():
            row, clause, _ = group[0]
            is_one_line = (
                self.paragraph_of(row) == text_of(row) and len(text_of(row)) < _LONGEST_QUOTE
            )
            text = quote(row) if is_one_line else quoted(clause, _LONGEST_QUOTE)
            text += f" and {len(group) - 1:,} more like it" if group[1:] else ""
            changes = (offers["use"][1].edits for _, _, offers in group if offers)
            edits = {id_: cells for change in changes for id_, cells in change.items()}
            concern = self.concern(
                f"words-{digest(' '.join([words, *(each for _, each, _ in group)]))}",
                row,
                f"{lead}: {text}",
                {"use": (words, Amendment(edits))} if words else {},
                "the modes allow for it",
            )
            yield concern._replace(certain="comments" in row.part)


@lru_cache(maxsize=256)
def _sentences_with(paragraph: str, digits: str) -> tuple[str, ...]:
    sentences, number = clauses_of(paragraph), rf"(?<![\w.]){re.escape(digits)}(?!\.?\d)"
    return tuple([each for each in sentences if re.search(number, each)] or sentences)


def affirmed(pattern: re.Pattern[str], clause: str) -> re.Match[str] | None:
    """The first match in a clause that the words next to it do not deny."""
    for found in pattern.finditer(clause):
        is_denied = _DENIED_BEFORE.search(clause, 0, found.start())
        if not (is_denied or _DENIED_AFTER.match(clause, found.end())):
            return found
    return None


def quote(row: Row, around: str = "") -> str:
    """A row's words in quotes. Of a long one, those that lead up to `around` are taken."""
    text = without_markup(" ".join(row.filled))
    at = re.search(rf"(?<![\d.]){re.escape(around)}(?!\d)", text) if around else None
    if at and at.end() > _LONGEST_QUOTE - 20:
        text = "…" + text[at.start() - 100 :].partition(" ")[2]
    return quoted(text, _LONGEST_QUOTE)


def raised(modes: Iterable[Mode], rise_db: float) -> Amendment:
    """An amendment that raises the power of some modes."""
    return Amendment({mode.id: {"power": f"+={rounded_up(rise_db)} dB"} for mode in modes})
