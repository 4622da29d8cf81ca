"""What tools add to an id: versions, isoforms and prefixes."""

import re

ACCESSION = r"(?:[OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2})"

# Only known kinds of id lose an ending: in ZK652.5, Nkx2-1 and SPAC1002.01 it names the gene.
_WRAPPED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(ENS[A-Z]*\d+|FBgn\d+|WBGene\d+|AT[1-5CM]G\d{5})(?:[._|: ].*)?",
        r".+[_|: ](ENS[A-Z]*G\d+|FBgn\d+|WBGene\d+)(?:\.\d+)?",
        rf"(?:(?:sp|tr)\|)?({ACCESSION})(?:[-.]\d+|-PRO_\d+)?(?:\|.*)?",
        r"(Y[A-P][LR]\d{3}[WC](?:-[A-Z])?)_(?:mRNA|id\d+)",
        r"(SP[A-Z\d]+\.\d+c?)\.\d+(?::pep)?",  # A transcript of fission yeast,
        r"(?!SP)([A-Z][A-Z\d_]*\.\d+)[a-z]?(?:\.\d+)?",  # and one of the worm.
        r"(?:LOC|GeneID:|NCBIGene:|Entrez:)?(\d+)(?:\.0)?",
        r"[^|]+\|(\d+)",  # TP53|7157
        r"(?:gene[-:]|(?:UniProtKB|FB|FlyBase|WB|WormBase|SGD|ZFIN|PomBase|TAIR|MGI):)(.+)",
    )
]


def spellings(name: str) -> list[str]:
    """Return a name, followed by the bare ids that it may hold."""
    inner = (match[1] for pattern in _WRAPPED if (match := pattern.fullmatch(name)))
    return list(dict.fromkeys([name, *inner]))
