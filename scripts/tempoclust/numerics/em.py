"""The EM loop that mixture models share, with the rejection control of Ma et al. (2006).

The loop owns the chains, the proportions, empty clusters and convergence. A model supplies its
start, its M-step and its log density. Arrays over clusters and genes have clusters as rows.
"""

from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from tempoclust.arrays import Floats, Integers, Mask
from tempoclust.numerics.jit import compiled
from tempoclust.numerics.threads import in_threads

Parameters = TypeVar("Parameters")

EMPTY_WEIGHT = 0.5  # A cluster that holds less than half a gene is empty.
CHAIN_GAIN = 1e-3  # A chain has stalled once it gains less log-likelihood a gene than this
CHAIN_PATIENCE = 3  # in this many iterations.
TUNING_INTERVAL = 10
MAX_TUNINGS = 25  # Tuning optimises another criterion, so unbounded it could cycle.


class Mixture(Protocol[Parameters]):
    """What a model supplies to the EM loop."""

    n_genes: int

    def start(self, n_clusters: int, chain: int, rng: np.random.Generator) -> Integers:
        """Return a first cluster for each gene."""

    def m_step(self, weights: Floats, previous: Parameters | None, tune: bool) -> Parameters:
        """Return new parameters. Costly choices, such as smoothing, are made anew if `tune`."""

    def log_density(self, parameters: Parameters) -> Floats:
        """Return the log density of each gene (a column) in each cluster (a row)."""

    def log_prior(self, parameters: Parameters) -> float:
        """Return what the objective adds to the log-likelihood."""


@dataclass(frozen=True)
class Schedule:
    """The settings of the EM loop."""

    n_starts: int
    rejection_threshold: float
    proportion_prior: float
    max_iter: int
    tol: float
    n_jobs: int | None


@dataclass(frozen=True)
class MixtureFit(Generic[Parameters]):
    """A fitted mixture, with the course of its fit."""

    parameters: Parameters
    proportions: Floats
    responsibilities: Floats
    log_likelihood: float
    trace: list[float]  # The objective after each iteration of the winning chain.
    converged: bool


def fit_mixture(
    model: Mixture[Parameters],
    n_clusters: int,
    schedule: Schedule,
    seed: int,
    stand_in: Mixture[Parameters] | None = None,
) -> MixtureFit[Parameters]:
    """Run each chain under rejection control until it stalls, and finish the best by exact EM.

    The exact finish keeps the last random draw out of the estimates. The fit has fewer clusters
    than asked if some stay empty however they are restarted. The chains may run on a cheaper
    `stand_in` for the model, of the same genes.
    """

    def explore(index: int) -> _Chain[Parameters]:
        rng = np.random.default_rng([seed, n_clusters, index])
        labels = model.start(n_clusters, index, rng)
        weights = np.equal.outer(np.arange(n_clusters), labels) * 1.0
        chain = _Chain(stand_in or model, weights, schedule)
        chain.explore(rng)
        return chain

    if n_clusters == 1:
        return _Chain(model, np.ones((1, model.n_genes)), schedule).finish()
    chains = in_threads(explore, range(schedule.n_starts), schedule.n_jobs)
    best = max(chains, key=lambda chain: (len(chain.weights), chain.trace[-1]))
    if stand_in:
        best.model, best.trace = model, []
    return best.finish()


def refit(
    model: Mixture[Parameters], parameters: Parameters, proportions: Floats, schedule: Schedule
) -> MixtureFit[Parameters]:
    """Return the fit of exact EM, started from another fit, such as one to a sample of genes."""
    weights, gene_likelihoods = posterior(model.log_density(parameters), proportions)
    chain = _Chain(model, weights, schedule)
    chain.parameters, chain.gene_likelihoods = parameters, gene_likelihoods
    return chain.finish()


def fit_labelled(
    model: Mixture[Parameters], labels: Integers, schedule: Schedule
) -> MixtureFit[Parameters]:
    """Return the fit of EM with each gene's cluster known."""
    weights = np.equal.outer(np.arange(labels.max() + 1), labels) * 1.0
    parameters, converged = None, False
    trace: list[float] = []
    while parameters is None or not (converged or len(trace) == schedule.max_iter):
        parameters = model.m_step(weights, parameters, tune=True)
        log_likelihood = float((weights * model.log_density(parameters)).sum())
        trace.append(log_likelihood + model.log_prior(parameters))
        converged = len(trace) > 1 and abs(trace[-1] - trace[-2]) <= schedule.tol * len(labels)
    return MixtureFit(parameters, weights.mean(axis=1), weights, log_likelihood, trace, converged)


