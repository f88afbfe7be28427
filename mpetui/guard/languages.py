"""A concern about remarks in another language, whose numbers and units may have gone unseen."""

import re
from collections.abc import Iterator

from mpetui.guard.case import ALLOWANCE_DB, Case, Concern, raised

_ENGLISH = re.compile(
    r"\b(?:the|and|with|for|at|are|by|from|on|to|of|is|not|or|this|was|be|has|all|only|per|an|as)\b"
    r"|\b(?:you|if|it|we|\w{3,}(?:ed|ing))\b"
)
_OTHER_LETTER = re.compile(r"[^\W\d\x00-\u03ff]")  # Unicode has Latin and Greek before these
_RUN_OF_WORDS = re.compile(r"(?:\b[^\W\d]++[,;:]? ){7}")
_FEWEST_LETTERS = 8


def concerns(case: Case) -> Iterator[Concern]:
    """One concern for all the sentences that are not in English."""
    foreign = [(row, text) for row, text in case.paragraphs if _is_foreign(text)]
    if foreign:
        offer = {"use": (f"allow {ALLOWANCE_DB} dB more", raised(case.modes, ALLOWANCE_DB))}
        found = ((row, text, offer) for row, text in foreign)
        yield from case.remarks(found, "This is not in English, and may bear on exposure")


def _is_foreign(text: str) -> bool:
    """Whether a paragraph ends a sentence, and is in another script or has no English word.

    >>> _is_foreign("el equipo entrega dos vatios a la antena principal.")
    True
    """
    if not text.endswith((".", "。")):
        return False
    is_other_script = len(_OTHER_LETTER.findall(text)) >= _FEWEST_LETTERS
    return is_other_script or bool(_RUN_OF_WORDS.search(text) and not _ENGLISH.search(text))
