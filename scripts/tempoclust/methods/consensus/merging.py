"""One partition for every number of clusters: too many pieces, merged a pair at a time.

k-means started afresh at each number depends on its seed, and often joins two small clusters and
splits a large one. Nothing here is random, and small clusters survive.
"""

import numpy as np

from tempoclust.arrays import Floats, Integers, Mask

SPARE = 2  # The path starts with this many times the clusters that are wanted.
GENES_A_PIECE = 3  # Spare pieces are only made while they can have this many genes on average.
LLOYD_STEPS = 3  # Of k-means after each cut or merge. The partition is only a start for EM.


def merging_path(coordinates: Floats, most: int) -> dict[int, Integers]:
    """Return labels by number of clusters, up to `most` or to as many as the genes can fill."""
    n_pieces = max(most, min(SPARE * most, len(coordinates) // GENES_A_PIECE))
    labels, path = _pieces(coordinates, n_pieces), {}
    # With a column of ones, the last sum is the size, and an offset is one more coordinate.
    rows = np.column_stack([coordinates, np.ones(len(coordinates))])
    sums = np.equal.outer(np.arange(labels.max() + 1), labels) @ rows
    squares = float(np.vdot(coordinates, coordinates))

    def summary() -> tuple[Floats, Floats, float]:
        centres, sizes = sums[:, :-1] / sums[:, -1:], sums[:, -1]
        return centres, sizes, max(squares - np.vdot(centres, sums[:, :-1]), 0.0) / coordinates.size

    while True:
        centres, sizes, variance = summary()
        for _ in range(LLOYD_STEPS):
            offsets = variance * np.log(sizes + 1) - 0.5 * (centres**2).sum(axis=1)
            moved = (rows @ np.vstack([centres.T, offsets])).argmax(axis=1)
            movers, units = np.flatnonzero(moved != labels), np.eye(len(sums))
            changed = sums + (units[moved[movers]] - units[labels[movers]]).T @ rows[movers]
            if not len(movers) or not changed[:, -1].all():
                break
            labels, sums = moved, changed
            centres, sizes, variance = summary()
        if len(sizes) <= most:
            path[len(sizes)] = labels
        if len(sizes) == 1:
            return dict(sorted(path.items()))
        kept, gone = _cheapest_pair(centres, sizes, variance)
        labels = np.where(labels == gone, kept, labels - (labels > gone))
        sums[kept] += sums[gone]
        sums = np.delete(sums, gone, axis=0)


def cluster_means(rows: Floats, labels: Integers) -> Floats:
    """Return the mean row of each label from 0 to the highest; zeros for one without rows."""
    sums = np.column_stack([np.bincount(labels, column) for column in rows.T])
    return sums / np.maximum(np.bincount(labels), 1)[:, None]


def bisect(coordinates: Floats) -> tuple[Mask, float]:
    """Split by 2-means from the first PC. Return one side, and the sum of squares explained."""
    count = len(coordinates)
    centred = coordinates - np.ones(count) @ coordinates / count
    variances, axes = np.linalg.eigh(centred.T @ centred)
    side, explained = centred @ axes[:, -1] > 0, 0.0
    for _ in range(LLOYD_STEPS):
        if variances[-1] < 1e-18 or (size := np.count_nonzero(side)) in (0, count):
            return side, 0.0
        total = (side * 1.0) @ centred  # The other side has minus this.
        one, other = total / size, total / (size - count)
        explained = float(total @ (one - other))
        side = centred @ (one - other) > (one @ one - other @ other) / 2
    return side, explained


def _pieces(coordinates: Floats, count: int) -> Integers:
    """Bisect whichever piece gains most by it, until there are `count`."""
    labels, splits = np.zeros(len(coordinates), dtype=np.intp), [bisect(coordinates)]
    while len(splits) < count:
        best = int(np.argmax([explained for _, explained in splits]))
        side, explained = splits[best]
        if explained == 0:
            break
        rows = np.flatnonzero(labels == best)
        labels[rows[side]] = len(splits)
        splits[best] = bisect(coordinates[rows[~side]])
        splits.append(bisect(coordinates[rows[side]]))
    return labels


def _cheapest_pair(centres: Floats, sizes: Floats, variance: float) -> tuple[int, int]:
    """Ward's cost, less what a mixture gains by having fewer labels to explain."""
    first, second = np.triu_indices(len(sizes), 1)
    one, other = sizes[first], sizes[second]
    ward = one * other / (one + other) * ((centres[first] - centres[second]) ** 2).sum(axis=1)
    gain = one * np.log1p(other / one) + other * np.log1p(one / other)
    best = (ward / 2 - variance * gain).argmin()
    return first[best], second[best]
