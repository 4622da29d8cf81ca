"""A mixture of normal spheres of one given variance, fitted from many components downwards."""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.methods.consensus.merging import cluster_means, merging_path
from tempoclust.methods.consensus.t_mixture import posterior

FIRST_COMPONENTS = 14  # More than are usually wanted, so that the cuts depend little on the start.
STEPS_BETWEEN_MERGES, LAST_STEPS = 4, 40  # Of EM.


class Spheres(NamedTuple):
    """The parameters of the mixture."""

    centres: Floats
    proportions: Floats
    variance: float

    def log_joints(self, coordinates: Floats) -> Floats:
        """Return components by genes, up to a constant for each gene."""
        offsets = np.log(self.proportions) - (self.centres**2).sum(axis=1) / (2 * self.variance)
        return (self.centres / self.variance) @ coordinates.T + offsets[:, None]

    def em_step(self, coordinates: Floats) -> "Spheres":
        """Return the mixture after one step of EM."""
        shares = posterior(self.log_joints(coordinates))[0]
        sizes = shares.sum(axis=1) + 1e-100
        return Spheres(shares @ coordinates / sizes[:, None], sizes / sizes.sum(), self.variance)

    def merged(self) -> "Spheres":
        """Return the mixture with the two components of the least Ward's cost as one."""
        centres, shares, variance = self
        first, second = np.triu_indices(len(centres), 1)
        squares = ((centres[first] - centres[second]) ** 2).sum(axis=1)
        cheapest = (squares / (1 / shares[first] + 1 / shares[second])).argmin()
        pair = [first[cheapest], second[cheapest]]
        centre = np.average(centres[pair], axis=0, weights=shares[pair])
        return Spheres(
            np.vstack([np.delete(centres, pair, axis=0), centre]),
            np.append(np.delete(shares, pair), shares[pair].sum()),
            variance,
        )

    def is_filled(self, coordinates: Floats) -> bool:
        """Return whether every component is the likeliest for some gene."""
        labels = self.log_joints(coordinates).argmax(axis=0)
        return bool(np.bincount(labels, minlength=len(self.centres)).all())


def fit_spheres(coordinates: Floats, count: int, variance: float) -> Spheres:
    """Return a mixture of `count` components, or of as many as the genes can fill."""
    path = merging_path(coordinates, max(count, FIRST_COMPONENTS))
    coordinates = np.asfortranarray(coordinates)  # Then both products of a step run along rows.
    spheres = _of_partition(coordinates, path[max(path)], variance)
    while len(spheres.centres) > count:
        for _ in range(STEPS_BETWEEN_MERGES):
            spheres = spheres.em_step(coordinates)
        spheres = spheres.merged()
    if not spheres.is_filled(coordinates):  # The genes are too alike, but a user may insist.
        return _of_partition(coordinates, path[len(spheres.centres)], 1e-9)
    for _ in range(LAST_STEPS):
        if not (step := spheres.em_step(coordinates)).is_filled(coordinates):
            break
        spheres = step
    return spheres


def _of_partition(coordinates: Floats, labels: Integers, variance: float) -> Spheres:
    return Spheres(cluster_means(coordinates, labels), np.bincount(labels) / len(labels), variance)
