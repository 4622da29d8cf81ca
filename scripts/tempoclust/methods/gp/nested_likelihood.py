"""The likelihood of a hierarchy of Gaussian processes, and its gradient (Hensman et al. 2013).

Each node of a tree adds a process to its parent's, and samples add noise to the leaves. Going up,
a node's evidence on its own function (precision P, shift h) becomes evidence on its parent's.
Going down, the posteriors give the gradients. No matrix is larger than a node's distinct times,
at any depth. Many genes pass together, as SIMD lanes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers, Mask, Texts
from tempoclust.methods.gp.simd import dot, invert, multiply, transform
from tempoclust.numerics.jit import compiled
from tempoclust.numerics.lanes import LaneRows, rows_of, width, zero_rows

LANES = width(np.float64)
MISSING_WEIGHT = 1e-9  # A missing value is a very noisy zero, so that P stays invertible.

Tree = tuple[Integers, ...]  # The fields of a `Nesting` up to `lag_of`.


class Nesting(NamedTuple):
    """The tree of a design, parents before their children. A slot is one time of one node."""

    parents: Integers  # -1 for a root
    levels: Integers
    starts: Integers  # (nodes + 1,): a node's first slot
    offsets: Integers  # (nodes + 1,): the first entry of its matrices
    in_parent: Integers  # (slots,): the place of the slot's time among the parent's
    lag_of: Integers  # (entries,): which of `lags` lies between the entry's two times
    slot_of_sample: Integers
    lags: Floats

    @classmethod
    def of(cls, times: Floats, labels: Sequence[Texts]) -> "Nesting":
        """Build the tree from each sample's label at each level, outermost first."""
        parents: list[int] = []
        levels, node_times, in_parent = [], [], []
        node_of = np.full(len(times), -1)
        for level, names in enumerate(labels):
            above = node_of.copy()
            for parent, name in sorted(set(zip(above.tolist(), names.tolist(), strict=True))):
                members = (above == parent) & (names == name)
                node_of[members] = len(parents)
                parents.append(parent)
                levels.append(level)
                node_times.append(np.unique(times[members]))
                in_parent.append(np.searchsorted(node_times[parent], node_times[-1]))
        sizes = np.array([len(at) for at in node_times])
        starts = np.append(0, sizes.cumsum())
        all_lags = np.concatenate([np.abs(at - at[:, None]).ravel() for at in node_times])
        lags, lag_of = np.unique(all_lags.round(12), return_inverse=True)
        slots = [
            starts[node] + np.searchsorted(node_times[node], t)
            for node, t in zip(node_of, times, strict=True)
        ]
        offsets = np.append(0, (sizes**2).cumsum())
        return cls(
            np.array(parents),
            np.array(levels),
            starts,
            offsets,
            np.concatenate(in_parent),
            lag_of,
            np.array(slots),
            lags,
        )


