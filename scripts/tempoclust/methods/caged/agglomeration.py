"""CAGED's search: of all merges that raise the score, make the closest, or the best.

No matrix of pairs is kept. Each cluster remembers its best partner among those before it in a
packed array. When that partner is merged away, the remembered cost is still a lower bound, so the
cluster is only searched again if that bound becomes the lowest of all.
"""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.methods.caged.autoregression import cluster_score
from tempoclust.methods.caged.distances import BEST_MERGE, fill_vectors, vector_shape
from tempoclust.numerics.jit import compiled, vectorised

BLOCK = 128  # Clusters whose vectors lie side by side, as SIMD lanes.
# A prime. Sorted genes, visited in order, would each be the closest so far and need a score.
STRIDE = 104_729


class Tree(NamedTuple):
    """A forest of merges. Series are the nodes 0 to m - 1, and merge i makes node m + i."""

    n_series: int
    children: Integers  # (merges, 2)
    log_bayes_factors: Floats  # (merges,)

    @property
    def n_clusters(self) -> int:
        """Return the number of trees."""
        return self.n_series - len(self.children)

    def cut(self, n_clusters: int) -> "Tree":
        """Return the forest as it was when it had this many trees."""
        kept = max(self.n_series - n_clusters, 0)
        return Tree(self.n_series, self.children[:kept], self.log_bayes_factors[:kept])

    def roots(self) -> Integers:
        """Return, for each node, the node at the top of its tree."""
        roots = np.arange(self.n_series + len(self.children))
        for node, (first, second) in reversed(
            list(enumerate(self.children.tolist(), self.n_series))
        ):
            roots[first] = roots[second] = roots[node]
        return roots

    def labels(self) -> Integers:
        """Return each series' cluster, counted from 0."""
        return np.unique(self.roots()[: self.n_series], return_inverse=True)[1]


def agglomerate(
    products: Floats, profiles: Floats, steps: Integers, kind: int, weighted: bool = True
) -> Tree:
    """Merge until no merge raises the score, and return the merges.

    A merged profile is the mean of all its series or, unless `weighted`, of its two parts.
    """
    sizes = np.ones(len(products))
    return Tree(len(sizes), *_run(products, profiles, sizes, steps, kind, weighted, 0.0, 1))


def extend(tree: Tree, products: Floats, n_clusters: int) -> Tree:
    """Return the forest merged on past the most probable model, by the merges that cost least."""
    if tree.n_clusters <= n_clusters:
        return tree
    tops, labels = np.unique(tree.roots()[: tree.n_series], return_inverse=True)
    sizes, nothing = np.bincount(labels) * 1.0, np.zeros((len(tops), 0))
    steps = np.zeros((2, 0), dtype=np.intp)
    children, factors = _run(
        sum_by_label(products, labels), nothing, sizes, steps, BEST_MERGE, True, -np.inf, n_clusters
    )
    nodes = np.append(tops, tree.n_series + len(tree.children) + np.arange(len(children)))
    merged = np.vstack([tree.children, nodes[children]])
    return Tree(tree.n_series, merged, np.append(tree.log_bayes_factors, factors))


def sum_by_label(products: Floats, labels: Integers) -> Floats:
    """Return the sum of the rows that have each label."""
    sums = np.zeros((labels.max() + 1, *products.shape[1:]))
    np.add.at(sums, labels, products)
    return sums


