"""The Gaussian mixture baseline."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from tempoclust.arrays import Floats, Integers
from tempoclust.methods import profiles
from tempoclust.methods.base import Solution
from tempoclust.methods.model_selection import search
from tempoclust.methods.subsample import SEARCH_GENES, sampled_rows, search_notes
from tempoclust.timecourse import TimeCourse
from tempoclust.validation import Count

if TYPE_CHECKING:
    from tempoclust.methods.baselines.gaussian_em import Fitted

FORMS = ("spherical", "diag", "tied", "full")
RIDGE = 1e-4  # Of the mean variance. Less lets a cluster of a few genes win by collapsing.


@dataclass(eq=False, kw_only=True)
class GaussianMixture(profiles.ProfileClusterer):
    """A Gaussian mixture whose covariance form and number of clusters BIC chooses.

    Past `search_up_to` genes, each candidate starts on a seeded sample and is finished on all. BIC
    on the sample alone would favour many simple clusters over a few with full covariances.

    Parameters
    ----------
    covariance : {"auto", "spherical", "diag", "tied", "full"}
        The form of the clusters' covariances; "auto" lets BIC choose.
    n_starts : int
        Starts of EM for each candidate.
    patience : int or None
        The search stops after this many numbers of clusters without a better BIC.
    search_up_to : int
        The size of the sample.
    max_iter : int
        The most iterations of EM.

    Examples
    --------
    >>> import tempoclust as tc
    >>> values = [[0, 1, 2], [0, 1.1, 2], [0.1, 1, 2.1], [2, 1, 0], [2, 0.9, 0], [2.1, 1, 0.1]]
    >>> data = tc.TimeCourse(values, times=[0, 1, 2])
    >>> tc.GaussianMixture(n_clusters=2).fit_predict(data).tolist()
    [1, 1, 1, 0, 0, 0]
    """

    covariance: Literal["auto", "spherical", "diag", "tied", "full"] = "auto"
    n_starts: Count = 2
    patience: Count | None = 3
    search_up_to: Count = SEARCH_GENES
    max_iter: Count = 300

    def _fit(self, data: TimeCourse, seed: int) -> Solution:
        complete = profiles.complete_profiles(data)
        self._projection = varying_directions(complete, profiles.is_centred(data))
        features = complete @ self._projection
        self._centre = features.mean(axis=0)
        features = features - self._centre
        sample = sampled_rows(len(features), self.search_up_to, self.n_clusters, seed)
        most = len(np.unique(features[sample].round(12), axis=0))

        def fit(count: int) -> tuple["Fitted", float | None]:
            mixture = self._best_form(features, sample, count, seed)
            filled = len(np.unique(mixture.responsibilities.argmax(axis=0))) == count
            return mixture, mixture.bic if filled else None

        selection = None
        if self.n_clusters is None:
            counts = range(1, min(self.max_clusters, most) + 1)
            best, selection = search(counts, fit, "BIC", "lowest", self.patience)
        else:
            best, _ = fit(min(self.n_clusters, most))
        self._components, probabilities = best.components, best.responsibilities.T
        used, labels = profiles.without_empty(probabilities.argmax(axis=1))
        return Solution(
            labels,
            probabilities[:, used] / probabilities[:, used].sum(axis=1, keepdims=True),
            estimates={"proportion": best.components.weights[used]},
            state=profiles.mean_profiles(complete, labels) | {"components": used},
            statistics={
                "covariance": best.components.form,
                "dimensions": features.shape[1],
                "bic": best.bic,
            },
            selection=selection,
            converged=best.converged,
            notes=profiles.averaging_notes(data)
            + profiles.filling_notes(data)
            + search_notes(sample, len(features)),
        )

    def _best_form(self, features: Floats, sample: Integers, count: int, seed: int) -> "Fitted":
        from tempoclust.methods.baselines.gaussian_em import run_em
        from tempoclust.numerics.kmeans_init import rough_partition

        rng, drawn = np.random.default_rng([seed, count]), features[sample]
        starts = [
            np.eye(count)[:, rough_partition(drawn, count, rng)] for _ in range(self.n_starts)
        ]
        ridge = RIDGE * (features.var(axis=0).mean() or 1.0)
        fits: list[tuple[bool, Fitted]] = []
        for form in FORMS if self.covariance == "auto" else (self.covariance,):
            needed = {"full": features.shape[1] + 1, "tied": 0}.get(form, 2)
            if fits and count > 1 and count * needed > len(features):
                continue  # It is bound to collapse.
            runs = (run_em(drawn, start, form, ridge, self.max_iter) for start in starts)
            mixture = max(runs, key=lambda run: run.log_likelihood)
            if len(sample) < len(features):
                start = mixture.components.e_step(features)[0]
                mixture = run_em(features, start, form, ridge, self.max_iter)
            smallest = mixture.components.weights.min() * len(features)
            fits.append((count > 1 and smallest < needed, mixture))
        return min(fits, key=lambda fit: (fit[0], fit[1].bic))[1]  # Collapsed forms come last.

    def _predict_proba(self, data: TimeCourse) -> Floats:
        features = self._matching_profiles(data) @ self._projection - self._centre
        probabilities = self._components.e_step(features)[0].T
        used = probabilities[:, self._state["components"]]
        return used / used.sum(axis=1, keepdims=True)


def varying_directions(complete: Floats, centred: bool) -> Floats:
    """Points by dimensions: drops the directions in which genes do not vary.

    Standardising removes each gene's level, which leaves a full covariance singular, and BIC
    then picks one cluster. Filled gaps blur that direction, so it is removed by name.
    """
    from scipy.linalg import polar, qr

    n_points = complete.shape[1]
    projection = np.eye(n_points) - centred / n_points
    spread = (complete - complete.mean(axis=0)) @ projection
    _, singular, directions = np.linalg.svd(spread, full_matrices=False)
    rank = max(int((singular > 1e-5 * singular[0]).sum()), 1)
    # The diagonal form means "independent at each time", so turn the basis back towards the times.
    basis = directions[:rank].T
    nearest_axes = np.sort(qr(basis.T, mode="r", pivoting=True)[1][:rank])
    return basis @ polar(basis[nearest_axes].T)[0]
