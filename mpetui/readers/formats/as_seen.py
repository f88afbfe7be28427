"""Check boxes, and the signs that the Symbol and Wingdings fonts keep in place of letters."""

import re

UNTICKED, TICKED = "☐", "☒"
_SYMBOL = dict(zip("-+±m´£³p°~<>=* ", "-+±µ×≤≥π°~<>=* ", strict=True))
_WINGDINGS = dict.fromkeys("opq¨", UNTICKED) | dict.fromkeys("xýþ", TICKED)
_BOXES_IN_ANY_FONT = "o¨xýþ"  # a report has no use for the Symbol font's signs at these codes
_UNTICKED_CHOICE = re.compile(r"(?:[☐□]|\[ \]|\( \))(?:(?![☒☑■]|[\[(][xX✓][\])]).)*")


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
