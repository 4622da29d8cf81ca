"""The error of a linear warp between two sets of spline curves (Bar-Joseph et al. 2003).

Both clocks run from 0 to 1 here, and a warp is (ln a, b), with reference time = a × query time + b.
A gene's error is cᵀHc, where c joins its two sets of control points and H depends on the warp.
"""

from dataclasses import dataclass

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.numerics.bsplines import BSplineBasis

# Exact for the square of a cubic, between the knots of both curves.
NODES, WEIGHTS = np.polynomial.legendre.leggauss(4)
GRID_SIZE = 41
TINY = 1e-12


@dataclass(frozen=True)
class Warping:
    """The error of any warp between two spline bases, and the search for its optima."""

    reference: BSplineBasis
    query: BSplineBasis
    min_overlap: float
    match_levels: bool
    inverse_error: bool

    def forms(self, warps: Floats) -> Floats:
        """Return H for each warp: the mean over the overlap of the squared difference."""
        stretch, shift = np.exp(warps[:, :1]), warps[:, 1:]
        first, last = np.maximum(shift, 0), np.minimum(stretch + shift, 1)
        knots = [
            np.tile(self.reference.breaks, (len(warps), 1)),
            stretch * self.query.breaks + shift,
        ]
        breaks = np.sort(np.hstack(knots).clip(first, last), axis=1)
        halves = np.diff(breaks, axis=1)[..., None] / 2
        times = (breaks[:, :-1, None] + halves * (NODES + 1)).reshape(len(warps), -1)
        weights = (halves * WEIGHTS).reshape(len(warps), 1, -1) / (last - first)[..., None]
        difference = np.concatenate(
            [self.reference(times), -self.query((times - shift) / stretch)], axis=2
        )
        if self.match_levels:
            difference -= weights @ difference
        return (difference.mT * weights) @ difference

    def overlap(self, warps: Floats) -> Floats:
        """Return the lesser of the two shares of a clock that the other covers."""
        stretch, shift = np.exp(warps[..., 0]), warps[..., 1]
        return (np.minimum(stretch + shift, 1) - np.maximum(shift, 0)) / np.maximum(stretch, 1)

    def total_errors(self, forms: Floats, controls: Floats) -> Floats:
        """Return E for each form: the mean of the genes' errors, or their harmonic mean."""
        if not self.inverse_error:
            return forms.reshape(len(forms), -1) @ (controls.T @ controls).ravel() / len(controls)
        rows, columns = np.triu_indices(controls.shape[1])
        packed = forms[:, rows, columns] * np.where(rows == columns, 1, 2)
        errors = packed @ (controls[:, rows] * controls[:, columns]).T
        return 1 / (1 / np.maximum(errors, TINY)).mean(axis=1)

    def grid(self) -> Floats:
        """Return (stretches, shifts, 2), evenly over all warps with the least overlap."""
        log_stretch = np.linspace(1, -1, GRID_SIZE)[:, None] * np.log(self.min_overlap)
        stretch = np.exp(log_stretch)
        needed = self.min_overlap * np.maximum(stretch, 1)
        shifts = needed - stretch + np.linspace(0, 1, GRID_SIZE) * (1 + stretch - 2 * needed)
        return np.stack(np.broadcast_arrays(log_stretch, shifts), axis=2)

    def descend(
        self, start: Floats, controls: Floats, precision: float = 1e-4
    ) -> tuple[float, Floats]:
        """Return the error and warp of the nearest optimum, by Nelder-Mead."""
        from scipy.optimize import minimize

        # With equal weights, the Gram matrix of the control points stands for all genes.
        gram = controls.T @ controls / len(controls)

        def error(warp: Floats) -> float:
            if self.overlap(warp) < self.min_overlap - 1e-9:
                return np.inf
            form = self.forms(warp[None])[0]
            if not self.inverse_error:
                return float((form * gram).sum())
            return float(1 / (1 / np.maximum(gene_errors(form, controls), TINY)).mean())

        # The first steps lead towards equal clocks, which are always allowed.
        simplex = start - 0.02 * np.where(start < 0, -1, 1) * np.array([[0, 0], [1, 0], [0, 1]])
        options = {"initial_simplex": simplex, "xatol": precision, "fatol": np.inf}
        optimum = minimize(error, start, method="Nelder-Mead", options=options)
        return float(optimum.fun), optimum.x


def gene_errors(form: Floats, controls: Floats) -> Floats:
    """Return each gene's error cᵀHc under one form."""
    return np.maximum(((controls @ form) * controls).sum(axis=1), 0.0)


def local_minima(surface: Floats) -> list[tuple[int, ...]]:
    """Return the cells that no neighbour undercuts, lowest first."""
    padded = np.pad(surface, 1, constant_values=np.inf)
    lowest = np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).min(axis=(2, 3))
    return sorted(map(tuple, np.argwhere(surface <= lowest)), key=surface.__getitem__)
