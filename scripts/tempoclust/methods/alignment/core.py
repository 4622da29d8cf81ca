"""Linear warping of one experiment's clock onto another's (Bar-Joseph et al. 2003)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
import pandas as pd

from tempoclust.arrays import Floats, Texts
from tempoclust.errors import InputError
from tempoclust.methods.alignment.gene_splines import GeneSplines
from tempoclust.methods.alignment.warp import Warping, gene_errors, local_minima
from tempoclust.methods.base import require_time_course
from tempoclust.numerics.threads import single_threaded_numpy
from tempoclust.phrases import counted, listing
from tempoclust.timecourse import MIN_TIMES, TimeCourse
from tempoclust.validation import Between, Count, Natural, check_settings

SUBSET_GENES = 100
PERMUTED_GENES = 500
SAME_OPTIMUM = 0.02  # In ln stretch, and in shares of the reference's span.
RIVAL = 0.15  # A rival's error is within this share of the way from the best to the median warp's.
N_RESAMPLES = 199


@dataclass(frozen=True)
class AlignmentOptions:
    """The settings of `align`, with their bounds."""

    weights: Literal["uniform", "inverse-error"] = "uniform"
    min_overlap: Annotated[float, Between(0.05, 0.95)] = 0.5
    match_levels: bool = False
    n_control_points: Annotated[int, Between(2)] | None = None
    n_starts: Count = 12
    random_state: Natural = 0
    prefer: Literal["overlap", "error"] = "overlap"


class Alignment:
    """Reference time = `stretch` × query time + `shift`, each in its own unit.

    Attributes
    ----------
    error : the genes' weighted mean squared difference over the overlap.
    overlap : its first and last time, on the reference's clock.
    genes : the ids that both have, in the reference's order.
    gene_errors : each gene's mean squared difference.
    relative_errors : the same, over the sum of its two curves' variances in the overlap.
    optima : `stretch`, `shift`, `error` and `overlap` of each local optimum: the chosen one, then
        the others by their error.
    notes : sentences on what a reader should know.
    """

    def __init__(
        self, genes: Texts, reference: GeneSplines, query: GeneSplines, options: AlignmentOptions
    ) -> None:
        self.genes, self.reference, self.query, self._options = genes, reference, query, options
        self._warping = Warping(
            reference.basis,
            query.basis,
            options.min_overlap,
            options.match_levels,
            options.weights != "uniform",
        )
        controls = np.hstack([reference.controls, query.controls])
        self._controls = controls[np.argsort(genes)]  # The order of the rows must not matter.
        optima, self._n_rivals = self._search(
            self._controls, np.random.default_rng(options.random_state)
        )
        self.error, self._warp = optima[0]
        self.stretch, self.shift = self._in_units(self._warp)
        ends = self.stretch * (query.start + np.array([0, query.span])) + self.shift
        self.overlap = tuple(ends.clip(reference.start, reference.start + reference.span).tolist())
        self.optima = pd.DataFrame(
            [
                (*self._in_units(warp), error, float(self._warping.overlap(warp)))
                for error, warp in optima
            ],
            columns=["stretch", "shift", "error", "overlap"],
        )
        self.gene_errors = gene_errors(self._warping.forms(self._warp[None])[0], controls)
        spread = Warping(reference.basis, query.basis, 0, True, False).forms(self._warp[None])[0]
        size = reference.basis.size
        spread[:size, size:] = spread[size:, :size] = 0
        self.relative_errors = self.gene_errors / np.maximum(gene_errors(spread, controls), 1e-12)
        self.notes = self._notes()

    def __repr__(self) -> str:
        return (
            f"Alignment(stretch={self.stretch:.4g}, shift={self.shift:.4g}, error={self.error:.4g})"
        )

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% percentile intervals of `stretch` and `shift`, over genes drawn with replacement.

        Each draw descends from the chosen optimum, so the intervals do not span its rivals.
        """
        rng, count = np.random.default_rng([self._options.random_state, 1]), len(self.genes)
        with single_threaded_numpy():
            draws = (self._controls[rng.integers(count, size=count)] for _ in range(N_RESAMPLES))
            warps = [
                self._in_units(self._warping.descend(self._warp, controls)[1]) for controls in draws
            ]
        stretches, shifts = np.quantile(warps, [0.025, 0.975], axis=0).T.tolist()
        return {"stretch": tuple(stretches), "shift": tuple(shifts)}

    @cached_property
    def permuted_errors(self) -> tuple[float, Floats]:
        """The least error over a grid of warps, as paired and with the query's genes shuffled."""
        rng = np.random.default_rng([self._options.random_state, 2])
        size = self.reference.basis.size
        controls = self._controls
        if self._warping.inverse_error:
            controls = rng.permutation(controls)[:PERMUTED_GENES]
        shuffled = (
            np.hstack([controls[:, :size], rng.permutation(controls[:, size:])])
            for _ in range(N_RESAMPLES)
        )
        with single_threaded_numpy():
            least = [
                self._warping.total_errors(self._grid_forms, pairing).min()
                for pairing in (controls, *shuffled)
            ]
        return float(least[0]), np.array(least[1:])

    @property
    def p_value(self) -> float:
        """How often genes paired at random align as well. It is at least 0.005."""
        observed, permuted = self.permuted_errors
        return float(1 + (permuted <= observed * (1 + 1e-9)).sum()) / (1 + len(permuted))

    def on_subset(self, size: int, rng: np.random.Generator) -> tuple[float, float]:
        """Return the stretch and shift that a random subset of the genes gives."""
        (_, warp), *_ = self._search(rng.permutation(self._controls)[:size], rng, 3)[0]
        return self._in_units(warp)

    @cached_property
    def _grid_forms(self) -> Floats:
        return np.concatenate([self._warping.forms(row) for row in self._warping.grid()])

    def _search(
        self, controls: Floats, rng: np.random.Generator, most: int | None = None
    ) -> tuple[list[tuple[float, Floats]], int]:
        """The errors and warps of the optima, the chosen one first, and how many rivals it has.

        Start from the dips of a grid, descend on a subset of genes each, then on all.
        """
        grid = self._warping.grid()
        surface = self._warping.total_errors(
            self._grid_forms, rng.permutation(controls)[:PERMUTED_GENES]
        )
        optima: list[tuple[float, Floats]] = []
        for cell in local_minima(surface.reshape(grid.shape[:2]))[: most or self._options.n_starts]:
            warp = grid[cell]
            if len(controls) > SUBSET_GENES:
                _, warp = self._warping.descend(
                    warp, rng.permutation(controls)[:SUBSET_GENES], 1e-2
                )
            optima.append(self._warping.descend(warp, controls))
        distinct: list[tuple[float, Floats]] = []
        for error, warp in sorted(optima, key=lambda optimum: optimum[0]):
            if all(np.abs(warp - other).max() > SAME_OPTIMUM for _, other in distinct):
                distinct.append((error, warp))
        least = distinct[0][0]
        margin = RIVAL * max(float(np.median(surface)) - least, 0.0)
        near_best = np.array([warp for error, warp in distinct if error <= least + margin])
        if self._options.prefer == "overlap":
            distinct.insert(0, distinct.pop(int(self._warping.overlap(near_best).argmax())))
        return distinct, len(near_best) - 1

    def _in_units(self, warp: Floats) -> tuple[float, float]:
        reference, query = self.reference, self.query
        stretch = float(np.exp(warp[0]) * reference.span / query.span)
        return stretch, float(reference.start + warp[1] * reference.span - stretch * query.start)

    def _notes(self) -> list[str]:
        notes = []
        if self.optima["overlap"].iloc[0] < self._options.min_overlap + 0.005:
            notes.append(
                "The best warp has the least overlap allowed, so that limit set it. The courses "
                "may not match; if they share only a short stretch, lower min_overlap."
            )
        if self._n_rivals:
            rule = " Of these, the one with the most overlap was taken."
            notes.append(
                f"{counted(self._n_rivals, 'other warp')} did about as well, as when a cycle can "
                f"be matched a turn later.{rule if self._options.prefer == 'overlap' else ''} "
                "Check the list of optima."
            )
        return notes


