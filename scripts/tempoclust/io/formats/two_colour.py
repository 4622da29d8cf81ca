"""Which channel of a two-colour array has the sample, and which way its log ratios point."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.controls import is_start
from tempoclust.io.tables.header import TITLE
from tempoclust.io.tables.table import Column, Table
from tempoclust.io.text.numbers import LARGEST, loose_number
from tempoclust.notes import Note
from tempoclust.phrases import listing

SOURCE = "source name"  # Among a channel's traits.
_OPPOSED = -0.2  # A correlation below which replicates point opposite ways.
_ROWS_SEEN = 2000

Channels = tuple[dict[str, str], dict[str, str]]


def sample_channels(arrays: Sequence[Channels]) -> list[int]:
    """Return 0 or 1 for each array: the channel opposite a reference that all have, or else 0."""
    if not arrays or not all(second for _, second in arrays):
        return [0] * len(arrays)
    readings = [[0] * len(arrays), [1] * len(arrays)]
    for tag, said in sorted({trait for channel in arrays[0] for trait in channel.items()}):
        is_said = [[channel.get(tag) == said for channel in pair] for pair in arrays]
        if all(map(any, is_said)):
            readings.append([int(not in_second) for _, in_second in is_said])

    def unlikeliness(sides: list[int]) -> tuple[bool, int, bool]:
        references = [pair[1 - side] for pair, side in zip(arrays, sides, strict=True)]
        kinds = {tuple(sorted(reference.items())) for reference in references}
        is_untreated = all(_has_own_control(pair, s) for pair, s in zip(arrays, sides, strict=True))
        is_reference = len(kinds) == 1 or is_untreated
        return not is_reference, len(kinds) if is_reference else 0, not is_untreated

    return min(readings, key=unlikeliness)


def orient_ratios(arrays: Sequence[tuple[Table, Column]], sides: list[int]) -> list[Note]:
    """Invert the dye swaps if they oppose their replicates, and return notes on the channels."""
    second = sorted(column.name for (_, column), side in zip(arrays, sides, strict=True) if side)
    if not second:
        return []
    note = f"The sample is in channel 2, and the reference in channel 1, of {listing(second, 3)}."
    notes = [Note("channels", note)]
    if all(sides):
        return notes
    replicates = defaultdict[object, tuple[list[int], list[int]]](lambda: ([], []))
    for index, ((_, column), side) in enumerate(zip(arrays, sides, strict=True)):
        traits = column.sample_metadata.items()
        point = [t for t in traits if t[0] != TITLE and not t[0].startswith(("rep", "dye"))]
        replicates[frozenset(point)][side].append(index)
    pairs = [(min(plain), min(swaps)) for plain, swaps in replicates.values() if plain and swaps]
    genes = sorted(arrays[0][0].ids)
    genes = genes[:: len(genes) // _ROWS_SEEN + 1]
    blocks = [[_values(*arrays[index], genes) for index in pair] for pair in pairs[:8]]
    ratios = np.hstack([np.empty((2, 0)), *blocks])
    ratios = ratios[:, np.isfinite(ratios).all(axis=0)]
    if not ratios.size or ratios.min() >= 0 or not ratios.std(axis=1).all():
        remedy = "Check that they are sample/reference."
        return [*notes, Note("ratios-as-given", "Their values were taken as given.", remedy)]
    if np.corrcoef(ratios)[0, 1] > _OPPOSED:
        return notes
    for (_, column), side in zip(arrays, sides, strict=True):
        column.sign = -1 if side else 1
    note = "Their log ratios oppose those of their replicates, and so were inverted."
    return [*notes, Note("dye-swaps", note)]


def _has_own_control(pair: Channels, side: int) -> bool:
    """Whether the other channel differs from the sample's by being untreated."""
    sample, reference = pair[side], pair[1 - side]
    differing = [said for tag, said in reference.items() if sample.get(tag) != said]
    return not differing or any(is_start(said) or "pool" in said for said in differing)


def _values(table: Table, column: Column, genes: list[str]) -> Floats:
    cells = dict(zip(table.ids, table.cells[:, column.index].tolist(), strict=True))
    numbers = np.array([loose_number(cells.get(gene, "")) for gene in genes], dtype=float)
    return np.where(np.abs(numbers) <= LARGEST, numbers, np.nan)