def nested_likelihood(
    nesting: Nesting, counts: Floats, sums: Floats, genes: Integers, kernels: Floats, noise: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the parts of ln p, for problems that each pair a gene with hyperparameters.

    `counts` and `sums` are genes by slots, and `kernels` levels by lags by problems. Gives
    ln det(Σ/noise), what the processes explain of yᵀy/noise, and the slope of ln p in `kernels`.
    """
    n_slots, n_entries = nesting.starts[-1], nesting.offsets[-1]
    inner = nesting.levels < nesting.levels[-1]
    parts, slopes = np.empty((2, len(genes))), np.empty(kernels.shape)
    _evaluate(
        nesting[:6],
        inner,
        (counts, sums, genes, kernels, noise),
        zero_rows(2, *kernels.shape[:2]),
        zero_rows(2, n_entries),
        zero_rows(4, n_slots),
        zero_rows(3, np.diff(nesting.offsets).max()),
        parts,
        slopes,
    )
    return parts[0], parts[1], slopes


@compiled
def _evaluate(
    tree: Tree,
    inner: Mask,
    problems: tuple[Floats, Floats, Integers, Floats, Floats],
    tables: Floats,  # The kernels by level and lag, and the slopes in them.
    matrices: Floats,  # Each node's precision, and its posterior covariance.
    vectors: Floats,  # Each node's shift, its posterior mean, and the pivots of two inversions.
    work: Floats,
    parts: Floats,
    slopes: Floats,
) -> None:
    (counts, sums, genes, kernels, noise), starts, offsets = problems, tree[2], tree[3]
    n_levels, n_lags, n_slots = len(kernels), kernels.shape[1], starts[-1]
    precisions, shifts, table = rows_of(matrices), rows_of(vectors), rows_of(tables)
    for first in range(0, len(genes), LANES):
        for entry in range(offsets[-1]):
            precisions[entry] = 0.0
        for entry in range(n_levels * n_lags):
            table[n_levels * n_lags + entry] = 0.0
        for lane in range(LANES):
            problem = min(first + lane, len(genes) - 1)
            gene, precision = genes[problem], 1 / noise[problem]
            for level in range(n_levels):
                for lag in range(n_lags):
                    tables[0, level, lag, lane] = kernels[level, lag, problem]
            for node in range(len(inner)):
                size = starts[node + 1] - starts[node]
                for position in range(size):
                    slot = starts[node] + position
                    vectors[0, slot, lane] = sums[gene, slot] * precision
                    if not inner[node]:
                        weight = max(counts[gene, slot], MISSING_WEIGHT) * precision
                        matrices[0, offsets[node] + position * (size + 1), lane] = weight

        _up(tree, inner, table, n_lags, precisions, shifts, rows_of(work))
        for lane in range(min(LANES, len(genes) - first)):
            total, product = 0.0, 1.0
            for slot in range(n_slots):
                product *= vectors[2, slot, lane] * vectors[3, slot, lane]
                if not 1e-100 < product < 1e100:  # A log is dear, so it waits until it must.
                    total, product = total + np.log(product), 1.0
            parts[0, first + lane] = total + np.log(product)
            parts[1, first + lane] = work[0, 0, lane]

        _down(
            tree, inner, table, n_levels, n_lags, precisions, shifts, rows_of(work), work.shape[1]
        )
        for level in range(n_levels):
            for lag in range(n_lags):
                for lane in range(min(LANES, len(genes) - first)):
                    slopes[level, lag, first + lane] = tables[1, level, lag, lane]


@compiled
def _up(
    tree: Tree,
    inner: Mask,
    table: LaneRows,
    n_lags: int,
    matrices: LaneRows,
    vectors: LaneRows,
    work: LaneRows,
) -> None:
    """Turn each node's evidence into that on its parent. `work[0]` gets what is explained."""
    parents, levels, starts, offsets, in_parent, lag_of = tree
    work[0], mean = 0.0, work + 1
    for node in range(len(parents) - 1, -1, -1):
        start, size, parent = starts[node], starts[node + 1] - starts[node], parents[node]
        matrix, shift = matrices + offsets[node], vectors + start
        pivots = shift + 2 * starts[-1]
        if inner[node]:
            invert(matrix, size, pivots)
        else:  # A leaf's precision is diagonal.
            for row in range(size):
                pivots[row] = matrix[row * (size + 1)]
                matrix[row * (size + 1)] = 1.0 / pivots[row]
        transform(mean, matrix, shift, size)
        work[0] += dot(mean, shift, size)
        for entry in range(size * size):
            matrix[entry] += table[levels[node] * n_lags + lag_of[offsets[node] + entry]]
        invert(matrix, size, pivots + starts[-1])
        transform(shift, matrix, mean, size)
        work[0] -= dot(mean, shift, size)
        if parent >= 0:
            wide, above = starts[parent + 1] - starts[parent], matrices + offsets[parent]
            for row in range(size):
                there = in_parent[start + row]
                vectors[starts[parent] + there] += shift[row]
                for column in range(size):
                    above[there * wide + in_parent[start + column]] += matrix[row * size + column]


@compiled
def _down(
    tree: Tree,
    inner: Mask,
    table: LaneRows,
    n_levels: int,
    n_lags: int,
    matrices: LaneRows,
    vectors: LaneRows,
    work: LaneRows,
    room: int,
) -> None:
    """Pass each node's posterior, with mean m and covariance C, on to its children."""
    parents, levels, starts, offsets, in_parent, lag_of = tree
    spread, kernel, scratch = work, work + room, work + 2 * room
    for node in range(len(parents)):
        start, size, parent = starts[node], starts[node + 1] - starts[node], parents[node]
        matrix, pull = matrices + offsets[node], vectors + start
        covariance, mean = matrix + offsets[-1], pull + starts[-1]
        if parent >= 0:
            wide = starts[parent + 1] - starts[parent]
            above = matrices + (offsets[-1] + offsets[parent])
            for row in range(size):
                there = in_parent[start + row]
                mean[row] = vectors[starts[-1] + starts[parent] + there]
                for column in range(size):
                    covariance[row * size + column] = above[
                        there * wide + in_parent[start + column]
                    ]
            multiply(spread, matrix, covariance, size)  # P C
            for row in range(size):
                pull[row] -= dot(matrix + row * size, mean, size)  # a = h - P m
                for column in range(row + 1):
                    scratch[row * size + column] = dot(
                        spread + row * size, matrix + column * size, size
                    )
            for row in range(size):  # Q = P - P C P
                for column in range(row + 1):
                    entry = matrix[row * size + column] - scratch[row * size + column]
                    matrix[row * size + column] = matrix[column * size + row] = entry

        slopes = table + (n_levels + levels[node]) * n_lags
        for row in range(size):
            for column in range(row + 1):
                slope = pull[row] * pull[column] - matrix[row * size + column]
                share = 0.5 if row == column else 1.0
                slopes[lag_of[offsets[node] + row * size + column]] += share * slope
        if not inner[node]:
            continue

        # m + K a, and C + K - K Q K - K P C - C P K.
        for cell in range(size * size):
            kernel[cell] = table[levels[node] * n_lags + lag_of[offsets[node] + cell]]
        multiply(scratch, kernel, matrix, size)
        for row in range(size):
            own = dot(kernel + row * size, pull, size)
            mean[row] = own + mean[row] if parent >= 0 else own
            for column in range(row + 1):
                at = row * size + column
                entry = kernel[at] - dot(scratch + row * size, kernel + column * size, size)
                if parent >= 0:
                    entry += covariance[at]
                    for between in range(size):
                        entry -= kernel[row * size + between] * spread[between * size + column]
                        entry -= kernel[column * size + between] * spread[between * size + row]
                covariance[at] = covariance[column * size + row] = entry