def align(
    reference: TimeCourse,
    query: TimeCourse,
    weights: Literal["uniform", "inverse-error"] = AlignmentOptions.weights,
    *,
    min_overlap: float = AlignmentOptions.min_overlap,
    match_levels: bool = AlignmentOptions.match_levels,
    n_control_points: int | None = None,
    n_starts: int = AlignmentOptions.n_starts,
    random_state: int = 0,
    prefer: Literal["overlap", "error"] = AlignmentOptions.prefer,
) -> Alignment:
    """Find the stretch and shift of time that make the shared genes' curves most alike.

    Parameters
    ----------
    reference, query : TimeCourse
        One condition each. The values are compared as given.
    weights : {"uniform", "inverse-error"}
        "inverse-error" lets genes that align well count most, for when some have changed.
    min_overlap : float
        The least share of each experiment's span that the other must cover.
    match_levels : bool
        Ignore a constant offset between a gene's two curves.
    n_control_points : int, optional
        Of the curves. By default generalised cross-validation chooses it.
    n_starts : int
        The most local optima to follow.
    random_state : int
        The seed.
    prefer : {"overlap", "error"}
        Of warps that fit about equally well, as when a cycle can be matched a turn later, take the
        one with the most overlap; or always the least error, as the paper does.

    Returns
    -------
    Alignment
        Reference time = `stretch` × query time + `shift`, with `intervals`, a `p_value`, and each
        gene's error.

    References
    ----------
    Bar-Joseph, Gerber, Gifford, Jaakkola and Simon (2003), Journal of Computational Biology
    10:341. https://doi.org/10.1089/10665270360688057

    Examples
    --------
    >>> import numpy as np, tempoclust as tc
    >>> hours, peaks = np.arange(25), np.arange(4, 21)[:, None]
    >>> values = np.exp(-(((hours - peaks) / 4) ** 2))
    >>> round(tc.align(tc.TimeCourse(values, hours), tc.TimeCourse(values, hours / 2)).stretch, 2)
    2.0
    """
    options = AlignmentOptions(
        weights, min_overlap, match_levels, n_control_points, n_starts, random_state, prefer
    )
    check_settings(AlignmentOptions, vars(options))
    pair = shared_genes(reference, query)
    with single_threaded_numpy():
        curves = [GeneSplines.fit(data, n_control_points) for data in pair]
        return Alignment(pair[0].genes, curves[0], curves[1], options)


