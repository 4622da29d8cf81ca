"""Gene symbols beside the ids, and genes found by either."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

import pandas as pd

from tempoclust.errors import InputError
from tempoclust.io.name_columns import first_name, names_column
from tempoclust.notes import setting
from tempoclust.phrases import listing
from tempoclust.preprocessing.observations import testable
from tempoclust.results.files import ADDED, LEVEL, SYMBOL


def symbols_in(genes: pd.DataFrame) -> dict[str, str]:
    """Return the symbol of each id of genes.tsv that has one, from the organism or the input."""
    if ADDED + SYMBOL in genes:
        genes = genes.assign(**{SYMBOL: genes[ADDED + SYMBOL]})
    ours = ["gene", "status", "subcluster", "peak_condition"]
    texts = genes.select_dtypes(exclude="number").drop(columns=ours, errors="ignore")
    heading = (
        SYMBOL if SYMBOL in genes else names_column({str(n): texts[n].tolist() for n in texts})
    )
    if heading is None:
        return {}
    cells = genes[heading].tolist()
    names = cells if heading == SYMBOL else map(first_name, cells)
    return {gene: name for gene, name in zip(genes["gene"].tolist(), names, strict=True) if name}


def find_genes(
    wanted: Iterable[str], ids: Sequence[str], symbols: Mapping[str, str]
) -> dict[str, str]:
    """Return a label for the id of each wanted id or symbol, or raise InputError with a near one.

    Another letter case counts only if nothing matches exactly.
    """
    names = [*((gene, gene) for gene in ids), *((name, gene) for gene, name in symbols.items())]
    labels: dict[str, str] = {}
    for word in map(str, wanted):
        matches = [gene for name, gene in names if name == word] or [
            gene for name, gene in names if name.lower() == word.lower()
        ]
        if not matches:
            near = get_close_matches(word, [name for name, _ in names], 1, 0.75)
            known = f"Ids are like {listing(ids[:3])}" + (
                "."
                if symbols
                else f". For symbols, give {setting('organism')} or a column of gene names."
            )
            raise InputError(
                f"There is no gene {word!r}. {f'Did you mean {near[0]!r}?' if near else known}"
            )
        labels |= {gene: symbols.get(gene, gene) for gene in matches}
    return labels


def tested_levels(genes: pd.DataFrame) -> dict[str, float]:
    """Return the level of each tested gene of genes.tsv, or NaN where it has none."""
    tested = genes[testable(genes["status"])]
    levels = tested.get(f"{ADDED}{LEVEL}", tested.get(LEVEL, ""))
    return dict(
        zip(tested["gene"], pd.to_numeric(tested.assign(level=levels)["level"]), strict=True)
    )
