"""The design that a table's headings spell, without help from its values."""

from tempoclust.io.guess.from_names import read_names
from tempoclust.io.guess.likeness import Likeness
from tempoclust.io.sheet.model import UnclearDesignError


def design_from_names(names, source):
    reading = read_names(names, Likeness())
    if reading.doubt:
        raise UnclearDesignError(f"{source}: {reading.doubt}", {})
    return reading.design
