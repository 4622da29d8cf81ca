"""The clusters with their subclusters, as one model that places any gene."""

from dataclasses import dataclass, replace

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.methods.base import NO_CLUSTER
from tempoclust.methods.baselines.base import nearest
from tempoclust.methods.consensus.choice import labels_of
from tempoclust.methods.consensus.continuum import Cuts, ShapeSpace
from tempoclust.methods.consensus.genes import Genes, lengths
from tempoclust.methods.consensus.groups import Groups
from tempoclust.methods.consensus.merging import cluster_means
from tempoclust.methods.consensus.stability import stabilities
from tempoclust.methods.consensus.subclusters import (
    FEWEST_GENES,
    TightGroup,
    find_tight_groups,
    split_cluster,
)


@dataclass(frozen=True)
class Hierarchy:
    """Subclusters count through each cluster's parts, and then through the tight groups."""

    model: Groups | Cuts
    space: ShapeSpace
    opens: bool  # Whether clusters are cut into parts. Distinct groups are not.
    parts: list[Floats]  # For each cluster, the centres of its parts.
    tight_groups: list[TightGroup]
    tight_probabilities: Floats  # (tight groups, clusters): a group goes whole into one cluster.

    @property
    def parents(self) -> Integers:
        """Return the cluster of each subcluster."""
        of_parts = np.repeat(np.arange(len(self.parts)), [len(centres) for centres in self.parts])
        return np.append(of_parts, self.tight_probabilities.argmax(axis=1))

    def place(
        self, genes: Genes, probabilities: Floats | None = None, widening: float = 1.0
    ) -> tuple[Floats, Integers]:
        """Return the genes' probabilities of each cluster, and their subclusters."""
        if probabilities is None:
            probabilities = self.model.probabilities(genes)
        labels, coordinates = labels_of(probabilities), self.space.place(genes)[0]
        sublabels, first = np.full(len(genes), NO_CLUSTER), 0
        for cluster, centres in enumerate(self.parts):
            members = labels == cluster
            sublabels[members] = first + nearest(coordinates[members], centres)
            first += len(centres)
        shapes, probabilities = self.space.shapes(genes)[0], probabilities.copy()
        for index, group in enumerate(self.tight_groups):
            members = group.holds(shapes, widening)
            probabilities[members] = self.tight_probabilities[index]
            sublabels[members] = first + index
        return probabilities, sublabels

    def place_half(self, half: Genes, landmarks: Integers) -> Integers:
        """Return the subclusters by half of the replicates, whose noise has twice the variance."""
        model = self.model.among(half.take(landmarks))
        return replace(self, model=model).place(half, widening=np.sqrt(2))[1]

    def subcluster_stabilities(self, genes: Genes, sublabels: Integers, seed: int) -> Floats:
        """Return how well each subcluster comes back when half of its cluster is split afresh."""
        parents, (coordinates, noise) = self.parents, self.space.place(genes)
        shapes, stability = self.space.shapes(genes)[0], np.ones(len(self.parents))
        first_tight = len(parents) - len(self.tight_groups)
        for cluster in np.flatnonzero(np.bincount(parents) > 1):
            members = np.flatnonzero(np.isin(sublabels, np.flatnonzero(parents == cluster)))

            def resplit(half: Integers, members: Integers = members) -> Integers:
                rows = members[half]
                centres = coordinates[rows[:1]]
                if self.opens:
                    centres = split_cluster(coordinates[rows], noise[rows], shapes[rows])
                labels = nearest(coordinates[rows], centres)
                # Half of a tight group is too small to be sought, so only its centre is new.
                for index, group in enumerate(self.tight_groups):
                    if (inside := sublabels[rows] == first_tight + index).any():
                        moved = group._replace(centre=shapes[rows[inside]].mean(axis=0))
                        labels[moved.holds(shapes[rows])] = len(centres) + index
                return labels

            if len(members) > 1:
                within = stabilities(sublabels[members], resplit, len(parents), seed)
                stability[parents == cluster] = within[parents == cluster]
        return stability


def fit_hierarchy(
    model: Groups | Cuts, space: ShapeSpace, genes: Genes, probabilities: Floats, opens: bool
) -> Hierarchy:
    """Return the subclusters of the model's clusters, given its probabilities for the genes."""
    labels, (coordinates, noise) = labels_of(probabilities), space.place(genes)
    shapes, count = space.shapes(genes)[0], probabilities.shape[1]
    parts: list[Floats] = [np.zeros((1, coordinates.shape[1]))] * count
    for cluster in np.unique(labels[labels >= 0]) if opens else ():
        members = labels == cluster
        parts[cluster] = split_cluster(coordinates[members], noise[members], shapes[members])
    hierarchy = Hierarchy(model, space, opens, parts, [], np.zeros((0, count)))

    pieces = hierarchy.place(genes, probabilities)[1] + 1
    misfits = lengths(shapes - cluster_means(shapes, pieces)[pieces])[:, 0]
    groups, shares = [], []
    for group in find_tight_groups(shapes, np.where(labels < 0, np.inf, misfits)):
        members = group.holds(shapes)
        placing = model.among(genes) if isinstance(model, Groups) else model
        share = placing.probabilities(genes.take(np.flatnonzero(members))).mean(axis=0)
        rest = (labels == share.argmax()) & ~members
        # The core of a cluster, or the whole of it, is no group within it.
        is_minor = rest.sum() >= max(members.sum(), FEWEST_GENES)
        if is_minor and not group.holds(shapes[rest].mean(axis=0, keepdims=True))[0]:
            groups.append(group)
            shares.append(share)
    return replace(
        hierarchy, tight_groups=groups, tight_probabilities=np.reshape(shares, (-1, count))
    )
