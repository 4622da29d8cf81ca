"""The mixed-effects spline mixture of Bar-Joseph et al. (2003): y = S(μ_j + γ) + ε.

The paper's EM treats γ as missing, and crawls where a variance is near zero. Here only the classes
and the missing values are. In an orthonormal basis U of the splines, the coordinates Uᵀy then have
the covariance Γ_j + σ²I, and all else is noise, so the M-step has a closed form. The likelihood is
the same.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.numerics.kmeans_init import rough_partition
from tempoclust.numerics.missing_gaussian import Completion, IncompleteTable

Form = Literal["free", "shrunken", "shared"]
NEGLIGIBLE_WEIGHT = 1e-14
NOISE_FLOOR = 1e-8  # The values have unit variance.
BATCH_CELLS = 2_000_000


class Classes(NamedTuple):
    """The parameters of the mixture, in the coordinates of the orthonormal basis."""

    means: Floats  # (classes, coordinates)
    covariances: Floats  # (classes, coordinates, coordinates): Γ
    noise: float
    target: Floats  # What Γ + σ²I is shrunk towards.
    completions: Sequence[Completion]  # Of the fitted genes, under each class.


class CoefficientMixture:
    """The model as the EM loop needs it, for any form of covariance.

    `starts` are versions of the table without missing values, which chains start from in turn.
    """

    def __init__(
        self, values: Floats, basis: Floats, form: Form, shrinkage: float, starts: Sequence[Floats]
    ) -> None:
        self.table = IncompleteTable(values)
        self.basis = basis
        self.form = form
        self.starts = starts
        self.prior_genes = shrinkage if form == "shrunken" else 0.0
        self.n_genes = len(values)

    def start(self, n_clusters: int, chain: int, rng: np.random.Generator) -> Integers:
        """Return a first cluster for each gene, by k-means."""
        return rough_partition(self.starts[chain % len(self.starts)], n_clusters, rng)

    def m_step(self, weights: Floats, previous: Classes | None, tune: bool) -> Classes:
        """Return the classes that are likeliest under these weights."""
        sizes = weights.sum(axis=1)
        means, scatter, outside = self.moments(weights, previous)
        target = scatter.sum(axis=0) / sizes.sum()
        if self.form == "shared":
            totals, sizes = target[None], sizes.sum(keepdims=True)
        else:
            target = target if previous is None else previous.target
            sizes = sizes + self.prior_genes
            totals = (scatter + self.prior_genes * target) / sizes[:, None, None]

        variances, axes = np.linalg.eigh(totals)
        n_outside = weights.sum() * (self.basis.shape[0] - self.basis.shape[1])
        noise = _noise(variances, sizes, outside, n_outside)
        variances = np.maximum(variances, noise)
        # The target that is nearest to all classes, in the divergence that the prior uses.
        target = np.linalg.inv(((axes / variances[:, None]) @ axes.mT).mean(axis=0))
        covariances = (axes * (variances - noise)[:, None]) @ axes.mT
        classes = Classes(means, covariances.repeat(len(means) // len(axes), 0), noise, target, ())
        return classes._replace(completions=self.completions(classes))

    def moments(self, weights: Floats, previous: Classes | None) -> tuple[Floats, Floats, float]:
        """Return the classes' means and scatters, and all squares outside the splines."""
        means, scatters, outside = zip(
            *(
                self._class_moments(class_weights, previous and previous.completions[index])
                for index, class_weights in enumerate(weights)
            ),
            strict=True,
        )
        return np.array(means), np.array(scatters), sum(outside)

    def completions(self, classes: Classes) -> list[Completion]:
        """Return, for each class, the fitted genes' densities and expected missing values."""
        return complete(self.table, self.basis, classes)

    def carried_over(self, parameters: Classes) -> Classes:
        """Return the classes of a fit to other genes, ready for these."""
        return parameters._replace(completions=self.completions(parameters))

    def log_density(self, parameters: Classes) -> Floats:
        """Return the log density of each gene in each class, classes by genes."""
        return np.array([completion.log_densities for completion in parameters.completions])

    def log_prior(self, parameters: Classes) -> float:
        """Return what shrinkage adds to the log-likelihood.

        Each class also explains `prior_genes` genes whose covariance is the target.
        """
        if not self.prior_genes:
            return 0.0
        size = len(parameters.target)
        totals = parameters.covariances + parameters.noise * np.eye(size)
        ratios = np.linalg.solve(totals, np.broadcast_to(parameters.target, totals.shape))
        divergences = ratios.trace(axis1=1, axis2=2) - np.linalg.slogdet(ratios)[1] - size
        return float(-0.5 * self.prior_genes * divergences.sum())

    def n_parameters(self, sizes: Floats) -> float:
        """Count the parameters, for BIC.

        A shrunken covariance counts in proportion to the weight of its own genes.
        """
        size = self.basis.shape[1]
        free_share = 0.0 if self.form == "shared" else (sizes / (sizes + self.prior_genes)).mean()
        return float(
            len(sizes) * (size + 1) + (1 + (len(sizes) - 1) * free_share) * size * (size + 1) / 2
        )

    def mean_covariances(self, weights: Floats, classes: Classes) -> Floats:
        """Return the covariance of each class's mean, allowing for missing values."""
        covariances = []
        for index, class_weights in enumerate(weights):
            precision, _ = _precision(self.basis, classes.covariances[index], classes.noise)
            hidden = self.table.gap_covariance(classes.completions[index], class_weights)
            information = self.basis.T @ (
                class_weights.sum() * precision - precision @ hidden @ precision
            )
            information = information @ self.basis
            ridge = 1e-10 * information.trace() * np.eye(len(information))
            covariances.append(np.linalg.inv(information + ridge))
        return np.array(covariances)

    def _class_moments(
        self, weights: Floats, completion: Completion | None
    ) -> tuple[Floats, Floats, float]:
        """The mean and the scatter of the coordinates, and the squares outside the splines."""
        members = weights > NEGLIGIBLE_WEIGHT
        values = self.starts[0] if completion is None else self.table.filled(completion)
        values, shares = values[members], weights[members]
        mean = shares @ values / shares.sum() @ self.basis
        values -= self.basis @ mean
        scatter = (values.T * shares) @ values
        if completion is not None:
            scatter += self.table.gap_covariance(completion, weights)
        inside = self.basis.T @ scatter @ self.basis
        return mean, inside, float(scatter.trace() - inside.trace())


