"""The guard against false passes: one check after the reading, with heuristics of its own.

It takes all that a person sees in a document, and the modes as they were read. Each thing that
could raise the exposure becomes a `Concern`, with the amendment that would allow for it. The
calculator then decides which of them matter. `sessions` does the like for a file of readings.
"""

from collections.abc import Iterator

from mpetui.guard import at_once, counts, credits, languages, leftovers, sources, unused, wording
from mpetui.guard.candidates import Candidates
from mpetui.guard.case import Case, Concern


def concerns(case: Case) -> Iterator[Concern]:
    """The concerns that could raise the exposure of the modes, whether or not they matter."""
    yield from leftovers.concerns(case)
    if case.modes and not case.is_our_own:
        candidates = Candidates(case)
        yield from unused.concerns(candidates)
        yield from sources.concerns(candidates)
        yield from wording.concerns(case)
        yield from counts.concerns(case)
        yield from languages.concerns(case)
        yield from credits.concerns(case)
        yield from at_once.concerns(case)
