"""What a document says of itself and its device: identifiers, rules, and who is exposed."""

import re
from collections.abc import Iterable, Iterator

from mpetui.calculator.inputs.number_text import clean, fold
from mpetui.readers.formats.sheet import is_nothing
from mpetui.readers.headings import vocabulary
from mpetui.readers.headings.meaning import meaning
from mpetui.readers.headings.roles import SESSION_ROLES, Role
from mpetui.readers.headings.translation import in_english
from mpetui.readers.notes.sentences import Sentence

_NOT_OF_A_MODULE = r"^(?!.*\b(?i:module|refer|contains)\b).*?\b"
_DETAILS = {
    "fcc_id": _NOT_OF_A_MODULE + r"(?i:FCC ID)\b\W*([A-Z0-9]{3}[A-Z0-9-][\w-]{1,15})(?![\w-])",
    "ic_number": _NOT_OF_A_MODULE
    + r"(?:IC|ISED)(?: ID| No| [Nn]umber)?\W*(\d{3,5}[A-Z]?-[A-Z0-9]{1,11})\b",
    "model": r"(?i)^(?:test |EUT )?model(?: ?/ ?type)?(?: name| number| no| reference)?"
    r"\W*: *(.{1,60})$",
    "applicant": r"(?i)^applicant(?:'s)?(?: name)?\W*: *(.{2,80})$",
    "manufacturer": r"(?i)^manufacturer(?: name)?\W*: *(.{2,80})$",
}
_RULE_SETS = {
    "fcc-2021": r"1\.1310|1\.1307|2\.1091|oet bulletin",
    "fcc-2015": r"447498",
    "ised-2015": r"rss.?102(?!,? issue [1-4])|safety code 6",
    "ised-2009": r"rss.?102(?!,? issue [5-9])|safety code 6(?! \(?2015)",
    "eu-1999": r"62311|62479|5066[345]|50385|1999/519|2013/35",
    "icnirp-2020": r"icnirp",
}
_CITES = re.compile(r"\bCFR\b|\bFCC (?:Part|§)|\bRSS-\d|\bEN \d")  # as "Standard:" often does
_ENVIRONMENT_TITLE = re.compile(
    r"(?:(?:general|population|public|occupational|(?:un)?controlled|exposure|environment)\W*+){2,}"
)


def device_details(sentences: Iterable[Sentence]) -> dict[str, str]:
    """The device's identifiers, model and makers, by name.

    Of several mentions the last holds, because a cover page's layout is the easiest to misread.
    """
    return {
        name: clean(found[1])
        for sentence in sentences
        for name, pattern in _DETAILS.items()
        if (found := re.search(pattern, sentence.written)) and not is_nothing(found[1])
    }


def named_rules(text: str) -> list[str]:
    """The built-in rule sets that a lower-case text cites."""
    return [name for name, pattern in _RULE_SETS.items() if re.search(pattern, text)]


def is_about_portable_device(text: str, headings: str) -> bool:
    """Whether the text or headings suggest use near the body, and no heading the far field."""
    return bool(vocabulary.PORTABLE.search(f"{text} {headings}")) and not vocabulary.MOBILE.search(
        headings
    )


def environment_in(text: str) -> str:
    """The environment that some words name; empty if they name neither, or both."""
    text = in_english(fold(text))
    general, occupational = (
        bool(vocabulary.GENERAL.search(text)),
        bool(vocabulary.OCCUPATIONAL.search(text)),
    )
    return "" if general == occupational else "general" if general else "occupational"


def settings(sentences: Iterable[Sentence]) -> Iterator[tuple[Role, str]]:
    """The role and value of each `name: value` for a radio, a mode, a condition or a session."""
    for sentence in sentences:
        if _ENVIRONMENT_TITLE.fullmatch(sentence.text) and environment_in(sentence.text):
            yield Role.ENVIRONMENT, environment_in(sentence.text)
        for part in sentence.written.split(";"):
            label, _, value = (text.strip() for text in part.partition(":"))
            named = meaning(label)
            if not value or len(named.words) > 3:
                continue
            if named.role is Role.ENVIRONMENT or named.words & vocabulary.CATEGORY:
                if environment := environment_in(value):
                    yield Role.ENVIRONMENT, environment
            elif named.role is Role.REFLECTION and fold(value) in ("none", "ground", "full"):
                yield Role.REFLECTION, fold(value)
            elif named.role is Role.MODE and _CITES.search(value):
                continue
            elif named.role in (*SESSION_ROLES, Role.RADIO, Role.MODE):
                yield named.role, clean(value)
