"""Penalised least squares for a stack of clusters, with λ by generalised cross-validation."""

import numpy as np

from tempoclust.arrays import Floats
from tempoclust.numerics.jit import compiled

RIDGE = 1e-12  # Keeps a direction that a cluster's genes never observe from making A singular.
GRID_STEP = 0.75  # In ln λ.
SPARE_DF = 0.5  # GCV is 0/0 where the fit interpolates, so stay this far from it.


class Smoother:
    """Minimises μᵀAμ - 2rᵀμ + λ|Cμ|² for the given root C of the roughness penalty.

    It works in the singular vectors of C. There the penalty is diagonal and exactly zero on
    straight lines, which keeps times that range from hours to weeks accurate.
    """

    def __init__(self, roughness_root: Floats) -> None:
        _, singular, vectors = np.linalg.svd(roughness_root)
        self.basis = vectors.T
        self.roughness = np.zeros(len(vectors))
        self.roughness[: len(singular)] = singular**2
        self.stiffest = float(singular[0] ** 2) if len(singular) else 1.0
        self.softest = float(singular[-1] ** 2) if len(singular) else 1.0
        self._penalty = np.diag(self.roughness)
        self._ridge = RIDGE * np.eye(len(vectors))

    def solve(self, matrix: Floats, right: Floats, smoothing: Floats) -> Floats:
        """Return the curves (A + λ CᵀC)⁻¹ r, clusters by points."""
        system = self._system(matrix, smoothing)
        return np.linalg.solve(system, (right @ self.basis)[..., None])[..., 0] @ self.basis.T

    def inverse(self, matrix: Floats, smoothing: Floats) -> Floats:
        """Return (A + λ CᵀC)⁻¹ for each cluster: its curve's posterior covariance over σ²."""
        return self.basis @ np.linalg.inv(self._system(matrix, smoothing)) @ self.basis.T

    def choose(
        self,
        fitted: tuple[Floats, Floats, Floats],
        residual: tuple[Floats, Floats, Floats],
        freedom: Floats,
    ) -> tuple[Floats, Floats]:
        """Return the λ of least GCV for each cluster, and the degrees of freedom of its curve.

        `fitted` is the form (A, r, q) that is minimised and `residual` the form of the residual
        sum of squares. `freedom` is what the values leave before the curve takes its share.
        """
        scale = _mean_diagonal(fitted[0])
        evidence, stiffness, to_modes, diagonal, others = self._modes(fitted[0], residual[0])
        return _least_gcv(
            evidence,
            stiffness,
            (to_modes @ fitted[1][..., None])[..., 0],
            diagonal,
            others,
            (to_modes @ residual[1][..., None])[..., 0],
            residual[2],
            freedom,
            np.log(1e-6 * scale / self.stiffest),  # As good as interpolation,
            np.log(1e4 * scale / self.softest),  # and as good as a straight line.
        )

    def _modes(self, matrix: Floats, residual: Floats) -> tuple[Floats, ...]:
        """One generalised eigendecomposition makes A + λ CᵀC diagonal at every λ.

        Gives the diagonals of A and of CᵀC, the map to those modes, and `residual` in them: its
        diagonal, and the whole of it unless the rest is zero.
        """
        pivot = _mean_diagonal(matrix) / np.sqrt(self.stiffest * self.softest)
        whitener = np.linalg.inv(np.linalg.cholesky(self._system(matrix, pivot)))
        stiffness, vectors = np.linalg.eigh((whitener * self.roughness) @ whitener.mT)
        stiffness[:, : np.count_nonzero(self.roughness == 0)] = 0.0
        to_modes = vectors.mT @ whitener @ self.basis.T
        in_modes = to_modes @ residual @ to_modes.mT
        diagonal = in_modes.diagonal(axis1=1, axis2=2).copy()
        return 1 - pivot[:, None] * stiffness, stiffness, to_modes, diagonal, in_modes

    def _system(self, matrix: Floats, smoothing: Floats) -> Floats:
        return (
            self.basis.T @ matrix @ self.basis
            + smoothing[:, None, None] * self._penalty
            + _mean_diagonal(matrix)[:, None, None] * self._ridge
        )


