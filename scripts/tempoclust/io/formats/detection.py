"""Tell a file's format from its content, and hand it to its reader."""

import re
from collections.abc import Collection, Iterable
from itertools import chain
from pathlib import Path
from typing import Any

from tempoclust.errors import InputError
from tempoclust.io.formats import gct, geo
from tempoclust.io.formats.long_reports import report_table
from tempoclust.io.formats.proteomics import protein_table
from tempoclust.io.formats.quantifiers import program_table
from tempoclust.io.formats.sandbox import read_sheets
from tempoclust.io.tables.grid import Grid, first_row, make_grid
from tempoclust.io.tables.layouts import lay_out
from tempoclust.io.tables.table import Table, are_row_numbers, genes_in_rows, take_ids_from
from tempoclust.io.tables.vocabulary import id_rank
from tempoclust.io.text.delimited import Rows, split_text
from tempoclust.io.text.encoding import GUESSED_NOTE, decode, read_bytes
from tempoclust.io.text.numbers import as_text, as_texts
from tempoclust.notes import Note
from tempoclust.phrases import listing
from tempoclust.settings import Settings
from tempoclust.timecourse import MIN_TIMES

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_R_DATA = re.compile(rb"RD[AXB]\d\n|X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n\d{6}\r?\n")
_PERSEUS_ROW = re.compile(r"^#!\{.*", re.M)
_OTHER_SCRIPT = re.compile(r"[^\0-\x7f]{3}|[\u0192\u201a\u2020-\u203a]\S?[^\0-\x7f]")
_HDF5 = b"\x89HDF"


def open_tables(path: Path, listed: Collection[str], options: Settings) -> list[Table]:
    """Return a file's tables. `listed` holds the cells of the sample sheet, in lower case."""
    content, source = read_bytes(path), str(path)
    if content.startswith(_HDF5):
        return [anndata_table(read_sheets("h5ad", content, source), source)]
    if content.startswith(_WORKBOOKS) or _R_DATA.match(content):
        return _workbook(content, source, listed, options)
    text, guessed = decode(content, source)
    del content
    if re.match(r"\s*(<[!?]|<html|%PDF|\{\\rtf)", text, re.I):
        raise InputError(
            f"{source}: this is a web page or a document, not a table. Download the table itself, "
            "or save it as tab-separated text."
        )
    if geo.is_soft(text):
        tables = geo.read_soft(text, source)
    elif geo.is_series_matrix(text):
        tables = [geo.read_series_matrix(text, source)]
    elif gct.is_gct(text):
        tables = [gct.read_gct(text, source)]
    else:
        text, n_rows = _PERSEUS_ROW.subn("", text) if "\n#!{" in text else (text, 0)
        tables = [grid_table(make_grid(split_text(text, source)), listed, options)]
        if n_rows:
            tables[0].notes.append(Note("perseus", "Perseus's annotation rows were left out."))
    for table in tables if guessed else []:
        _refuse_other_scripts([*table.ids, *_samples(table)], source)
        table.notes.append(Note("encoding", GUESSED_NOTE))
    return tables


def open_rows(path: Path) -> list[Rows]:
    """Return the rows of a text file, or of each sheet of a workbook, all as text."""
    content = read_bytes(path)
    if content.startswith(_WORKBOOKS) or _R_DATA.match(content):
        return list(_worksheets(content, str(path), are_labels=True).values())
    text, guessed = decode(content, path)
    if guessed:
        _refuse_other_scripts(text.split(), str(path))
    return [split_text(text, str(path))]


def grid_table(grid: Grid, listed: Collection[str], options: Settings) -> Table:
    """Return a grid as genes by columns, by its program's format or else by its layout."""
    return (
        program_table(grid)
        or report_table(grid, options.id_column)
        or protein_table(grid, options.id_column)
        or lay_out(grid, listed, options)
    )


