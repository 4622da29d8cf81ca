"""The organisms, and where their providers keep each file."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from tempoclust.errors import InputError
from tempoclust.notes import setting
from tempoclust.phrases import and_list

Role = Literal["ontology", "annotations", "genes", "proteins"]

GO = "https://current.geneontology.org"
NCBI = "https://ftp.ncbi.nlm.nih.gov/gene/DATA/GENE_INFO"
POMBASE = "https://www.pombase.org/data/names_and_identifiers/gene_IDs_names_products.tsv"
# A query, since UniProt's ready-made tables of ids are many times as large.
UNIPROT = (
    "https://rest.uniprot.org/uniprotkb/stream?compressed=true&format=tsv"
    "&fields=accession,id,gene_primary,gene_oln,gene_orf,xref_geneid&query=organism_id:{taxon}"
)


@dataclass(frozen=True)
class Source:
    """One file of an organism: its addresses and its names in a mirror, the best first."""

    role: Role
    urls: tuple[str, ...]
    names: tuple[str, ...]

    @property
    def required(self) -> bool:
        """Whether nothing works without it. The annotations have some ids of their own."""
        return self.role in ("ontology", "annotations")


@dataclass(frozen=True)
class Organism:
    """A model organism, with what its providers call it."""

    name: str
    species: str
    taxon: int  # UniProt's, which for the microbes is that of the reference strain.
    gaf: str  # The GO Consortium's name since June 2026.
    former_gaf: str
    gene_table: str
    spellings: tuple[str, ...]
    case_matters: bool = False  # In the fly, Dl is Delta and dl is dorsal.

    @property
    def sources(self) -> tuple[Source, ...]:
        """The four files."""
        gafs = (f"{self.gaf}.gaf.gz", f"{self.former_gaf}.gaf.gz", f"{self.name}.gaf.gz")
        return (
            Source(
                "ontology",
                (f"{GO}/ontology/go-basic.obo", "https://purl.obolibrary.org/obo/go/go-basic.obo"),
                ("go-basic.obo", "go-basic.obo.gz"),
            ),
            Source(
                "annotations",
                (f"{GO}/annotations/gaf/{gafs[0]}", f"{GO}/annotations/{gafs[1]}"),
                gafs,
            ),
            Source("genes", (self.gene_table,), (self.gene_table.rpartition("/")[2],)),
            Source(
                "proteins", (UNIPROT.format(taxon=self.taxon),), (f"uniprot_{self.taxon}.tsv.gz",)
            ),
        )


ORGANISMS = {
    organism.name: organism
    for organism in (
        Organism(
            "human",
            "Homo sapiens",
            9606,
            "HUMAN-uniprot",
            "goa_human",
            f"{NCBI}/Mammalia/Homo_sapiens.gene_info.gz",
            ("hs", "hsa"),
        ),
        Organism(
            "mouse",
            "Mus musculus",
            10090,
            "MOUSE-mod",
            "mgi",
            f"{NCBI}/Mammalia/Mus_musculus.gene_info.gz",
            ("mm", "mmu", "mice"),
        ),
        Organism(
            "rat",
            "Rattus norvegicus",
            10116,
            "RAT-mod",
            "rgd",
            f"{NCBI}/Mammalia/Rattus_norvegicus.gene_info.gz",
            ("rn", "rno"),
        ),
        Organism(
            "zebrafish",
            "Danio rerio",
            7955,
            "DANRE-mod",
            "zfin",
            f"{NCBI}/Non-mammalian_vertebrates/Danio_rerio.gene_info.gz",
            ("dr", "dre", "danio"),
        ),
        Organism(
            "fly",
            "Drosophila melanogaster",
            7227,
            "DROME-mod",
            "fb",
            f"{NCBI}/Invertebrates/Drosophila_melanogaster.gene_info.gz",
            ("dm", "dme", "dmel", "drosophila", "fruit fly"),
            case_matters=True,
        ),
        Organism(
            "worm",
            "Caenorhabditis elegans",
            6239,
            "CAEEL-mod",
            "wb",
            f"{NCBI}/Invertebrates/Caenorhabditis_elegans.gene_info.gz",
            ("ce", "cel", "elegans", "nematode", "roundworm"),
        ),
        Organism(
            "yeast",
            "Saccharomyces cerevisiae",
            559292,
            "YEAST-mod",
            "sgd",
            f"{NCBI}/Fungi/Saccharomyces_cerevisiae.gene_info.gz",
            ("sc", "sce", "cerevisiae", "budding yeast", "baker's yeast", "4932"),
        ),
        Organism(
            "pombe",
            "Schizosaccharomyces pombe",
            284812,
            "SCHPO-mod",
            "pombase",
            POMBASE,  # NCBI has no file for this species alone.
            ("spo", "fission yeast", "4896"),
        ),
        Organism(
            "arabidopsis",
            "Arabidopsis thaliana",
            3702,
            "ARATH-mod",
            "tair",
            f"{NCBI}/Plants/Arabidopsis_thaliana.gene_info.gz",
            ("at", "ath", "thaliana", "thale cress"),
        ),
        Organism(
            "ecoli",
            "Escherichia coli K-12",
            83333,
            "ECOLI-uniprot",  # ECOLI-mod goes by EcoCyc's ids of proteins, and has no b-numbers.
            "ecocyc",
            f"{NCBI}/Archaea_Bacteria/Escherichia_coli_str._K-12_substr._MG1655.gene_info.gz",
            ("eco", "Escherichia coli", "E. coli K-12", "K-12", "MG1655", "511145"),
        ),
    )
}


def find_organism(name: str) -> Organism:
    """Return the organism of a common name, a Latin name or a taxon id, in any letter case."""
    known: dict[str, Organism] = {}
    for organism in ORGANISMS.values():
        genus, epithet = organism.species.split()[:2]
        usual = (organism.name, organism.species, genus[0] + epithet, str(organism.taxon))
        known |= {_bare(spelling): organism for spelling in (*usual, *organism.spellings)}
    if (wanted := _bare(str(name))) in known:
        return known[wanted]
    nearest = get_close_matches(wanted, known, n=1, cutoff=0.8)
    guess = f" Did you mean {known[nearest[0]].name!r}?" if nearest else ""
    raise InputError(
        f"{name!r} is not a known organism.{guess} The organisms are {and_list(list(ORGANISMS))}. "
        f"For any other, give its gene sets with {setting('annotations')}."
    )


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