class CompleteSmoother(Smoother):
    """The smoother for genes without missing values.

    With n the replicates at each point, A is a diag(n) - b n nᵀ. One set of modes, of which the
    last is the level, then serves every cluster, and nothing costs the cube of the points.
    """

    def __init__(self, roughness_root: Floats, replicates: Floats) -> None:
        super().__init__(roughness_root)
        roots = np.sqrt(replicates)
        axes = np.linalg.qr(roots[:, None], mode="complete")[0].T / roots  # The first is the level.
        _, singular, vectors = np.linalg.svd(roughness_root @ axes[1:].T)
        self._to_modes = np.vstack([vectors @ axes[1:], axes[:1]])
        self._stiffness = np.zeros(len(roots))
        self._stiffness[: len(singular)] = singular**2

    def solve(self, matrix: Floats, right: Floats, smoothing: Floats) -> Floats:
        system = self._diagonals(matrix) + smoothing[:, None] * self._stiffness
        return (right @ self._to_modes.T / system) @ self._to_modes

    def _modes(self, matrix: Floats, residual: Floats) -> tuple[Floats, ...]:
        stiffness, nothing = np.tile(self._stiffness, (len(matrix), 1)), np.zeros((0, 0, 0))
        return (
            self._diagonals(matrix),
            stiffness,
            self._to_modes,
            self._diagonals(residual),
            nothing,
        )

    def _diagonals(self, matrix: Floats) -> Floats:
        """All modes but the level have the same."""
        last = self._to_modes[-2:].T
        return ((matrix @ last) * last).sum(axis=1).repeat([len(last) - 1, 1], axis=1)


def _mean_diagonal(matrix: Floats) -> Floats:
    return matrix.trace(axis1=1, axis2=2) / matrix.shape[1]


@compiled
def _least_gcv(
    evidence: Floats,
    stiffness: Floats,
    right: Floats,
    residual_diagonal: Floats,
    residual_matrix: Floats,
    residual_right: Floats,
    residual_constant: Floats,
    freedom: Floats,
    lowest: Floats,
    highest: Floats,
) -> tuple[Floats, Floats]:
    """Walk a grid from smooth to rough, since GCV can have several minima, then halve the step."""
    n_clusters, n_modes = right.shape
    smoothing, curve_df = np.zeros(n_clusters), np.zeros(n_clusters)
    coefficients = np.zeros(n_modes)
    for cluster in range(n_clusters):
        n_grid = int((highest[cluster] - lowest[cluster]) / GRID_STEP) + 1
        best, best_score = highest[cluster], np.inf
        centre, step = best, GRID_STEP
        for trial in range(n_grid + 20):
            if trial < n_grid:
                log_smoothing = highest[cluster] - trial * GRID_STEP
            elif (trial - n_grid) % 2 == 0:
                centre, step = best, step / 2
                log_smoothing = min(centre + step, highest[cluster])
            else:
                log_smoothing = centre - step
            strength = np.exp(log_smoothing)
            left, spare, used = residual_constant[cluster], freedom[cluster], 0.0
            for mode in range(n_modes):
                share = max(evidence[cluster, mode], 0.0)
                inverse = 1 / (share + strength * max(stiffness[cluster, mode], 0.0))
                coefficients[mode] = inverse * right[cluster, mode]
                spare -= inverse * residual_diagonal[cluster, mode]
                used += inverse * share
                cross = 0.5 * residual_diagonal[cluster, mode] * coefficients[mode]
                for other in range(mode if len(residual_matrix) else 0):
                    cross += residual_matrix[cluster, mode, other] * coefficients[other]
                left += 2 * coefficients[mode] * (cross - residual_right[cluster, mode])
            score = max(left, 0.0) / spare**2 if spare >= SPARE_DF else np.inf
            if trial == 0 or score < best_score:
                best, best_score = log_smoothing, score
                smoothing[cluster], curve_df[cluster] = strength, used
    return smoothing, curve_df
