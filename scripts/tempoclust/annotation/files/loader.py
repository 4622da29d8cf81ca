"""Gene sets from their files, with annotations passed up the ontology."""

from collections.abc import Collection
from pathlib import Path

from tempoclust.annotation.files.annotations import read_annotations
from tempoclust.annotation.files.ontology import read_ontology
from tempoclust.annotation.genesets import GeneSets


def load_gene_sets(
    annotations: str | Path, ontology: str | Path | None, genes: Collection[str]
) -> GeneSets:
    """Read the annotations and, given an ontology, pass them up to broader terms."""
    sets = read_annotations(Path(annotations), genes)
    return sets if ontology is None else sets.propagated(read_ontology(Path(ontology)))
