"""Programs' long reports, in which a value may stand on several rows or beside other measures."""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.errors import InputError
from tempoclust.io import limits
from tempoclust.io.formats.proteomics import leave_out_decoys, shorten_groups
from tempoclust.io.headings import find_heading
from tempoclust.io.tables import vocabulary
from tempoclust.io.tables.grid import Grid
from tempoclust.io.tables.header import TITLE
from tempoclust.io.tables.long_table import number_labels, number_rows
from tempoclust.io.tables.table import Column, Table
from tempoclust.io.text.numbers import read_numbers
from tempoclust.kinds import Kind
from tempoclust.missing_codes import missing_codes
from tempoclust.notes import Note
from tempoclust.phrases import counted

FDR = 0.01


class _Report(NamedTuple):
    """The keys of the headings that a program may write for each role, the best first."""

    program: str
    kind: Kind
    ids: str
    values: str
    samples: str
    names: str = ""
    q_values: str = ""


_REPORTS = [
    _Report(
        "DIA-NN",
        "intensity",
        "proteingroup",
        "pgmaxlfq pgnormalised pgquantity",
        "run filename",
        "genes proteinnames",
        "globalpgqvalue",
    ),
    _Report(
        "Spectronaut",
        "intensity",
        "pgproteingroups pgproteinaccessions",
        "pgquantity pgms2quantity",
        "rfilename rrawfilename rlabel rcondition",
        "pggenes pgproteinnames",
        "pgqvalue",
    ),
    _Report("Cuffdiff", "counts", "trackingid", "rawfrags", "condition"),
    _Report("Cuffdiff", "linear", "testid", "value1", "sample1", "gene"),
    _Report(
        "qPCR",
        "cq",
        "target targetname gene genename detector detectorname assay primer",
        "cq ct cт crt cp cqvalue ctvalue cqmean ctmean meancq meanct",
        "sample samplename sampleid",
    ),
]


def report_table(grid: Grid, id_column: str | None) -> Table | None:
    """Return genes by samples, with the mean of a value's rows, if the grid is a known report."""
    keys = [vocabulary.key(name) for name in grid.header[:200]]

    def first(choices: str) -> int | None:
        return next((keys.index(key) for key in choices.split() if key in keys), None)

    for report in _REPORTS:
        ids, values, samples = first(report.ids), first(report.values), first(report.samples)
        if ids is None or values is None or (samples is None and report.kind != "cq"):
            continue
        traits = [n for n in range(len(keys)) if n not in (ids, values) and _is_trait(grid, n)]
        if report.kind == "cq" and not _holds_cycles(grid, ids, values, samples, traits):
            continue
        if (asked := find_heading(id_column, grid.header)) is not None:
            ids = grid.header.index(asked)
        if report.values == "value1" and {"sample2", "value2"} <= set(keys):
            _stack_pairs(grid, keys)
        if report.kind == "intensity":
            leave_out_decoys(grid)
            shorten_groups(grid, ids)
        if (q_values := first(report.q_values)) is not None:
            _leave_out_unsure(grid, q_values)
        table = _pivoted(grid, report, ids, values, samples, traits, first(report.names))
        measure = grid.header[values].removesuffix("_1")
        note = f"This is a long table of {report.program}, with values in {measure!r}."
        table.notes.append(Note("long-table", note))
        return table
    return None


def _is_trait(grid: Grid, column: int) -> bool:
    heading = grid.header[column].removeprefix("R.")
    is_of_protein = "." in heading and heading.partition(".")[0] in ("PG", "EG", "FG", "Protein")
    is_design = vocabulary.is_trait(heading) or vocabulary.is_batch(heading)
    is_measure = vocabulary.key(heading) in ("ct", "t", "gggroup", "genegroup")
    return is_design and not is_of_protein and not is_measure and grid.content(column) != "nothing"


def _holds_cycles(
    grid: Grid, ids: int, values: int, samples: int | None, traits: list[int]
) -> bool:
    """CT is also circadian time, in a table whose values are under another heading."""
    others = (n for n in range(len(grid.header)) if n not in (ids, values, samples, *traits))
    has_rival = any(
        grid.content(n) == "numbers" and not vocabulary.key(grid.header[n]).startswith(("ct", "cq"))
        for n in others
    )
    are_whole = all(cell.isdigit() for cell in grid.labels(values))
    is_time = vocabulary.key(grid.header[values]) == "ct" and has_rival and are_whole
    is_long = len(set(grid.column(ids))) < len(grid.lines) and (samples is not None or bool(traits))
    return is_long and not is_time and grid.content(values) == "numbers"


