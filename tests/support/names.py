"""The design that a table's headings spell, without help from its values."""

from tempoclust.errors import InputError
from tempoclust.io.guess.from_names import read_names
from tempoclust.io.guess.likeness import Likeness


def design_from_names(names, source):
    reading = read_names(names, Likeness())
    if reading.doubt:
        raise InputError(f"{source}: {reading.doubt}")
    return reading.design