def _refuse_other_scripts(names: Iterable[str], source: str) -> None:
    """Western words have few accents in a row. Other code pages cannot be told apart."""
    for name in names:
        if not name.isascii() and _OTHER_SCRIPT.search(name):
            raise InputError(
                f"{source}: {name[:40]!r} is in a code page that cannot be detected. "
                "Save it as UTF-8 (in Excel: CSV UTF-8), or as a workbook."
            )


def _worksheets(content: bytes, source: str, are_labels: bool = False) -> dict[str, Rows]:
    """The objects of an R file count as its worksheets."""
    sheets = read_sheets("r_objects" if _R_DATA.match(content) else "workbook", content, source)
    if not sheets:
        raise InputError(f"{source}: the workbook is empty. Check that it was saved whole.")
    worksheets = {}
    for name, sheet in sheets.items():
        rows = enumerate(map(as_texts, sheet) if are_labels else sheet, start=1)
        filled = [(n, row) for n, row in rows if any(as_text(cell).strip(" ") for cell in row)]
        place = f"{source}, sheet {name!r}" if len(sheets) > 1 else source
        worksheets[name] = Rows(place, iter(filled), len(filled))
    return worksheets


def _workbook(
    content: bytes, source: str, listed: Collection[str], options: Settings
) -> list[Table]:
    """Legends and sample sheets are passed over. The caller chooses among several tables."""
    sheets = _worksheets(content, source)
    tables, refusals = {}, {}
    for name, rows in sheets.items():
        try:
            tables[name] = grid_table(make_grid(rows), listed, options)
            tables[name].label = name if len(sheets) > 1 else ""
        except InputError as error:
            refusals[name] = error
    wide = {name: table for name, table in tables.items() if len(_samples(table)) >= MIN_TIMES}
    wide = {
        n: t for n, t in wide.items() if not any(_describes(t, other) for other in wide.values())
    }
    largest = max(sheets, key=lambda name: sheets[name].count)
    # A fault in the main table must not make us settle for a lesser one.
    if largest in refusals and (not wide or sheets[largest].count > 100):
        raise refusals[largest]
    chosen = wide or {largest: tables[largest]}
    if others := [name for name in sheets if name not in chosen]:
        text = f"Sheets that were left out: {listing(others)}."
        next(iter(chosen.values())).notes.append(Note("worksheets", text))
    return list(chosen.values())


def _describes(sheet: Table, table: Table) -> bool:
    """Whether one is the other's sample sheet, which may have columns of numbers too."""
    is_transposed = all(column.sample_metadata for column in sheet.columns)
    names = [column.name for column in sheet.columns] if is_transposed else sheet.ids
    is_other = sheet is not table and set(sheet.ids).isdisjoint(table.ids)
    is_plain = not any(column.sample_metadata for column in table.columns)
    return is_other and is_plain and len(set(_samples(table)) & set(names)) >= MIN_TIMES


def _samples(table: Table) -> list[str]:
    return [column.name for column in table.columns if column.content == "numbers"]


def anndata_table(sheets: dict[str, Any], source: str) -> Table:
    """Return AnnData's variables as the genes, and its observations as the samples."""
    labels, *samples = sheets["obs"]
    is_counts = "counts" in sheets
    sample_names = [sample[0] for sample in samples]
    values = chain([sample_names], (row.tolist() for row in sheets["counts" if is_counts else "X"]))
    rows = enumerate((gene + row for gene, row in zip(sheets["var"], values, strict=True)), start=1)
    table = genes_in_rows(make_grid(Rows(source, rows, len(sheets["var"])), first_row), 0)
    first = len(table.columns) - len(samples)
    names = [c for c in table.columns[:first] if c.content == "text" and id_rank(c.name) < 2]
    for column in table.columns[:first]:
        column.content = "text"
    for column, sample in zip(table.columns[first:], samples, strict=True):
        column.sample_metadata = dict(zip(labels[1:], sample[1:], strict=True))
        column.kind = "counts" if is_counts else None
    if is_counts:
        table.notes.append(Note("layer", "The values are from the layer 'counts', and not from X."))
    if names and are_row_numbers(table.ids):
        take_ids_from(table, names[0].name)
    table.numbered = are_row_numbers(sample_names)
    return table
