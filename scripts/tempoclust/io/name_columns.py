"""Find the column of gene symbols in a user's own table."""

import re
from collections.abc import Iterable, Mapping

_SPECIES = "(?:hgnc|mgi|rgd|zfin|tair|sgd|flybase|wormbase|official|approved|current|primary)"
_HEADINGS = [  # The best first, in lower case and without punctuation.
    rf"{_SPECIES}?(?:gene|feature)?symbols?",
    rf"(?:{_SPECIES}|external|associated|pg|t)?gene(?:short)?names?(?:primary)?",
    r"(?:pg)?genes?|(?:feature|common|standard|public|preferred|display)name|externalgeneid",
    r"[a-z]*symbols?|[a-z]+genenames?",
    r"names?|description",  # A GCT file may have symbols under Description.
]
_MISSING = {"", "-", "--", "---", ".", "na", "n/a", "#n/a", "<na>", "nan", "none", "null"}
_SYMBOL = re.compile(r"(?=.*[^\W\d])\S{1,30}")
_NO_SYMBOL = re.compile(
    r"ENS[A-Z]*\d{6,}.*|FB(gn|tr)\d+|WBGene\d+|[NX][MRP]_\d+.*|.*_at|ILMN_\d+"  # Other ids.
    r"|chr(\d+|[XYM]|[IVX]+)|.*:\d+(-|\.\.)\d+.*"  # Coordinates.
)


def names_column(columns: Mapping[str, Iterable[object]]) -> str | None:
    """Return the heading of the column of gene symbols, if both heading and cells fit."""
    ranked = []
    for heading, cells in columns.items():
        bare = re.sub(r"[\W_]", "", str(heading).lower())
        rank = next((n for n, one in enumerate(_HEADINGS) if re.fullmatch(one, bare)), None)
        if rank is not None:
            names = [name for cell in cells if (name := _first_member(cell))]
            if _are_symbols(names, is_vague=rank == len(_HEADINGS) - 1):
                ranked.append((rank, -len(names), heading))
    return min(ranked)[2] if ranked else None


def first_name(cell: object) -> str:
    """Return the first name in a cell, or "" for a missing value."""
    member = _first_member(cell)
    words = member.split()
    # UniProt lists a gene's names between spaces. A description has words in lower case.
    is_list = len(words) > 1 and not any(re.fullmatch("[a-z]{3,}", word) for word in words[1:])
    return words[0] if is_list else member


def _first_member(cell: object) -> str:
    members = group_members(str(cell))
    return members[0] if members and members[0].lower() not in _MISSING else ""


def _are_symbols(names: list[str], is_vague: bool) -> bool:
    """Symbols are single words that tell rows apart. An unnamed gene often has its id instead."""
    names = [name for name in names if not _NO_SYMBOL.fullmatch(name)]
    n_single = sum(" " not in name for name in names)
    words = [name for name in map(first_name, names) if _SYMBOL.fullmatch(name)]
    if not words or len(words) < 0.8 * len(names) or n_single < 0.1 * len(names):
        return False
    if not is_vague:
        return True
    coded = [word for word in words if re.search(r"\d|.[A-Z]", word)]  # Unlike "kinase".
    return 2 * len(coded) >= len(words) and 2 * len(set(words)) > len(words)


def group_members(text: str) -> list[str]:
    """Return the members of a protein group (P1;P2) or of a probe's genes (A /// B)."""
    members = (member.strip() for member in re.split(";|///", text))
    return [member for member in members if member]
