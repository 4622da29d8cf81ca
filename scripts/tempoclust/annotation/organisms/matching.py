"""Find the gene of each id in a user's table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tempoclust.annotation.organisms.cache import OrganismFiles
from tempoclust.annotation.organisms.catalogue import Catalogue, Gene
from tempoclust.annotation.organisms.spellings import ACCESSION, spellings
from tempoclust.io.name_columns import group_members
from tempoclust.phrases import listing

_NEEDS_UNIPROT = re.compile(rf"{ACCESSION}|(^|[;|: ]|LOC)\d+(\.0)?$|_[A-Z]{{3,5}}\b", re.IGNORECASE)


class Route(Enum):
    """How a name reached its gene."""

    ID = "id"
    SYMBOL = "symbol"
    OTHER_CASE = "symbol in another letter case"
    SYNONYM = "synonym"


class Hit(NamedTuple):
    """The genes that one name may mean."""

    genes: list[Gene]
    route: Route


@dataclass(frozen=True)
class Matches:
    """The symbol and the gene of each id, with notes on what is less than certain."""

    symbols: list[str]  # Empty where there is none.
    genes: list[Gene | None]  # Of a protein group, that of its first known member.
    notes: list[str]


def gene_names(ids: Iterable[str], files: OrganismFiles) -> list[str]:
    """Return the symbol of each id, or "". `match_genes` also says which were in doubt."""
    return match_genes(ids, files).symbols


def match_genes(ids: Iterable[str], files: OrganismFiles) -> Matches:
    """Return the symbols of the ids, and notes on synonyms, letter case and ambiguous names."""
    ids = [str(one) for one in ids]
    return match_in(catalogue_for(ids, files), ids, files.organism.case_matters)


def catalogue_for(ids: Sequence[str], files: OrganismFiles) -> Catalogue:
    """Return the organism's catalogue. It has all of UniProt only if an id may be from there."""
    checksums = tuple(entry["sha256"] for entry in files.record["files"].values())
    with_proteins = "proteins" in files.paths and any(map(_NEEDS_UNIPROT.search, ids))
    return _catalogue(tuple(files.paths.items()), checksums, with_proteins)


@lru_cache(maxsize=1)  # Names and gene sets are usually asked for one after the other.
def _catalogue(
    paths: tuple[tuple[str, Path], ...], checksums: tuple[str, ...], with_proteins: bool
) -> Catalogue:
    return Catalogue(dict(paths), with_proteins)


def match_in(
    catalogue: Catalogue, ids: Sequence[str], case_matters: bool, noun: str = "Ids"
) -> Matches:
    """Return the matches of ids in a catalogue. The notes call them by `noun`."""
    row_numbers = _row_numbers(ids)
    hits = {
        one: [] if one in row_numbers else _hits(catalogue, one, case_matters)
        for one in sorted(set(ids))
    }
    certain = {
        hit.genes[0]
        for candidates in hits.values()
        for hit in candidates
        if len(hit.genes) == 1 and hit.route is not Route.SYNONYM
    }

    def is_clear(hit: Hit) -> bool:
        # A gene that the table has under its proper name is hardly there under an old one too.
        return len(hit.genes) == 1 and not (hit.route is Route.SYNONYM and hit.genes[0] in certain)

    symbols, genes = {}, {}
    doubts: dict[Route | None, list[str]] = {Route.SYNONYM: [], Route.OTHER_CASE: [], None: []}
    for one, candidates in hits.items():
        clear = [hit for hit in candidates if is_clear(hit)]
        # A symbol that several genes share is still a symbol.
        named = [hit for hit in candidates if hit in clear or hit.route is Route.SYMBOL]
        symbols[one] = ";".join(dict.fromkeys(hit.genes[0].symbol for hit in named))
        genes[one] = clear[0].genes[0] if clear else None
        if candidates and not clear:
            doubts[None].append(one)
        elif candidates and clear[0].route in doubts:
            doubts[clear[0].route].append(f"{one} as {symbols[one]}")

    sentences = {
        Route.SYNONYM: "were recognised as a synonym or former symbol of one gene",
        Route.OTHER_CASE: "match a symbol only in another letter case, as another species' would",
        None: "may mean more than one gene were matched to none",
    }
    notes = [
        f"{noun} that {sentences[route]}: {len(examples):,}, such as {listing(examples[:3])}."
        for route, examples in doubts.items()
        if examples
    ]
    if row_numbers:
        notes.append(f"{noun} that look like row numbers were not read as Entrez ids.")
    return Matches([symbols[one] for one in ids], [genes[one] for one in ids], notes)


def _row_numbers(ids: Sequence[str]) -> set[str]:
    """The numbers among the ids, if they are too low and dense for Entrez ids."""
    numbers = {one: int(one) for one in ids if re.fullmatch("[0-9]{1,12}", one)}
    if len(numbers) < 5 or min(numbers.values()) > 100:
        return set()
    return set(numbers) if max(numbers.values()) <= 20 * len(numbers) else set()


def _hits(catalogue: Catalogue, text: str, case_matters: bool) -> list[Hit]:
    """The hit of the whole text, or else those of the members of a group."""
    members = group_members(text)
    if len(members) > 1 and (genes := catalogue.symbols.exact(text)):
        return [Hit(genes, Route.SYMBOL)]
    return [hit for member in members if (hit := _hit(catalogue, member, case_matters))]


def _hit(catalogue: Catalogue, name: str, case_matters: bool) -> Hit | None:
    """Symbols and ids count before synonyms, and the name as written before any part of it."""
    if not name.isdigit() and (genes := catalogue.symbols.exact(name)):
        return Hit(genes, Route.SYMBOL)
    forms = [name] if catalogue.ids.exact(name) else spellings(name)
    for form in forms:
        if genes := catalogue.ids.exact(form):
            return Hit(_named_first(genes), Route.ID)
    loose = [
        (catalogue.symbols.any_case, Route.OTHER_CASE),
        (catalogue.synonyms.exact, Route.SYNONYM),
    ]
    steps = [
        (catalogue.symbols.exact, Route.SYMBOL),
        (catalogue.ids.any_case, Route.ID),
        *(reversed(loose) if case_matters else loose),
        (catalogue.synonyms.any_case, Route.SYNONYM),
    ]
    for look_up, route in steps:
        for form in forms:
            if (route is Route.SYMBOL or not form.isdigit()) and (genes := look_up(form)):
                return Hit(_named_first(genes) if route is Route.ID else genes, route)
    return None


def _named_first(genes: list[Gene]) -> list[Gene]:
    """NCBI may give one Ensembl id to a gene and to an unnamed locus that overlaps it."""
    return [gene for gene in genes if not re.fullmatch(r"LOC\d+", gene.symbol)] or genes
