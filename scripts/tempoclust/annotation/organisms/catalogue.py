"""All genes of an organism, with every id and name that its files give them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from tempoclust.annotation.organisms.id_tables import Listed, read_genes, read_proteins
from tempoclust.annotation.organisms.products import Product, read_products

PROTEIN_DATABASE = "UniProtKB"


@dataclass(eq=False)
class Gene:
    """A gene's symbol, and what the GAF has of it: the gene itself, or its proteins."""

    symbol: str
    products: list[Product] = field(default_factory=list)


class Index:
    """The genes of each name, in its own letter case and in any."""

    def __init__(self) -> None:
        self._exact: dict[str, list[Gene]] = {}
        self._folded: dict[str, list[Gene]] | None = None

    def add(self, names: Iterable[str], gene: Gene) -> None:
        """Give a gene some names."""
        self._folded = None
        for name in names:
            genes = self._exact.setdefault(name, [])
            if gene not in genes:
                genes.append(gene)

    def exact(self, name: str) -> list[Gene]:
        """Return the genes of a name."""
        return self._exact.get(name, [])

    def any_case(self, name: str) -> list[Gene]:
        """Return the genes of a name, whatever its letter case."""
        if self._folded is None:
            self._folded = {}
            for known, genes in self._exact.items():
                lower = known.lower()
                others = self._folded.get(lower)
                self._folded[lower] = list(dict.fromkeys(others + genes)) if others else genes
        return self._folded.get(name.lower(), [])

    def only_gene(self, names: Iterable[str]) -> Gene | None:
        """Return the gene that these names point to, if there is just one."""
        genes = {gene for name in names for gene in self.exact(name)}
        return genes.pop() if len(genes) == 1 else None


class Catalogue:
    """Genes by id, symbol and synonym, joined from the table of genes, the GAF and UniProt."""

    def __init__(self, paths: Mapping[str, Path], with_proteins: bool) -> None:
        self.ids, self.symbols, self.synonyms = Index(), Index(), Index()
        self.annotated: dict[str, Gene] = {}  # By an id that no other kind of id can equal.
        for listed in read_genes(paths["genes"]) if "genes" in paths else ():
            self._add(listed, Gene(listed.symbol))
        self.gaf = read_products(paths["annotations"])
        self._add_products(self.gaf.by_id)
        if "proteins" in paths:
            self._add_proteins(read_proteins(paths["proteins"], shared_only=not with_proteins))

    def _add(self, listed: Listed, gene: Gene) -> None:
        self.ids.add(listed.ids, gene)
        self.symbols.add([gene.symbol], gene)
        self.synonyms.add(listed.synonyms, gene)
        if listed.symbol != gene.symbol:  # The files are not of the same day.
            self.synonyms.add([listed.symbol], gene)

    def _annotate(self, gene: Gene, product: Product, key: str) -> None:
        if not gene.products:
            self.annotated[key] = gene
        gene.products.append(product)

    def _add_products(self, products: dict[str, Product]) -> None:
        """Join by id, else by a locus tag among the synonyms, else by symbol."""
        by_id = {key: self.ids.only_gene([key]) for key in products}
        by_tag = {
            key: self.ids.only_gene(name for name in product.listed.synonyms if not name.isdigit())
            for key, product in products.items()
            if by_id[key] is None
        }
        of_genes = _gene_ids(products)
        for key in sorted(products, key=lambda key: (not by_id[key], key not in of_genes, key)):
            product = products[key]
            gene = by_id[key]
            if gene is None:
                guesses = (by_tag[key], self.symbols.only_gene([product.listed.symbol]))
                # A gene has many proteins, but another gene id is another gene.
                fitting = (one for one in guesses if one and not (one.products and key in of_genes))
                gene = next(fitting, None) or Gene(product.listed.symbol)
            self._annotate(gene, product, key)
            self._add(product.listed, gene)

    def _add_proteins(self, proteins: Iterable[Listed]) -> None:
        """Give the genes their accessions, and the Entrez ids that no other file has."""
        new: list[tuple[list[str], Gene]] = []
        unlisted: dict[str, Gene] = {}
        for symbol, ids, gene_ids in proteins:
            gene = (
                self.ids.only_gene(ids[:1])
                or self.ids.only_gene(gene_ids)
                or self.symbols.only_gene([symbol])
            )
            if ";" in symbol:
                self._share(ids[0], symbol.split("; "))
            if gene is None and symbol:
                name = symbol.replace("; ", ";")
                gene = unlisted.setdefault(name, Gene(name))
            if gene:
                entrez = [one for one in gene_ids if one.isdigit()]
                is_news = len(entrez) == 1 and not self.ids.exact(entrez[0])
                new.append((ids + entrez * is_news, gene))
        for ids, gene in new:
            self.ids.add(ids, gene)

    def _share(self, accession: str, symbols: list[str]) -> None:
        """A GAF names one gene for a protein that several encode, as a histone. Annotate all."""
        if product := self.gaf.by_id.get(accession):
            for symbol in symbols:
                if (gene := self.symbols.only_gene([symbol])) and not gene.products:
                    self._annotate(gene, product, f"{accession}:{symbol}")


def _gene_ids(products: dict[str, Product]) -> set[str]:
    """The ids of the GAF's usual kind, as WBGene. The others are of isoforms and proteins."""
    kinds = {key: (product.database, key[:2]) for key, product in products.items()}
    counts = Counter(kind for kind in kinds.values() if kind[0] != PROTEIN_DATABASE)
    usual = max(counts, key=counts.__getitem__, default=None)
    return {key for key, kind in kinds.items() if kind == usual}
