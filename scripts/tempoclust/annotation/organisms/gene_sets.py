"""Gene sets in which a user's ids are found: by id, through the tables, or by the user's names."""

from collections.abc import Iterable
from dataclasses import replace

from tempoclust.annotation.files.ontology import read_ontology
from tempoclust.annotation.genesets import GeneSets
from tempoclust.annotation.organisms.cache import OrganismFiles
from tempoclust.annotation.organisms.matching import catalogue_for, match_in
from tempoclust.io.name_columns import first_name


def organism_gene_sets(
    ids: Iterable[str], files: OrganismFiles, names: Iterable[object] | None = None
) -> GeneSets:
    """Return the organism's GO terms, passed up the ontology, with these ids as aliases.

    `names` has the user's own name for each id. It counts where the id is not recognised.
    """
    ids = [str(one) for one in ids]
    catalogue, case_matters = catalogue_for(ids, files), files.organism.case_matters
    matches = match_in(catalogue, ids, case_matters)
    genes, notes = dict(zip(ids, matches.genes, strict=True)), matches.notes
    if names is not None:
        name_of = dict(zip(ids, map(first_name, names), strict=True))
        # A number among names is a date that a spreadsheet made, not an Entrez id.
        unknown = [one for one, name in name_of.items() if not (genes[one] or name.isdigit())]
        by_name = match_in(catalogue, [name_of[one] for one in unknown], case_matters, "Names")
        genes |= dict(zip(unknown, by_name.genes, strict=True))
        notes = notes + _by_name_note(sum(map(bool, by_name.genes))) + by_name.notes

    terms_of = {
        key: set().union(*(product.terms for product in gene.products))
        for key, gene in catalogue.annotated.items()
    }
    key_of = {gene: key for key, gene in catalogue.annotated.items()}
    aliases = {one: key_of[gene] for one, gene in genes.items() if gene and gene in key_of}
    notes = [*files.record["notes"], *notes, *catalogue.gaf.notes]
    sets = GeneSets(terms_of, aliases, namespaces=catalogue.gaf.namespaces, notes=notes)
    return sets.propagated(read_ontology(files.paths["ontology"]))


def through_names(sets: GeneSets, ids: Iterable[str], names: Iterable[object]) -> GeneSets:
    """Return gene sets in which an id that they lack is found by its name, in the same case."""
    aliases = {}
    for one, cell in zip(ids, names, strict=True):
        name = first_name(cell)
        if name and sets.find(one) is None and (gene := sets.find(name)) is not None:
            aliases[one] = gene
    notes = sets.notes + _by_name_note(len(aliases))
    return replace(sets, aliases=sets.aliases | aliases, notes=notes)


def _by_name_note(count: int) -> list[str]:
    return [f"Genes that were found by their names, not their ids: {count:,}."] if count else []
