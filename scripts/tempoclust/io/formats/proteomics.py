"""Tables of proteins or peptides from MaxQuant, DIA-NN, Spectronaut and their like."""

import re

import numpy as np

from tempoclust.errors import InputError
from tempoclust.io.headings import find_heading
from tempoclust.io.limits import LONGEST_NAME
from tempoclust.io.tables import vocabulary
from tempoclust.io.tables.grid import Grid
from tempoclust.io.tables.table import Table, choose_ids, genes_in_rows
from tempoclust.io.text.numbers import as_texts
from tempoclust.notes import Note

# The finest first: a table of precursors also names their proteins.
_IDS = (
    "precursorid egprecursorid pepstrippedsequence proteinids majorityproteinids proteingroup "
    "pgproteingroups pgproteinaccessions"
)
_FLAGS = "reverse potentialcontaminant contaminant onlyidentifiedbysite decoy egisdecoy pgisdecoy"
_NOT_REAL = re.compile(r"(?:REV_|CON__|Cont_|contam_|cRAP-|DECOY_|rev_)")
_FRAGPIPE = ["protein", "proteinid"]
_DIA_NN = ("proteingroup", "precursorid")
_DIA_NN_COUNTS = "nsequences nproteotypicsequences proteotypic precursorcharge"
_MEASURE = re.compile(r"intensity|ibaq|ratio [hm]|quantity", re.I)


def protein_table(grid: Grid, id_column: str | None) -> Table | None:
    """Return the table without decoys and contaminants, if it is such a program's wide one."""
    keys = [vocabulary.key(name) for name in grid.header[:3000]]
    ids = next((keys.index(key) for key in _IDS.split() if key in keys), None)
    has_flags = not set(_FLAGS.split()).isdisjoint(keys) or keys[:2] == _FRAGPIPE
    is_flagged = has_flags and any(map(_MEASURE.search, grid.header))
    is_long = any(
        vocabulary.names_samples(name) or key == "time"
        for name, key in zip(grid.header, keys, strict=False)
    )
    if (ids is None and not is_flagged) or is_long or not grid.headed:
        return None
    leave_out_decoys(grid)
    if (asked := find_heading(id_column, grid.header)) is not None:
        ids = grid.header.index(asked)
    elif ids is None and "sequence" in keys:
        ids = keys.index("sequence")
    elif ids is None:
        ids = choose_ids(grid, [grid.content(n) for n in range(len(grid.header))])
    shorten_groups(grid, ids)
    table = genes_in_rows(grid, ids)
    for column in table.columns:
        column.spare = vocabulary.key(column.name) in f"{_FLAGS} {_DIA_NN_COUNTS}".split()
        column.kind = "intensity" if keys[0] in _DIA_NN else None
    return table


def leave_out_decoys(grid: Grid) -> None:
    """Drop the rows that are marked, or named, as decoys or contaminants."""
    keys = [vocabulary.key(name) for name in grid.header]
    dropped = np.zeros(len(grid.lines), dtype=bool)
    for index, key in enumerate(keys):
        if key in _FLAGS.split():
            dropped |= [cell.lower() in ("+", "true", "1") for cell in grid.labels(index)]
    proteins = [*_IDS.split()[3:], "leadingrazorprotein", "protein"]
    if (named := next((key for key in proteins if key in keys), None)) is not None:
        dropped |= [bool(_NOT_REAL.match(cell)) for cell in grid.labels(keys.index(named))]
    if dropped.all():
        raise InputError(f"{grid.source}: every row is a decoy or a contaminant. Check the file.")
    if dropped.any():
        what = "Decoys, contaminants and proteins only identified by site"
        grid.leave_out(dropped, "decoys", what)


def shorten_groups(grid: Grid, column: int) -> None:
    """Cut the ids of groups of hundreds of proteins to those that fit in a name."""
    for row, group in enumerate(as_texts(grid.cells[:, column])):
        if len(group) > LONGEST_NAME and (first := group[:LONGEST_NAME].rpartition(";")[0]):
            grid.cells[row, column] = first
            note = f"Ids of over {LONGEST_NAME:,} characters keep their first proteins."
            grid.notes.append(Note("long-ids", note))
