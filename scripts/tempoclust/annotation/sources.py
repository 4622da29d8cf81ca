"""Sources of gene sets, each tested and shown apart: files, and the three parts of GO."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from tempoclust.annotation.enrichment import Background
from tempoclust.annotation.genesets import GeneSets

if TYPE_CHECKING:
    from tempoclust.annotation.organisms.cache import OrganismFiles

GO_PARTS = {
    "biological_process": "GO biological process",
    "molecular_function": "GO molecular function",
    "cellular_component": "GO cellular component",
}
SECONDARY = (GO_PARTS["molecular_function"], GO_PARTS["cellular_component"])
BACKGROUNDS = {
    "expressed": "the genes that were tested",
    "annotated": "the genes of your table that have an annotation",
    "measured": "all genes of your table",
    "clustered": "the clustered genes that have an annotation",
}


def load_sources(
    annotations: Sequence[str | Path],
    ontology: str | Path | None,
    organism: "OrganismFiles | None",
    ids: Sequence[str],
    symbols: Mapping[str, str],
) -> dict[str, GeneSets]:
    """Return the gene sets by the name of their source. An id is also looked up by its symbol."""
    from tempoclust.annotation.files.annotations import read_annotations
    from tempoclust.annotation.files.ontology import read_ontology
    from tempoclust.annotation.organisms.gene_sets import organism_gene_sets, through_names

    names = [symbols.get(gene, "") for gene in ids]
    tree = read_ontology(Path(ontology)) if ontology else None
    sources = {}
    for name, path in zip(_source_names(annotations), annotations, strict=True):
        sets = read_annotations(Path(path), [*ids, *symbols.values()])
        # Among several files, pathways need not hear that GO lacks their terms.
        if tree and (
            len(annotations) == 1 or tree.names.keys() & set().union(*sets.terms_of.values())
        ):
            sets = sets.propagated(tree)
        sources[name] = through_names(sets, ids, names) if symbols else sets
    if organism:
        sets = organism_gene_sets(ids, organism, names if symbols else None)
        sources |= {name: sets.within(namespace) for namespace, name in GO_PARTS.items()}
    return sources


class Sources:
    """Tests of clusters against every source, each with its own background and correction."""

    def __init__(
        self,
        sources: Mapping[str, GeneSets],
        choice: str,
        measured: Collection[str],
        tested: Mapping[str, float],
        clustered: Collection[str],
    ) -> None:
        """`choice` is a key of BACKGROUNDS. `tested` has each such gene's level of expression."""
        genes = {"expressed": tested, "clustered": clustered}.get(choice, measured)
        levels = tested if choice == "expressed" else None
        self._backgrounds = {
            name: Background(genes, sets, choice in ("annotated", "clustered"), levels)
            for name, sets in sources.items()
        }
        each = [{"source": name, **one.record} for name, one in self._backgrounds.items()]
        warnings = {one["warning"]: one["source"] for one in each[::-1] if one["warning"]}
        said = [f"{name}: {text}" if len(each) > 1 else text for text, name in warnings.items()]
        self.record: dict[str, Any] = {
            "background": BACKGROUNDS[choice],
            **next(iter(self._backgrounds.values())).record,
            "warning": " ".join(said) or None,
            "sources": each,
        }

    def test(self, clusters: Mapping[str, Any]) -> pd.DataFrame:
        """Return the rows of enrichment.tsv, for clusters of any names, given by gene id."""
        names = sorted(set(clusters.values()), key=lambda name: (len(str(name)), name))
        codes = {name: code for code, name in enumerate(names)}
        coded = {gene: codes[name] for gene, name in clusters.items()}
        tables = [one.test(coded).assign(source=name) for name, one in self._backgrounds.items()]
        table = pd.concat([one for one in tables if len(one)] or tables[:1], ignore_index=True)
        table["expected"] = table.pop("expected")  # It came after `source`.
        return table.assign(cluster=[names[code] for code in table["cluster"]])


def _source_names(paths: Sequence[str | Path]) -> list[str]:
    """The files' names, and their folders too where those are equal."""
    names = [Path(path).name for path in paths]
    return [
        name if names.count(name) == 1 else f"{Path(path).parent.name}/{name} ({index + 1})"
        for index, (name, path) in enumerate(zip(names, paths, strict=True))
    ]