def shared_genes(reference: TimeCourse, query: TimeCourse) -> tuple[TimeCourse, TimeCourse]:
    """Return both with the genes that have enough time points in each, in the reference's order."""
    rows = []
    for role, data in (("reference", reference), ("query", query)):
        if len(conditions := require_time_course(data).points.by_condition()) > 1:
            raise InputError(
                f"The {role} has the conditions {listing(conditions)}. Pick one of them."
            )
        if len(set(data.genes.tolist())) < data.n_genes:
            raise InputError(f"The {role} has repeated gene ids. Give each row an id of its own.")
        measured = (~np.isnan(data.point_means())).sum(axis=1) >= MIN_TIMES
        rows.append({gene: row for row, gene in enumerate(data.genes.tolist()) if measured[row]})
    genes = [gene for gene in rows[0] if gene in rows[1]]
    if not genes:
        raise InputError(
            f"No gene has values at {MIN_TIMES} or more times in both. The reference's ids are "
            f"like {listing(reference.genes, 3)}, and the query's like {listing(query.genes, 3)}."
        )
    pair = [
        data.take(np.array([row_of[gene] for gene in genes]))
        for data, row_of in zip((reference, query), rows, strict=True)
    ]
    first, second = (data.without_empty_samples() for data in pair)
    return first, second
