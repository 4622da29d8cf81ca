"""The records of the releases, in tests/release/."""

import json
import tarfile
from pathlib import Path

from support.interface import files

RECORDS = sorted((Path(__file__).parents[1] / "release").glob("format*"))
_RUN = "run table.tsv --samples sheet.tsv --annotations sets.tsv -o out --methods consensus"
# By case, the archive and the command that made its result folder.
CASES = {
    "small": ("folder.tar.xz", f"{_RUN},kmeans"),
    "two_factors": ("two_factors.tar.xz", f"{_RUN} --shared-start"),
    "period": ("period.tar.xz", f"{_RUN} --period 24h"),
}
STORED = [(one, case) for one in RECORDS for case in CASES if (one / CASES[case][0]).exists()]


def promised(part):
    """That part of each record which has it."""
    records = [json.loads((folder / "interface.json").read_text()) for folder in RECORDS]
    found = [record[part] for record in records if part in record]
    assert found, part
    return found


def unpack(record, case, folder):
    """Return the result folder of a case, with its input beside it."""
    with tarfile.open(record / CASES[case][0]) as archive:
        archive.extractall(folder, filter="data")
    return folder / "out"


def broken_files(folder, part):
    """Released files that are gone, or whose columns no longer lead in their order."""
    now, broken = files(folder), {}
    for name, entries in (pair for release in promised(part) for pair in release.items()):
        if name not in now:
            broken[name] = "gone"
        elif name.endswith(".tsv") and now[name][: len(entries)] != entries:
            broken[name] = now[name]
        elif missing := set(entries) - set(now[name]):
            broken[name] = missing
    return broken
