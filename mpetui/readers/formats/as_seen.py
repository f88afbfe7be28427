"""Text as a person sees it: raised and struck runs, check boxes, and the signs of symbol fonts."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from itertools import groupby

UNTICKED, TICKED = "☐", "☒"
_SYMBOL = dict(zip("-+±m´£³p°~<>=* ", "-+±µ×≤≥π°~<>=* ", strict=True))
_WINGDINGS = dict.fromkeys("opq¨", UNTICKED) | dict.fromkeys("xýþ", TICKED)
_BOXES_IN_ANY_FONT = "o¨xýþ"  # a report has no use for the Symbol font's signs at these codes
_UNTICKED_CHOICE = re.compile(r"(?:[☐□]|\[ \]|\( \))(?:(?![☒☑■]|[\[(][xX✓][\])]).)*")


class Look(Enum):
    """How a run of text is set. `SHIFTED` is off the line, as a subscript is."""

    PLAIN = auto()
    RAISED = auto()
    SHIFTED = auto()
    DROPPED = auto()  # struck or hidden


Run = tuple[str, Look]


def as_seen(runs: Iterable[Run]) -> str:
    """The visible text of some runs. Raised text gets a ^, so a footnote's mark joins no number."""
    parts: list[str] = []
    after_mark = False
    shown = (run for run in runs if run[0] and run[1] is not Look.DROPPED)
    for look, group in groupby(shown, key=lambda run: run[1]):
        text = "".join(run[0] for run in group)
        after_digit = bool(parts) and parts[-1][-1].isdigit()
        is_mark = look is Look.RAISED or (look is Look.SHIFTED and after_digit)
        if is_mark and text.strip():
            text = "^" + text.lstrip()
        elif after_mark and re.match(r"[.,]?\d", text):
            text = " " + text
        parts.append(text)
        after_mark = is_mark and not text[-1].isspace()
    return "".join(parts).strip()


def without_unticked(text: str) -> str:
    """The text without each empty check box and the choice that follows it.

    >>> without_unticked("☐ Portable ☒ Mobile"), without_unticked("[x] Fixed [ ] Worn")
    ('☒ Mobile', '[x] Fixed ')
    """
    return _UNTICKED_CHOICE.sub("", text)


def as_shown(text: str, font: str = "") -> str:
    """Text as a person sees it. Word and PDF also keep these signs in a private range of Unicode.

    >>> as_shown("\\uf0b1 1 dB"), as_shown("£ 20", "Symbol"), as_shown("¨", "Wingdings")
    ('± 1 dB', '≤ 20', '☐')
    """

    def shown(sign: str) -> str:
        is_private = "\uf020" <= sign <= "\uf0ff"
        code = chr(ord(sign) & 0xFF) if is_private else sign
        if font.startswith("Wingdings") or (is_private and code in _BOXES_IN_ANY_FONT):
            return _WINGDINGS.get(code, sign if is_private or sign.isspace() else "?")
        return _SYMBOL.get(code, code) if is_private or font == "Symbol" else sign

    return text if text.isascii() and not font else "".join(map(shown, text))