def posterior(log_density: Floats, proportions: Floats) -> tuple[Floats, Floats]:
    """Return the responsibilities and each gene's log-likelihood (equation 8)."""
    joint = log_density + np.log(proportions)[:, None]
    highest = joint.max(axis=0)
    joint -= highest
    # Far smaller numbers would be subnormal, which makes arithmetic many times slower.
    np.exp(np.maximum(joint, -100.0, out=joint), out=joint)
    total = joint.sum(axis=0)
    joint /= total
    return joint, highest + np.log(total)


@compiled
def control_rejection(weights: Floats, threshold: float, draws: Floats) -> None:
    """Set each weight w under the threshold c to c with probability w / c, and else to 0.

    One uniform draw serves all of a gene's clusters (systematic sampling). The probabilities are
    the paper's, and at c = 1 each gene falls in exactly one cluster, as in Monte Carlo EM.
    """
    for cluster in range(weights.shape[0]):
        for gene in range(weights.shape[1]):
            if weights[cluster, gene] < threshold:
                draws[gene] -= weights[cluster, gene] / threshold
                kept = draws[gene] < 0
                draws[gene] += kept
                weights[cluster, gene] = threshold * kept


class _Chain(Generic[Parameters]):
    def __init__(self, model: Mixture[Parameters], weights: Floats, schedule: Schedule) -> None:
        self.model = model
        self.weights = weights
        self.schedule = schedule
        self.parameters: Parameters | None = None
        self.gene_likelihoods: Floats = np.zeros(weights.shape[1])
        self.restarts_left = len(weights)
        self.trace: list[float] = []

    def explore(self, rng: np.random.Generator) -> None:
        """Iterate under rejection control until the objective stalls."""
        n_genes = len(self.gene_likelihoods)
        best, stalled = -np.inf, 0
        for iteration in range(self.schedule.max_iter):
            if iteration and self.schedule.rejection_threshold > 0:
                draws = rng.random(n_genes)
                control_rejection(self.weights, float(self.schedule.rejection_threshold), draws)
            self._iterate(tune=iteration % TUNING_INTERVAL == 0)
            if self.trace[-1] > best + CHAIN_GAIN * n_genes:
                best, stalled = self.trace[-1], 0
            elif (stalled := stalled + 1) == CHAIN_PATIENCE:
                break

    def finish(self) -> MixtureFit[Parameters]:
        """Iterate exactly until convergence, and return the fit."""
        tolerance = self.schedule.tol * self.weights.shape[1]
        settled, converged, tunings = True, False, 0
        for iteration in range(self.schedule.max_iter):
            due = settled or iteration % TUNING_INTERVAL == 0 or len(self.weights) == 1
            tune = due and tunings < MAX_TUNINGS
            tunings += tune
            self._iterate(tune)
            settled = len(self.trace) > 1 and abs(self.trace[-1] - self.trace[-2]) <= tolerance
            if settled and due and not self._refill(self._unchosen()):
                converged = True
                break
        while not converged and (unchosen := self._unchosen()).any():
            self.restarts_left = 0
            self._refill(unchosen)
            self._iterate(tune=True)
        assert self.parameters is not None
        return MixtureFit(
            self.parameters,
            self.proportions,
            self.weights,
            self.log_likelihood,
            self.trace,
            converged,
        )

    def _iterate(self, tune: bool) -> None:
        while self._refill((sizes := self.weights.sum(axis=1)) < EMPTY_WEIGHT):
            pass
        sizes += self.schedule.proportion_prior  # Equation 10.
        self.proportions = sizes / sizes.sum()
        self.parameters = self.model.m_step(
            self.weights, self.parameters, tune or self.parameters is None
        )
        self.weights, self.gene_likelihoods = posterior(
            self.model.log_density(self.parameters), self.proportions
        )
        self.log_likelihood = float(self.gene_likelihoods.sum())
        self.trace.append(self.log_likelihood + self.model.log_prior(self.parameters))

    def _unchosen(self) -> Mask:
        """The clusters that are no gene's most probable one."""
        return np.bincount(self.weights.argmax(axis=0), minlength=len(self.weights)) == 0

    def _refill(self, empty: Mask) -> bool:
        """Restart empty clusters from the genes that fit worst or, after many tries, drop them."""
        if not empty.any():
            return False
        clusters = np.flatnonzero(empty)
        if self.restarts_left >= len(clusters):
            self.restarts_left -= len(clusters)
            worst = np.argsort(self.gene_likelihoods, kind="stable")[: len(clusters)]
            self.weights[:, worst] = 0.0
            self.weights[clusters, worst] = 1.0
            self.gene_likelihoods[worst] = np.inf
        else:
            self.weights = self.weights[~empty]
        self.parameters = None
        return True
