"""The formats of Gene Ontology associations: GAF, GPAD and NCBI's gene2go."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from tempoclust.annotation.genesets import GeneSets

ASPECTS = {"P": "biological_process", "F": "molecular_function", "C": "cellular_component"}
NO_DATA = ("ND", "ECO:0000307")
_GO_ID = re.compile(r"GO:\d+")
_NEGATION = re.compile(r"(?:^|[|, ])NOT(?:$|[|,_ ])", re.IGNORECASE)
_QUALIFIER = re.compile(
    r"(?:^|[|, ]|NOT_)(?:NOT$|enables|involved.in|located.in|part.of|contributes.to|"
    r"colocalizes.with|is.active.in|acts.upstream)",
    re.IGNORECASE,
)


class Association(NamedTuple):
    """One line of a file: a gene has, or is said not to have, a term."""

    gene: str
    term: str
    qualifiers: str
    evidence: str
    symbol: str = ""
    synonyms: str = ""  # Separated by |.
    aspect: str = ""
    term_name: str = ""


class Format(NamedTuple):
    """How to recognise and read the lines of one format."""

    name: str
    width: int  # The cells that are needed. Spreadsheets drop empty ones at the end of a line.
    fits: Callable[[Sequence[str]], object]
    read: Callable[[Sequence[str]], Association]


def _is_gpad(cells: Sequence[str]) -> bool:
    return bool(_GO_ID.fullmatch(cells[3])) and cells[5].startswith("ECO:")


GAF = Format(
    "GAF",
    9,
    lambda cells: _GO_ID.fullmatch(cells[4]) and cells[8].upper() in ASPECTS,
    lambda c: Association(c[1], c[4], c[3], c[6], c[2], c[10] if len(c) > 10 else "", c[8]),
)
FORMATS = (
    GAF,
    Format(  # Version 2 joins the database to the id, and gives negation a column.
        "GPAD",
        6,
        lambda cells: _is_gpad(cells) and ":" in cells[0],
        lambda c: Association(c[0].partition(":")[2], c[3], c[1], c[5], synonyms=c[0]),
    ),
    Format(
        "GPAD",
        6,
        _is_gpad,
        lambda c: Association(c[1], c[3], c[2], c[5], synonyms=f"{c[0]}:{c[1]}"),
    ),
    Format(
        "gene2go",
        8,
        lambda cells: (cells[0] + cells[1]).isdigit() and _GO_ID.fullmatch(cells[2]),
        lambda c: Association(c[1], c[2], c[4], c[3], aspect=c[7][:1], term_name=c[5]),
    ),
)


def format_of(cells: Sequence[str]) -> Format | None:
    """Return the format that a line has, if any."""
    return next((one for one in FORMATS if len(cells) >= one.width and one.fits(cells)), None)


def is_negated(qualifiers: str) -> bool:
    """Whether a cell of qualifiers has NOT, as in "NOT|enables" or "NOT involved_in"."""
    return _NEGATION.search(qualifiers) is not None


def are_qualifiers(cells: Iterable[str]) -> bool:
    """Whether a column of any table holds GO's qualifiers, and not symbols, of which NOT is one."""
    filled = [cell for cell in cells if cell not in ("", "-", "NA")]
    distinct = {cell for cell in set(filled) if _QUALIFIER.search(cell)}
    return bool(distinct) and sum(cell in distinct for cell in filled) >= 0.9 * (len(filled) - 1)


def left_out_note(count: int) -> list[str]:
    """Return the note on the associations that say nothing positive, if there were any."""
    return [f"Annotations marked NOT, or ND for no data, were left out: {count:,}."] * (count > 0)


def collect(associations: Iterable[Association]) -> GeneSets:
    """Return the gene sets. Ids count before symbols, and symbols before synonyms.

    A symbol has the terms of all its ids, as of a gene's several proteins. A synonym of two
    symbols is of neither.
    """
    sets, n_left_out = GeneSets({}), 0
    names: dict[tuple[str, str, str], None] = {}
    negated: dict[str, bool] = {}
    for gene, term, qualifiers, evidence, symbol, synonyms, aspect, term_name in associations:
        names[gene, symbol, synonyms] = None
        terms = sets.terms_of.setdefault(gene, set())
        if qualifiers not in negated:
            negated[qualifiers] = is_negated(qualifiers)
        if negated[qualifiers] or evidence.upper() in NO_DATA:
            n_left_out += 1
            continue
        terms.add(term)
        if aspect:
            sets.namespaces[term] = ASPECTS.get(aspect.upper(), aspect)
        if term_name:
            sets.names[term] = term_name

    ids_of_symbol, owners_of_synonym = defaultdict(set), defaultdict(set)
    for gene, symbol, synonyms in names:
        if symbol:
            ids_of_symbol[symbol].add(gene)
        for synonym in filter(None, synonyms.split("|")):
            owners_of_synonym[synonym].add((symbol or gene, gene))
    for synonym, owners in owners_of_synonym.items():
        if len({symbol for symbol, _ in owners}) == 1 and synonym not in ids_of_symbol:
            symbol, gene = min(owners)
            sets.aliases[synonym] = gene if len(owners) == 1 else symbol
    for symbol, ids in ids_of_symbol.items():
        if len(ids) == 1:
            sets.aliases[symbol] = min(ids)
        elif symbol not in sets.terms_of or symbol in ids:
            sets.terms_of[symbol] = set().union(*(sets.terms_of[gene] for gene in ids))
    sets.notes += left_out_note(n_left_out)
    return sets