def _run(
    products: Floats,
    profiles: Floats,
    sizes: Floats,
    steps: Integers,
    kind: int,
    weighted: bool,
    least_gain: float,
    fewest: int,
) -> tuple[Integers, Floats]:
    def with_room(array: Floats) -> Floats:
        return np.concatenate([array, np.zeros_like(array)])

    shape = vector_shape(kind, profiles.shape[1], products.shape[1])
    count = len(sizes)
    return _merge(
        with_room(products),
        with_room(profiles),
        with_room(sizes),
        np.zeros((2 * count, *shape)),
        np.zeros((2 * count // BLOCK + 1, *shape, BLOCK)),
        steps,
        kind,
        weighted,
        least_gain,
        fewest,
    )


@compiled
def _merge(
    products: Floats,
    profiles: Floats,
    sizes: Floats,
    lefts: Floats,
    lanes: Floats,
    steps: Integers,
    kind: int,
    weighted: bool,
    least_gain: float,
    fewest: int,
) -> tuple[Integers, Floats]:
    """Arrays are by node, but `lanes` (the right vectors) and `costs` are by slot.

    Slots hold the nodes in the order in which they were made, and dead ones are squeezed out now
    and then. A pair belongs to its later node.
    """
    count, total = len(sizes) // 2, sizes.sum()
    scores, partners = np.zeros(2 * count), np.zeros(2 * count, dtype=np.intp)
    nodes, slots = np.zeros(2 * count, dtype=np.intp), np.zeros(2 * count, dtype=np.intp)
    costs = np.zeros(2 * count)
    children, factors = np.zeros((count, 2), dtype=np.intp), np.zeros(count)
    work, nothing = np.zeros(products.shape[1:]), np.zeros(products.shape[1:])
    right, distances = np.zeros(lefts.shape[1:]), np.zeros((2, BLOCK))
    n_nodes = n_slots = n_merges = 0 * count  # A literal 0 would compile each callee twice.
    while count - n_merges > fewest:
        if n_nodes < count + n_merges:  # A new node takes the next slot.
            node, slot = n_nodes, n_slots
            n_nodes, n_slots = n_nodes + 1, n_slots + 1
            nodes[slot], slots[node] = node, slot
            scores[node] = cluster_score(products[node], nothing, sizes[node], total, work)
            fill_vectors(kind, profiles[node], products[node], steps, lefts[node], right)
            for view in range(lefts.shape[1]):
                for entry in range(lefts.shape[2]):
                    lanes[slot // BLOCK, view, entry, slot % BLOCK] = right[view, entry]
        else:
            slot = _lowest(costs, n_slots)
            if costs[slot] == np.inf:
                break
            node = nodes[slot]
            partner = partners[node]
            if slots[partner] >= 0:
                size = sizes[node] + sizes[partner]
                joint = cluster_score(products[node], products[partner], size, total, work)
                factors[n_merges] = joint - scores[node] - scores[partner]
                children[n_merges, 0], children[n_merges, 1] = partner, node
                n_merges += 1
                _join(products, profiles, sizes, node, partner, n_nodes, weighted)
                for dead in (node, partner):
                    nodes[slots[dead]], costs[slots[dead]], slots[dead] = -1, np.inf, -1
                if n_slots > 1.1 * (count - n_merges) + BLOCK:
                    n_slots = _squeeze(lanes, costs, nodes, slots, n_slots)
                continue

        costs[slot] = np.inf
        n_blocks = (slot + BLOCK - 1) // BLOCK
        for turn in range(n_blocks):
            block = turn * STRIDE % n_blocks
            if kind != BEST_MERGE and not _any_closer(
                lefts[node], lanes[block], costs[slot], distances
            ):
                continue
            for lane in range(min(BLOCK, slot - block * BLOCK)):
                other = nodes[block * BLOCK + lane]
                if other < 0 or (kind != BEST_MERGE and distances[0, lane] >= costs[slot]):
                    continue
                size = sizes[node] + sizes[other]
                joint = cluster_score(products[node], products[other], size, total, work)
                gain = joint - scores[node] - scores[other]
                cost = -gain if kind == BEST_MERGE else distances[0, lane]
                if gain > least_gain and cost < costs[slot]:
                    costs[slot], partners[node] = cost, other
    return children[:n_merges].copy(), factors[:n_merges].copy()


@vectorised
def _any_closer(left: Floats, block: Floats, bound: float, distances: Floats) -> bool:
    """Put one cluster's distances to a block in row 0, and say if any is under the bound."""
    for view in range(left.shape[0]):
        sums = distances[min(view, 1)]
        for lane in range(BLOCK):
            sums[lane] = 0.0
        for entry in range(left.shape[1]):
            factor, row = left[view, entry], block[view, entry]
            for lane in range(BLOCK):
                sums[lane] += factor * row[lane]
        for lane in range(BLOCK if view else 0):
            distances[0, lane] = min(distances[0, lane], sums[lane])
    closer = 0
    for lane in range(BLOCK):
        closer += distances[0, lane] < bound
    return closer > 0


@compiled
def _lowest(costs: Floats, length: int) -> int:
    best, least = 0, costs[0]
    for slot in range(length):
        if costs[slot] < least:
            best, least = slot, costs[slot]
    return best


@compiled
def _join(
    products: Floats,
    profiles: Floats,
    sizes: Floats,
    one: int,
    other: int,
    new: int,
    weighted: bool,
) -> None:
    sizes[new] = sizes[one] + sizes[other]
    share = sizes[one] / sizes[new] if weighted else 0.5
    for point in range(profiles.shape[1]):
        profiles[new, point] = share * profiles[one, point] + (1 - share) * profiles[other, point]
    for row in range(products.shape[1]):
        for column in range(products.shape[2]):
            products[new, row, column] = products[one, row, column] + products[other, row, column]


@compiled
def _squeeze(lanes: Floats, costs: Floats, nodes: Integers, slots: Integers, length: int) -> int:
    free = 0
    for slot in range(length):
        if nodes[slot] >= 0:
            nodes[free], costs[free] = nodes[slot], costs[slot]
            slots[nodes[free]] = free
            for view in range(lanes.shape[1]):
                for entry in range(lanes.shape[2]):
                    value = lanes[slot // BLOCK, view, entry, slot % BLOCK]
                    lanes[free // BLOCK, view, entry, free % BLOCK] = value
            free += 1
    return free
