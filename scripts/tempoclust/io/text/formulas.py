"""Keep a spreadsheet from running text as a formula, in a way that can be undone."""

import re

# Text that already has apostrophes before such a sign gets one more, so undoing is exact.
_FORMULA = re.compile(r"'*\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
_SIGNED_NUMBER = re.compile(r"[-+]\d+(\.\d+)?", re.A)
_ANY_FORMULA = re.compile(f"\0{_FORMULA.pattern}")


def guarded(text: str) -> str:
    """Return the text with an apostrophe in front if it could be run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def may_hold_formula(joined: str) -> bool:
    """Return whether any of some texts, joined by null characters, may need `guarded`."""
    return bool(_ANY_FORMULA.search(f"\0{joined}"))


def unguarded(text: str) -> str:
    """Return the text without the apostrophe that `guarded` added."""
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text
