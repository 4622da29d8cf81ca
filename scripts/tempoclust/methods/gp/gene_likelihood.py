"""Type II maximum likelihood, and the posterior, for each gene's hierarchy of processes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tempoclust.arrays import Floats, Integers, Mask, Texts
from tempoclust.methods.gp import kernels
from tempoclust.methods.gp.bfgs import maximise_each
from tempoclust.methods.gp.nested_likelihood import Nesting, nested_likelihood

SCREENED = 12  # Points tried for each start that is followed.
BATCH_CELLS = 1_000_000


@dataclass(frozen=True)
class GeneProcesses:
    """Z-scored genes at times that span 1, with `labels` by level, outermost first."""

    values: Floats
    times: Floats
    labels: Sequence[Texts]
    kernel: kernels.Kernel

    def log_likelihood(self, log_params: Floats, genes: Integers) -> tuple[Floats, Floats]:
        """Return ln p and its gradient, for each pair of a row of hyperparameters and a gene."""
        nesting, counts, sums, squares, observed = self._summary
        variances, lengths = (np.exp(log_params[:, start:-1:2].T)[:, None] for start in (0, 1))
        value, slope = kernels.correlation(self.kernel, nesting.lags[:, None] / lengths)
        covariances, noise = np.ascontiguousarray(variances * value), np.exp(log_params[:, -1])
        determinants, explained, slopes = nested_likelihood(
            nesting, counts, sums, genes, covariances, noise
        )
        misfit, count = squares[genes] / noise - explained, observed[genes]
        gradients = np.empty(log_params.shape)
        gradients[:, 0:-1:2] = np.einsum("lep,lep->pl", slopes, covariances)
        gradients[:, 1:-1:2] = np.einsum("lep,lep->pl", slopes, slope) * variances[:, 0].T
        # Scaling all variances together has a known slope, which leaves that of the noise.
        gradients[:, -1] = (misfit - count) / 2 - gradients[:, 0:-1:2].sum(axis=1)
        return -0.5 * (count * np.log(2 * np.pi * noise) + determinants + misfit), gradients

    def fit(self, n_starts: int, seed: int) -> tuple[Floats, Floats, Mask]:
        """Return each gene's best hyperparameters and log-likelihood, and whether it converged.

        Each start is the best of a few points with much the same lengths, so that starts differ.
        """
        n_genes, n_levels, rng = len(self.values), len(self.labels), np.random.default_rng(seed)
        genes = np.arange(n_genes)
        points = kernels.spread_starts(self.times, n_levels, n_starts * SCREENED, rng)
        # Pairs of starts differ in the outermost length, and the two of a pair in the innermost.
        bands = np.split(
            points[np.argsort(points[:, 1])], range(2 * SCREENED, len(points), 2 * SCREENED)
        )
        points = np.vstack([band[np.argsort(band[:, -2])] for band in bands])
        chosen = self.screen(points).reshape(n_starts, SCREENED, n_genes).argmax(axis=1)
        starts = points[(chosen + SCREENED * np.arange(n_starts)[:, None]).ravel()]
        log_params, values, converged = maximise_each(
            lambda at, problems: self.log_likelihood(at, problems % n_genes),
            starts,
            *kernels.bounds(self.times, n_levels),
        )
        best = values.reshape(n_starts, n_genes).argmax(axis=0) * n_genes + genes
        return log_params[best], values[best], converged[best]

    def screen(self, points: Floats) -> Floats:
        """Return ln p by point and gene. At one point, complete genes share their covariance."""
        scores = np.empty((len(points), len(self.values)))
        lacking = np.isnan(self.values).any(axis=1)
        gappy, whole = np.flatnonzero(lacking), np.flatnonzero(~lacking)
        lags = kernels.lags(self.times, self.times)
        same = kernels.same_node(self.labels, self.labels)
        for row, point in zip(scores, points, strict=True):
            if len(gappy):
                row[gappy] = self.log_likelihood(np.tile(point, (len(gappy), 1)), gappy)[0]
            if len(whole):
                covariance = kernels.level_covariances(self.kernel, point, lags, same)[0].sum(
                    axis=0
                )
                root = np.linalg.cholesky(covariance + np.exp(point[-1]) * np.eye(len(self.times)))
                white = self.values[whole] @ np.linalg.inv(root).T
                constant = np.log(2 * np.pi * root.diagonal() ** 2).sum()
                row[whole] = -0.5 * (constant + np.einsum("gs,gs->g", white, white))
        return scores

    def posterior(
        self, log_params: Floats, times: Floats, labels: Sequence[Texts]
    ) -> tuple[Floats, Floats]:
        """Return the mean and variance (genes by times) of the curve at the depth of `labels`."""
        lags, cross_lags = (kernels.lags(at, self.times) for at in (self.times, times))
        same, cross_same = (kernels.same_node(one, self.labels) for one in (self.labels, labels))
        means, variances = np.zeros((2, len(log_params), len(times)))
        cells = len(log_params) * len(self.times) * max(len(self.times), len(times))
        for genes in np.array_split(np.arange(len(log_params)), 1 + cells // BATCH_CELLS):
            params, seen = log_params[genes], ~np.isnan(self.values[genes])
            covariance = kernels.level_covariances(self.kernel, params, lags, same)[0].sum(axis=1)
            covariance *= seen[:, None] & seen[..., None]
            covariance += np.exp(params[:, -1, None, None]) * np.eye(len(self.times))
            cross = kernels.level_covariances(self.kernel, params, cross_lags, cross_same)[0].sum(
                axis=1
            )
            cross *= seen[:, None]
            gains = np.linalg.solve(covariance, cross.mT)
            means[genes] = (np.nan_to_num(self.values[genes])[:, None] @ gains)[:, 0]
            prior = np.exp(params[:, : 2 * len(labels) : 2]).sum(axis=1, keepdims=True)
            variances[genes] = np.maximum(prior - np.einsum("gps,gsp->gp", cross, gains), 0.0)
        return means, variances

    @cached_property
    def _summary(self) -> tuple[Nesting, Floats, Floats, Floats, Floats]:
        nesting = Nesting.of(self.times, self.labels)
        slots = np.equal.outer(nesting.slot_of_sample, np.arange(nesting.starts[-1])) * 1.0
        seen, zeroed = ~np.isnan(self.values), np.nan_to_num(self.values)
        return (
            nesting,
            seen @ slots,
            zeroed @ slots,
            (zeroed**2).sum(axis=1),
            seen.sum(axis=1) * 1.0,
        )