def _stack_pairs(grid: Grid, keys: list[str]) -> None:
    """Cuffdiff's tests have two samples on a row."""
    second = grid.cells.copy()
    for name in ("sample", "value"):
        second[:, keys.index(f"{name}1")] = second[:, keys.index(f"{name}2")]
    grid.cells, grid.lines = np.vstack([grid.cells, second]), grid.lines * 2


def _leave_out_unsure(grid: Grid, column: int) -> None:
    is_unsure = read_numbers(grid.cells, [column], grid.place, grid.separator)[0][:, 0] > FDR
    if is_unsure.any() and not is_unsure.all():
        grid.leave_out(is_unsure, "q-values", f"Proteins with {grid.header[column]} above {FDR}")


def _pivoted(
    grid: Grid,
    report: _Report,
    ids: int,
    values: int,
    samples: int | None,
    traits: list[int],
    names: int | None,
) -> Table:
    labelled = [n for n in (samples, ids) if n is not None]
    is_filled = np.all([list(map(bool, grid.column(n))) for n in labelled], axis=0)
    if report.kind == "cq" and samples is not None:  # Wells without a template.
        is_filled &= [name.upper() not in ("NTC", "NRT") for name in grid.labels(samples)]
    if not is_filled.any():
        raise InputError(f"{grid.source}: no row has both an id and a sample. Check the file.")
    grid.keep_rows(np.flatnonzero(is_filled).tolist())
    keys = list(dict.fromkeys(n for n in (samples, *traits) if n is not None))
    genes, gene_of = number_labels(grid.column(ids))
    runs, run_of = number_rows([grid.labels(n) for n in keys])
    limits.check_shape(grid.source, len(genes), len(runs))
    limits.check_name(grid.source, max(genes, key=len))
    numbers, notes = read_numbers(grid.cells, [values], grid.place, grid.separator)
    if (failed := missing_codes(numbers, report.kind)).any() and report.kind == "cq":
        wells = counted(int(failed.sum()), "failed well")
        notes.append(Note("failed-wells", f"{wells}, as 0 or 999, counted as missing."))
    numbers[failed] = np.nan
    cell_of = gene_of * len(runs) + run_of
    means, is_averaged = _means(numbers[:, 0], cell_of, len(genes) * len(runs))
    if report.kind == "intensity":  # A 0 enters no mean, but alone it is read as in the file.
        zeros = cell_of[failed[:, 0]]
        means[zeros] = np.nan_to_num(means[zeros])
    if is_averaged:
        note = "Rows of one gene and sample, such as repeated wells, were averaged."
        notes.append(Note("averaged-rows", note))
    cells = np.full((len(genes), len(runs) + 1), "", dtype=object)
    cells[:, :-1] = means.reshape(len(genes), -1)
    headings = [grid.header[n].removeprefix("R.") for n in keys]
    columns = []
    for index, run in enumerate(runs):
        said = dict(zip(headings, run, strict=True))
        name = "_".join(run) if samples is None else said.pop(headings[0])
        replicate = next((said[h] for h in said if vocabulary.has_role(h, "replicate")), "")
        if samples in traits and replicate:
            name = f"{name}_rep{replicate}"
        # These programs' 'condition' is a group of replicates, such as wt_2h.
        group = next((h for h in said if h.lower() == "condition" and report.kind != "cq"), None)
        if group is not None:
            said[TITLE] = said.pop(group)
        columns.append(Column(name, index, "numbers", said, kind=report.kind))
    if names is not None and names != ids:
        cells[gene_of, -1] = grid.cells[:, names]
        columns.append(Column(grid.header[names], len(runs), "text"))

    def place(row: int, column: int) -> str:
        return grid.place(int(np.argmax((gene_of == row) & (run_of == column))), values)

    notes = [*grid.notes, *notes]
    return Table(grid.source, genes, grid.header[ids], columns, cells, place, "", notes)


def _means(numbers: Floats, cell_of: Integers, n_cells: int) -> tuple[Floats, bool]:
    """The mean in each cell, in any order of the rows, and whether any cell's numbers differ."""
    order = np.lexsort((numbers, cell_of))
    order = order[~np.isnan(numbers[order])]
    numbers, cell_of = numbers[order], cell_of[order]
    least = np.full(n_cells, np.nan)
    filled, firsts = np.unique(cell_of, return_index=True)
    least[filled] = numbers[firsts]
    excess = np.bincount(cell_of, numbers - least[cell_of], n_cells)
    n_rows = np.bincount(cell_of, minlength=n_cells)
    return least + excess / np.maximum(n_rows, 1), bool(excess.any())
