"""The prepared data in binary, so that no job parses the tables of values again."""

import pickle
from dataclasses import replace
from pathlib import Path

from tempoclust.io.writers import replacing
from tempoclust.preprocessing.core import Preparation
from tempoclust.timecourse import TimeCourse


def store_preparation(prepared: Preparation, path: str | Path) -> None:
    """Write the file. Only jobs of the same code read it: an edit to that code makes it again."""
    stored = replace(
        prepared, corrected=_as_stored(prepared.normalised), as_read=prepared.as_read.take(slice(0))
    )
    with replacing(path) as scratch:
        scratch.write_bytes(pickle.dumps(stored, pickle.HIGHEST_PROTOCOL))


def load_preparation(path: str | Path) -> Preparation:
    """Return what `store_preparation` wrote."""
    return pickle.loads(Path(path).read_bytes())


def _as_stored(data: TimeCourse) -> TimeCourse:
    """As normalised.tsv and samples.tsv give it back, where every sample has a replicate label."""
    stored = data.take()
    stored.replicates_given = True
    return stored
