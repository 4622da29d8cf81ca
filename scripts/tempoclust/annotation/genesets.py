"""Gene sets, and the ontology that relates their terms."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

_VERSIONED = re.compile(r"(ENS[A-Z]*\d+)\.\d+")


@dataclass
class Ontology:
    """The live terms of an ontology. `current` maps alternative and replaced ids to them."""

    parents: dict[str, list[str]]  # By is_a and part_of.
    names: dict[str, str]
    namespaces: dict[str, str]
    current: dict[str, str]
    obsolete: set[str]

    def ancestors(self, term: str) -> set[str]:
        """Return the term and all terms above it."""
        reached, pending = {term}, [term]
        while pending:
            new = set(self.parents.get(pending.pop(), ())) - reached
            reached |= new
            pending += new
        return reached


@dataclass
class GeneSets:
    """The terms of each gene, with the names of genes and terms."""

    terms_of: dict[str, set[str]]  # By the annotation's own id for a gene.
    aliases: dict[str, str] = field(default_factory=dict)  # Other names, each of one gene.
    names: dict[str, str] = field(default_factory=dict)  # Of the terms.
    namespaces: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def find(self, gene: str) -> str | None:
        """The annotation's id for a gene. An Ensembl id may carry a version."""
        versioned = _VERSIONED.fullmatch(gene)
        for name in (gene, gene.strip(), versioned[1] if versioned else gene):
            if name in self.terms_of or name in self.aliases:
                return name if name in self.terms_of else self.aliases[name]
        return None

    def terms(self, genes: Iterable[str]) -> list[set[str]]:
        """Return the terms of each gene; none for a gene that the annotation lacks."""
        return [self.terms_of.get(self.find(gene) or "", set()) for gene in genes]

    def propagated(self, ontology: Ontology) -> "GeneSets":
        """Return sets in which a gene with a term also has all terms above it.

        A term that the ontology lacks stays alone.
        """
        used = set().union(*self.terms_of.values())
        dropped = (used & ontology.obsolete) - set(ontology.current)
        above = {
            term: ontology.ancestors(ontology.current.get(term, term)) for term in used - dropped
        }
        terms_of = {
            gene: set().union(*(above[t] for t in terms - dropped))
            for gene, terms in self.terms_of.items()
        }
        notes = [*self.notes, "Annotations were passed up the ontology, along is_a and part_of."]
        if dropped:
            notes.append(f"Obsolete terms without one replacement were dropped: {len(dropped):,}.")
        if unknown := used - dropped - set(ontology.current) - set(ontology.names):
            notes.append(
                f"The ontology lacks {len(unknown):,} of the {len(used):,} terms, such as "
                f"{min(unknown)}. They were tested as they stand."
            )
        names, namespaces = self.names | ontology.names, self.namespaces | ontology.namespaces
        return GeneSets(terms_of, self.aliases, names, namespaces, notes)

    def within(self, namespace: str) -> "GeneSets":
        """Return the sets of one namespace, such as biological_process."""
        kept = {term for term, space in self.namespaces.items() if space == namespace}
        terms_of = {gene: terms & kept for gene, terms in self.terms_of.items()}
        return GeneSets(terms_of, self.aliases, self.names, self.namespaces, self.notes)
