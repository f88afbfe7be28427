"""Trying the ways in which a table could be meant, and taking the one that it proves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from mpetui.calculator.compliance.conditions import Conditions
from mpetui.history.questions import Question
from mpetui.readers.formats.limits import Progress
from mpetui.readers.options import ReadOptions
from mpetui.readers.proof.trial import Trial, trial
from mpetui.readers.questions import Default, Doubt
from mpetui.readers.tables.surroundings import Surroundings
from mpetui.readers.tables.table import SAMPLED_ROWS

_MOST_NEIGHBOURS = 80
_MOST_STEPS = 12

Answers = Mapping[str, str]


@dataclass(frozen=True)
class Settled:
    """A table's best trial, and what is still in doubt.

    `cautious` holds the first answer of each doubt, by its id, where the trial took another one
    that printed results can suggest but not prove.
    """

    trial: Trial
    questions: list[Question]
    cautious: dict[str, str]


def all_settled(
    tables: list[Surroundings], options: ReadOptions, conditions: Conditions, progress: Progress
) -> list[Settled]:
    """The best reading of each table, with the questions that remain.

    One table's results may leave out a step, such as the gain. If those of a table with the same
    headings include it, that is the lab's mistake, and the first is read again with the step.
    """
    every = [_settled(around, options, conditions, progress) for around in tables]
    for index, around in enumerate(tables):
        alike = (t for t in every if t.trial.attempt.table.template == around.table.template)
        proven = [t.cautious for t in alike if t.trial.explained]
        mistakes = {
            i: key for i, key in every[index].cautious.items() if any(i not in c for c in proven)
        }
        if mistakes:
            answered = replace(options, answers={**options.answers, **mistakes})
            every[index] = _settled(around, answered, conditions, progress)
    return every


def _settled(
    around: Surroundings, options: ReadOptions, conditions: Conditions, progress: Progress
) -> Settled:
    """The best reading of one table. It is found on the first rows, and then applied to all."""
    search = _Search(around, options, conditions)
    best = search.best()
    whole = best
    if len(around.table.rows) > SAMPLED_ROWS:
        whole = trial(around, options, conditions, best.attempt.inquiry.chosen, None, progress)
    inquiry, log = whole.attempt.inquiry, whole.attempt.log
    questions, cautious = [], {}
    for doubt in inquiry.doubts.values():
        taken = inquiry.answer_to(doubt)
        if options.answers.get(doubt.id) == taken:
            continue
        is_unprovable = taken in doubt.unprovable
        if is_unprovable and taken != doubt.first:
            cautious[doubt.id] = doubt.first
        if is_unprovable or search.is_open(doubt, best, whole is best):
            questions.append(doubt.question(taken, around.table.template))
        elif taken != doubt.first or (doubt.default is not Default.PLAIN and best.explained):
            log.notes.append(f"{doubt.text} The printed results say: {doubt.answers[taken]}.")
    return Settled(whole, questions, cautious)


class _Search:
    """A hill climb over the answers to a table's doubts, changing one or two at a time.

    It starts from each doubt's first answer, and reads only the first rows.
    """

    def __init__(self, around: Surroundings, options: ReadOptions, conditions: Conditions) -> None:
        self._around, self._options, self._conditions = around, options, conditions
        self._tried: dict[frozenset[tuple[str, str]], Trial] = {}

    def _trial(self, chosen: Answers) -> Trial:
        key = frozenset(chosen.items())
        if key not in self._tried:
            arguments = (self._around, self._options, self._conditions, chosen, SAMPLED_ROWS)
            self._tried[key] = trial(*arguments)
        return self._tried[key]

    def _changing(self, doubt: Doubt, start: Trial) -> list[Trial]:
        """The trials that differ from `start` in the answer to one doubt.

        Those with more problems are left out, and so are those with fewer that explain no result.
        """
        inquiry = start.attempt.inquiry
        others = (key for key in doubt.answers if key != inquiry.answer_to(doubt))
        found = (self._trial({**inquiry.chosen, doubt.id: key}) for key in others)
        problems = len(start.attempt.log.problems)
        return [
            each
            for each in found
            if (left := len(each.attempt.log.problems)) == problems
            or (left < problems and each.explained)
        ]

    def _neighbours(self, start: Trial) -> Iterator[Trial]:
        """The trials that differ from `start` in one answer that the user has not given."""
        for doubt in start.attempt.inquiry.doubts.values():
            answered = self._options.answers.get(doubt.id) in doubt.answers
            # With no printed results, only the doubts that go by highest exposure are varied.
            movable = start.plan.printed or start.checks or _goes_by_exposure(doubt)
            if movable and not answered:
                yield from self._changing(doubt, start)

    def best(self) -> Trial:
        best = self._trial(self._options.answers)
        for _ in range(_MOST_STEPS):
            near = list(islice(self._neighbours(best), _MOST_NEIGHBOURS))
            better = max([best, *near], key=_merit)
            if better is best and not all(check.fits for check in best.checks):
                further = (two for one in near for two in self._neighbours(one))
                better = max([best, *islice(further, _MOST_NEIGHBOURS)], key=_merit)
            if better is best:
                break
            best = better
        return best

    def is_open(self, doubt: Doubt, best: Trial, is_whole: bool) -> bool:
        """Whether a doubt is still a guess that matters. `is_whole` says `best` read every row."""
        taken = best.attempt.inquiry.answer_to(doubt)
        if doubt.default in (Default.PLAIN, Default.AT_LEAST) and taken == doubt.first:
            return False
        if doubt.id not in best.attempt.inquiry.doubts or len(doubt.answers) == 1:
            return not best.explained
        rivals = [each for each in self._changing(doubt, best) if each.outcome != best.outcome]
        if doubt.default is Default.OPEN:
            return not best.explained
        if not rivals:
            return not is_whole and not best.explained
        return any(each.proof >= best.proof for each in rivals)


def _goes_by_exposure(doubt: Doubt) -> bool:
    return doubt.default in (Default.HIGHEST, Default.AT_LEAST)


def _merit(candidate: Trial) -> tuple[int, int, int, int, int]:
    """A trial's sort key: fewest problems, most proof, most usual answers, then most exposure."""
    inquiry = candidate.attempt.inquiry
    unusual = sum(
        inquiry.answer_to(doubt) != doubt.first
        for doubt in inquiry.doubts.values()
        if not _goes_by_exposure(doubt)
    )
    loads = candidate.loads or [0]
    return (
        -len(candidate.attempt.log.problems),
        candidate.proof,
        -unusual,
        max(loads),
        sum(loads) // len(loads),
    )
