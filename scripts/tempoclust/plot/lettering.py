"""Measure, cut and wrap text without drawing it, so that a layout can be planned."""

from functools import cache

from matplotlib.font_manager import findfont, get_font
from matplotlib.ft2font import FT2Font

BOLD = 1.16  # How much wider bold letters are, at most.
_MEASURED_AT = 100


def text_width(text: str, size: float) -> float:
    """Return the width in inches of text in the figures' font, at a size in points."""
    return sum(map(_advance, text)) * size / 72


def clipped(text: str, inches: float, size: float) -> str:
    """Return the text, cut short with an ellipsis if it is wider than this."""
    if text_width(text, size) <= inches:
        return text
    room, kept = inches - text_width("…", size), 0
    while (room := room - text_width(text[kept], size)) > 0:
        kept += 1
    return text[:kept].rstrip(" ,;") + "…"


def wrapped(text: str, inches: float, size: float, most_lines: int) -> list[str]:
    """Return at most this many lines of the text. The last is cut short if need be."""
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        full = lines and text_width(f"{lines[-1]} {word}", size) > inches
        if not lines or (full and len(lines) < most_lines):
            lines.append(word)
        else:
            lines[-1] += f" {word}"
    return [clipped(line, inches, size) for line in lines[:most_lines]]


@cache
def _advance(character: str) -> float:
    font = _font()
    if not font.get_char_index(ord(character)):
        return 1.0
    font.set_size(_MEASURED_AT, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / _MEASURED_AT


@cache
def _font() -> FT2Font:
    return get_font(findfont("DejaVu Sans"))
