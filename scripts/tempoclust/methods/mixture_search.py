"""What the mixture methods do around EM: choose the number of clusters on a sample, then refit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from tempoclust.arrays import Integers
from tempoclust.methods.model_selection import Selection, search
from tempoclust.methods.subsample import sampled_rows, search_notes
from tempoclust.numerics.em import Mixture, MixtureFit, Schedule, fit_mixture, refit

Model = TypeVar("Model", bound=Mixture[Any])


@dataclass(frozen=True)
class MixtureSearch:
    """The estimator's settings of these names, with the schedule of EM and the seed."""

    n_clusters: int | None
    max_clusters: int
    patience: int | None
    search_up_to: int
    schedule: Schedule
    seed: int

    def run(
        self,
        model: Model,
        on_rows: Callable[[Integers], Model],
        bic: Callable[[Model, MixtureFit[Any]], float],
        carry_over: Callable[[Any], Any] = lambda parameters: parameters,
    ) -> tuple[MixtureFit[Any], Selection | None, list[str]]:
        """Return the fit to all genes of `model`, the BIC curve that chose it, and notes.

        `on_rows` gives the same model of some genes, and `carry_over` readies the parameters of a
        fit to those for all.
        """
        sample = sampled_rows(model.n_genes, self.search_up_to, self.n_clusters, self.seed)
        whole = len(sample) == model.n_genes or self.n_clusters == 1
        searched = model if whole else on_rows(sample)

        def fit(count: int) -> tuple[MixtureFit[Any], float | None]:
            mixture = fit_mixture(searched, count, self.schedule, self.seed)
            return mixture, bic(searched, mixture) if len(mixture.proportions) == count else None

        if self.n_clusters is None:
            counts = range(1, min(self.max_clusters, searched.n_genes) + 1)
            best, selection = search(counts, fit, "BIC", "lowest", self.patience)
        else:
            best, selection = fit_mixture(searched, self.n_clusters, self.schedule, self.seed), None
        if whole:
            return best, selection, []
        best = refit(model, carry_over(best.parameters), best.proportions, self.schedule)
        return best, selection, search_notes(sample, model.n_genes)
