"""Join the files' values by id, and settle repeated ids."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.errors import InputError
from tempoclust.io.limits import LONGEST_NAME, check_shape
from tempoclust.io.tables.labels import Sample, numbered
from tempoclust.io.tables.table import Table
from tempoclust.io.text.numbers import read_numbers
from tempoclust.notes import Note
from tempoclust.phrases import counted, listing

NO_ID = "(no id)"
MOST_ANNOTATIONS = 20

_DATE = re.compile(r"\d\d?-(Mar|Sep|Oct|Dec|Feb|Apr|Nov)(-\d\d)?|\d{4}-\d\d-\d\d")


class Joined(NamedTuple):
    """The values and text columns of all files, with a row for each gene."""

    genes: list[str]
    values: Floats
    annotations: dict[str, list[str]]
    notes: list[Note]


def join(samples: Sequence[Sample], texts: Sequence[Sample], source: str) -> Joined:
    """Return the samples' values, matched by id.

    `texts` are the columns to carry along. Notes on one file go to its table.
    """
    positions = defaultdict(list)
    for position, sample in enumerate(samples):
        positions[sample.table].append(position)
    ids, rows = _match_ids(list(positions), len(samples), source)
    values = np.full((len(ids), len(samples)), np.nan)
    for table, columns in positions.items():
        indices = [samples[position].column.index for position in columns]
        numbers, notes = read_numbers(table.cells, indices, table.place, table.separator)
        numbers *= [samples[position].column.sign for position in columns]
        values[rows[table][:, None], columns] = numbers
        table.notes += notes
        if lacking := len(ids) - len(table.ids):
            note = f"Genes that only other files have ({lacking:,}) get missing values."
            table.notes.append(Note("missing-genes", note))

    annotations: dict[str, list[str]] = {}
    for text in sorted(texts, key=lambda text: text.table.label):
        has_room = text.heading in annotations or len(annotations) < MOST_ANNOTATIONS
        if text.table in rows and has_room:
            cells = annotations.setdefault(text.heading, [""] * len(ids))
            written = text.table.texts(text.column)
            for row, cell in zip(rows[text.table].tolist(), written, strict=True):
                cells[row] = cells[row] or cell[: 10 * LONGEST_NAME]
    by_name = sorted(range(len(samples)), key=lambda position: samples[position].name)
    genes, notes = _name_repeats(ids, values, by_name)
    if dates := [gene for gene in ids if _DATE.fullmatch(gene)]:
        note = "A spreadsheet may have made dates of these ids, which stay so"
        notes.append(Note("date-ids", f"{note}: {listing(dates, 3)}."))
    return Joined(genes, values, annotations, notes)


def _match_ids(
    tables: list[Table], n_samples: int, source: str
) -> tuple[list[str], dict[Table, Integers]]:
    ids, transcripts = list(tables[0].ids), tables[0].of_transcripts
    if all(table.ids == ids for table in tables):
        check_shape(source, len(ids), n_samples, transcripts)
        return ids, dict.fromkeys(tables, np.arange(len(ids)))
    ids, rows, first_row = [], {}, dict[str, int]()
    files = Counter(gene for table in tables for gene in set(table.ids))
    for table in tables:
        counts, table_rows = Counter(table.ids), []
        if all(files[gene] == 1 for gene in counts):
            other = tables[1] if table is tables[0] else tables[0]
            raise InputError(
                f"{table.source}: none of its ids ({listing(table.ids[:2])}) is in another file "
                f"({listing(other.ids[:2])}). Use the same kind of id in all files."
            )
        for gene in table.ids:
            if gene.strip() and counts[gene] > 1 and files[gene] > 1:
                raise InputError(
                    f"{table.source}: the id {gene!r} is on several rows, so it cannot be matched "
                    "with the other files, whose rows differ. Give each row an id of its own."
                )
            if gene not in first_row or counts[gene] > 1 or not gene.strip():
                first_row[gene] = len(ids)
                ids.append(gene)
            table_rows.append(first_row[gene])
        rows[table] = np.array(table_rows, dtype=np.intp)
        check_shape(source, len(ids), n_samples, transcripts)
    return ids, rows


def _name_repeats(
    ids: list[str], values: Floats, by_name: list[int]
) -> tuple[list[str], list[Note]]:
    """Rows stay apart. Their values decide their names, so that their order does not."""
    genes = [gene if gene.strip() else NO_ID for gene in ids]
    counts, rows, notes = Counter(genes), defaultdict(list), []
    for row, gene in enumerate(genes):
        if counts[gene] > 1:
            rows[gene].append(row)

    def rank(row: int) -> tuple[float, bytes]:
        profile = values[row, by_name]
        observed = np.sort(profile[~np.isnan(profile)])
        return -observed.mean() if len(observed) else np.inf, profile.tobytes()

    for gene, repeats in rows.items():
        free = (name for name in numbered(gene) if name == gene or name not in counts)
        for row, name in zip(sorted(repeats, key=rank), free, strict=False):
            genes[row] = name
    if repeated := sorted(rows.keys() - {NO_ID}):
        note = (
            f"Ids that are on several rows: {listing(repeated, 3)}. Each row is kept; the one with "
            "the highest mean has the id, and the others add #2, #3 and so on."
        )
        notes.append(Note("repeated-ids", note))
    if counts[NO_ID]:
        note = f"{counted(counts[NO_ID], 'row')} without an id got the name {NO_ID!r}."
        notes.append(Note("no-id", note))
    return genes, notes
