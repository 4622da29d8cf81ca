"""Readers of the providers' tables of ids: NCBI's gene_info, PomBase's and UniProt's."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from tempoclust.errors import InputError
from tempoclust.io.text.encoding import read_text

_LOCUS_PREFIX = re.compile(r"^(Dmel|CELE)_")
_GENE_INFO = ("#tax_id", "GeneID", "Symbol", "LocusTag", "Synonyms", "dbXrefs", "type_of_gene")
_UNIPROT = (
    *("Entry", "Entry Name", "Gene Names (primary)", "Gene Names (ordered locus)"),
    *("Gene Names (ORF)", "GeneID"),
)


class Listed(NamedTuple):
    """A gene, or a product of one, as one file has it."""

    symbol: str
    ids: list[str]  # A bare number is always an Entrez id.
    synonyms: list[str]


def read_genes(path: Path) -> list[Listed]:
    """Return the genes of NCBI's gene_info or of PomBase's table."""
    lines = read_text(path).split("\n")
    if not lines[0].startswith("#tax_id"):
        pombase = _rows(path, lines, ("gene_systematic_id", "gene_name", "synonyms"))
        return [Listed(name or tag, [tag], _parts(others, ",")) for tag, name, others in pombase]

    rows = list(_rows(path, lines, (*_GENE_INFO, "Symbol_from_nomenclature_authority")))
    # A file also has a few genes of subspecies, which would make symbols ambiguous.
    taxa = Counter(row[0] for row in rows)
    main_taxon = max(taxa, key=taxa.__getitem__, default="")
    genes = []
    for taxon, entrez, symbol, tag, synonyms, references, kind, official in rows:
        if taxon != main_taxon or kind == "biological-region" or symbol == "NEWENTRY":
            continue
        ids = [entrez, *(plain_id(*one.split(":", 1)) for one in _parts(references, "|"))]
        if tag != "-":
            ids += [tag, _LOCUS_PREFIX.sub("", tag)]
        others = _parts(synonyms, "|")
        if official not in ("-", "", symbol):
            symbol, others = official, [symbol, *others]
        genes.append(Listed(_LOCUS_PREFIX.sub("", symbol), ids, others))
    return genes


def read_proteins(path: Path, shared_only: bool = False) -> Iterator[Listed]:
    """Yield UniProt's entries: accession and entry name as ids, and its genes' ids as synonyms.

    `shared_only` keeps to the few proteins that several genes encode.
    """
    for accession, name, symbol, *genes in _rows(path, read_text(path).split("\n"), _UNIPROT):
        if shared_only and ";" not in symbol.strip("; "):
            continue
        gene_ids = re.findall(r"[^\s;/]+", " ".join(genes))
        yield Listed(
            symbol.strip("; "), [accession, name], [_LOCUS_PREFIX.sub("", one) for one in gene_ids]
        )


def plain_id(database: str, local: str = "") -> str:
    """Return an id as users write it. A number keeps its database: RGD:2004 is not Entrez 2004."""
    return f"{database}:{local}" if local.isdigit() else local or database


def _parts(cell: str, separator: str) -> list[str]:
    return [] if cell in ("", "-") else cell.split(separator)


def _rows(path: Path, lines: list[str], wanted: Iterable[str]) -> Iterator[tuple[str, ...]]:
    """Yield the wanted cells of each row, by their headings."""
    start = next((n for n, line in enumerate(lines) if "\t" in line), 0)
    headings = lines[start].lower().split("\t")
    if lacking := [name for name in wanted if name.lower() not in headings]:
        raise InputError(
            f"{path}: there is no column {lacking[0]!r}. Replace it with the provider's file."
        )
    pick = itemgetter(*(headings.index(name.lower()) for name in wanted))
    for line in filter(None, lines[start + 1 :]):
        cells = line.split("\t")
        yield pick(cells + [""] * (len(headings) - len(cells)))
