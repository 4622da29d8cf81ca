"""Simulated data, with the truth."""

from typing import NamedTuple

from tempoclust.arrays import Integers
from tempoclust.timecourse import TimeCourse


class Planted(NamedTuple):
    data: TimeCourse
    labels: Integers  # -1 for a gene that belongs to no cluster.