def complete(table: IncompleteTable, basis: Floats, classes: Classes) -> list[Completion]:
    """Return, for each class, the genes' densities and expected missing values."""
    return [
        table.complete(basis @ mean, *_precision(basis, covariance, classes.noise))
        for mean, covariance in zip(classes.means, classes.covariances, strict=True)
    ]


def gene_posterior(
    table: IncompleteTable,
    basis: Floats,
    classes: Classes,
    weights: Floats,
    readout: Floats,
    mean_errors: Floats,
) -> tuple[Floats, Floats]:
    """Return the mean and variance of readout @ (μ + γ) over the classes, genes by its rows.

    `mean_errors` has the covariance of each μ. It counts only as far as a gene leans on its class.
    """
    means, squares = np.zeros((2, len(table.zeroed), len(readout)))
    identity = np.eye(basis.shape[1])
    for index, completion in enumerate(complete(table, basis, classes)):
        mean, covariance = classes.means[index], classes.covariances[index]
        gain = np.linalg.solve(covariance @ basis.T @ basis + classes.noise * identity, covariance)
        curves = (mean + (table.filled(completion) - basis @ mean) @ basis @ gain.T) @ readout.T
        variances = []
        n_batches = 1 + len(table.patterns) * max(basis.size, readout.size) // BATCH_CELLS
        for missing in np.array_split(table.patterns, n_batches):
            seen = (basis.T * ~missing[:, None]) @ basis / classes.noise
            leaning = np.linalg.inv(identity + covariance @ seen)
            spread = leaning @ (covariance + mean_errors[index] @ leaning.mT)
            variances.append(((readout @ spread) * readout).sum(axis=2))
        means += weights[index, :, None] * curves
        squares += weights[index, :, None] * (curves**2 + np.vstack(variances)[table.pattern_of])
    return means, np.maximum(squares - means**2, 0.0)


def _precision(basis: Floats, covariance: Floats, noise: float) -> tuple[Floats, float]:
    """Of σ²I + UΓUᵀ, with the log of its determinant. U need not be orthonormal."""
    n_samples, size = basis.shape
    total = covariance @ basis.T @ basis + noise * np.eye(size)
    precision = (np.eye(n_samples) - basis @ np.linalg.solve(total, covariance) @ basis.T) / noise
    return precision, float((n_samples - size) * np.log(noise) + np.linalg.slogdet(total)[1])


def _noise(variances: Floats, sizes: Floats, outside: float, n_outside: float) -> float:
    """Γ cannot be negative, so a direction that varies less than the noise is noise too."""
    order = np.argsort(variances, axis=None)
    ranked, counts = variances.ravel()[order], np.repeat(sizes, variances.shape[1])[order]
    pooled = np.append(0, np.cumsum(ranked * counts)) + outside
    candidates = pooled / np.maximum(np.append(0, np.cumsum(counts)) + n_outside, 1e-300)
    return max(float(candidates[0 if n_outside > 0 else 1 :].min()), NOISE_FLOOR)
