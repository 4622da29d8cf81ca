"""From values as read to values that can be clustered: transform, filter, standardise."""

import warnings
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np

from tempoclust.arrays import Floats, Mask
from tempoclust.errors import InputError
from tempoclust.kinds import Normalise, Values
from tempoclust.numerics.threads import single_threaded_numpy
from tempoclust.phrases import counted, listing
from tempoclust.preprocessing.between_samples import CHOSEN_ALREADY
from tempoclust.preprocessing.control_genes import unused_spike_ins
from tempoclust.preprocessing.experiments import experiment_columns, gene_scales
from tempoclust.preprocessing.failed_samples import without_samples
from tempoclust.preprocessing.log_scale import LogScale
from tempoclust.preprocessing.nuisance import without_batches, without_levels
from tempoclust.preprocessing.observations import testable
from tempoclust.preprocessing.screening import are_z_scores
from tempoclust.preprocessing.time_filter import assess_change, change_variance
from tempoclust.preprocessing.unchanged_genes import BETWEEN, OVER_TIME, anchor_warnings
from tempoclust.stats.copied_starts import source_names
from tempoclust.stats.harmonics import require_phases
from tempoclust.stats.period import parse_period, period_hint
from tempoclust.timecourse import MIN_TIMES, TimeCourse
from tempoclust.validation import Between, Count, Fraction, NonNegative, check_settings

FEWEST_CHANGING = 50
FALLBACK_GENES = 1000
FEWEST_USABLE = 5
A_TRANSCRIPTOME = 5000  # With this many genes left, it is normal that the rest are not expressed.

KEPT = "clustered"
STATUSES = {
    KEPT: "put in a cluster",
    "not selected": "not in the list of genes to keep",
    "too few values": "measured in too few samples",
    "low counts": "too few reads to be measured reliably",
    "constant": "the same value in every sample",
    "not changing": "no significant change over time",
    "not rhythmic": "no significant rhythm of the given period",
    "not tested": "too few samples to test it for a change",
    "not in top": "not among the genes that vary most",
    "no cluster": "fits none of the clusters",
}


@dataclass(frozen=True)
class Options:
    """The settings of `prepare`, which are also keys of a data set in the config."""

    values: Values = "auto"
    filter: Literal["auto", "none", "changing"] = "auto"
    top: Count | None = None
    fdr: Fraction = 0.05
    min_count: NonNegative = 10
    min_observed: Fraction = 0.3
    normalise: Normalise = "auto"
    drop_samples: list[str] | None = None
    keep_failed: bool = False
    min_fold: Annotated[float, Between(1)] = 1.0
    period: NonNegative | str | None = None
    control_genes: list[str] | None = None
    log_base: Annotated[float, Between(1.01)] | Literal["e"] | None = None


@dataclass
class Preparation:
    """What became of every gene, and why."""

    logs: TimeCourse  # All genes on the log scale, without the samples that were left out.
    kind: str  # Of several experiments, each kind that they have.
    status: Any  # An array of keys of STATUSES.
    p_values: Floats
    false_discovery_rates: Floats
    steps: list[str]
    estimates: dict[str, Any]
    warnings: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # The warnings that `prepare` raises too.
    left_out: dict[str, str] = field(default_factory=dict)  # Samples, with the reasons.
    period: float | None = None  # In the unit of the times.
    corrected: TimeCourse | None = None  # `logs` without batch effects.
    notes: list[str] = field(default_factory=list)
    test: str = ""  # The filter's test and its model, in words.

    @property
    def normalised(self) -> TimeCourse:
        """All genes' log2 values as they are stored and shown. The tests take `logs`."""
        return self.corrected or self.logs

    @property
    def clustered(self) -> TimeCourse:
        """The kept genes' values, not yet standardised. With a period they lack their levels."""
        kept = without_levels(self.normalised.take(self.kept), self.period)
        kept.normalised = self.normalised.take(testable(self.status))
        return kept

    @property
    def kept(self) -> Mask:
        """Mask of the genes that will be clustered."""
        return self.status == KEPT

    def set_aside(self, genes: Mask, reason: str) -> None:
        """Give `reason` as the status of those of `genes` that are still kept."""
        self.status[genes & self.kept] = reason


def prepare(
    data: TimeCourse,
    *,
    values: Values = Options.values,
    filter: Literal["auto", "none", "changing"] = Options.filter,
    top: int | None = Options.top,
    fdr: float = Options.fdr,
    min_count: float = Options.min_count,
    min_observed: float = Options.min_observed,
    standardise: bool = True,
    normalise: Normalise = Options.normalise,
    drop_samples: Collection[str] = (),
    keep_failed: bool = Options.keep_failed,
    min_fold: float = Options.min_fold,
    period: float | str | None = Options.period,
    control_genes: Collection[str] = (),
    log_base: float | Literal["e"] | None = Options.log_base,
) -> TimeCourse:
    """Return the genes worth clustering, normalised, on a log2 scale and as z-scores.

    Parameters
    ----------
    data : TimeCourse
        The values as read.
    values : {"auto", "counts", "linear", "ratio", "log", "intensity", "cq"}
        The kind of values. "auto" takes `data.kind`, or detects it.
    filter : {"auto", "none", "changing"}
        "changing" keeps the genes that change over time, and "none" all. "auto" is "none" for up
        to 2,000 genes. Above that it is "changing", unless fewer than 50 genes change: then it
        keeps the 1,000 that vary most.
    top : int, optional
        Keep at most this many genes, those that vary most over time.
    fdr : float
        The false discovery rate of the test for change.
    min_count : float
        The reads that a gene must reach, for counts.
    min_observed : float
        The share of the samples in which a gene must have a value.
    standardise : bool
        Give each gene a mean of 0 and a standard deviation of 1.
    normalise : {"auto", "none", "median", "quantile"}
        Between samples. "auto" goes by the genes that do not change, and "median" by all genes.
        For values that are not counts, "auto" acts only where the samples show unequal loading.
    drop_samples : list of str
        The names of samples to leave out.
    keep_failed : bool
        Keep the samples that have plainly failed, such as a library with next to no reads.
    min_fold : float
        Keep the genes whose change is significantly more than this fold.
    period : float or str, optional
        Keep the genes with a rhythm of this period, such as 24 or "24h", and remove the
        differences in level between conditions.
    control_genes : list of str
        Normalise by these spike-ins or reference genes: ids, symbols or patterns, as "ERCC-*".
    log_base : float or "e", optional
        The base of values that are logs. By default it is 2, unless the samples' names say log10.

    Returns
    -------
    TimeCourse
        The kept genes in their order, with the kind "log", and without batch effects.

    Warns
    -----
    UserWarning
        If a failed sample or an absurd cell was left out, the values may be qPCR cycles, or too
        few genes are unchanged to normalise by.

    References
    ----------
    Anders and Huber (2010), doi:10.1186/gb-2010-11-10-r106, for the size factors.
    Smyth (2004), doi:10.2202/1544-6115.1027, for the moderated F test.

    Examples
    --------
    >>> import tempoclust as tc
    >>> data = tc.TimeCourse([[1, 2, 8], [3, 3, 3]], times=[0, 1, 2], genes=["rises", "flat"])
    >>> prepared = tc.prepare(data, values="ratio", standardise=False)
    >>> prepared.genes.tolist(), prepared.values.tolist()
    (['rises'], [[0.0, 1.0, 3.0]])
    """
    options = Options(
        values=values,
        filter=filter,
        top=top,
        fdr=fdr,
        min_count=min_count,
        min_observed=min_observed,
        normalise=normalise,
        drop_samples=as_names(drop_samples),
        keep_failed=keep_failed,
        min_fold=min_fold,
        period=period,
        control_genes=as_names(control_genes),
        log_base=log_base,
    )
    prepared = run_steps(data, options)
    doubts = anchor_warnings(prepared.estimates, OVER_TIME) if prepared.test else []
    for caution in prepared.cautions + doubts:
        warnings.warn(caution, stacklevel=2)
    return standardised(prepared.clustered) if standardise else prepared.clustered


def as_names(given: Collection[str] | None) -> list[str] | None:
    """Return one name or several as a list, or None for none."""
    names = [given] if isinstance(given, str) else () if given is None else given
    return list(map(str, names)) or None


def run_steps(
    data: TimeCourse, options: Options, keep_genes: Collection[str] | None = None
) -> Preparation:
    """Transform and filter the data, and return the status of every gene with the steps taken."""
    check_settings(Options, vars(options))
    if not isinstance(data, TimeCourse):
        raise InputError(f"Expected a TimeCourse, not {type(data).__name__}. Use tc.read first.")
    with single_threaded_numpy():
        prepared = _on_log_scale(data, options, keep_genes)
        n_offered = int((prepared.status != "not selected").sum())
        _correct(prepared, options)
        _filter(prepared, options, n_offered)
    _require_genes(prepared)
    return prepared


def standardised(data: TimeCourse) -> TimeCourse:
    """Return each gene's z-scores.

    They are taken within each experiment, but over its conditions, so that differences remain.
    """
    data = data.damped()
    centres, spreads = gene_scales(data)
    scales = np.fmax.reduce(spreads, axis=1) * (1 if data.scales is None else data.scales)
    return data.with_values((data.values - centres) / spreads, data.kind, scales)


def _on_log_scale(
    data: TimeCourse, options: Options, keep_genes: Collection[str] | None
) -> Preparation:
    """All that precedes the filter: leave samples out, transform, set unusable genes aside."""
    left_out = dict.fromkeys(options.drop_samples or (), "you named it")
    for copy in data.samples[np.isin(source_names(data), list(left_out))].tolist():
        left_out.setdefault(copy, "it is a copy of a sample that you named")
    steps = [f"Samples left out, as you said: {listing(left_out)}."] if left_out else []
    if left_out:
        data = without_samples(data, left_out)
    scale = _log_scale(data, options)
    left_out |= {str(data.samples[column]): reason for column, reason in scale.left_out.items()}
    logs = data.with_values(scale.logs, "log")
    logs.stabilised = scale.stabilised if "counts" in scale.kind else None
    if scale.left_out:
        used = np.delete(np.arange(data.n_samples), list(scale.left_out))
        data, logs = data.take(samples=used), logs.take(samples=used)
    prepared = Preparation(
        logs,
        scale.kind,
        status=np.full(data.n_genes, KEPT, dtype=object),
        p_values=np.full(data.n_genes, np.nan),
        false_discovery_rates=np.full(data.n_genes, np.nan),
        steps=steps + scale.steps,
        estimates=scale.estimates,
        warnings=scale.cautions
        + scale.warnings
        + anchor_warnings(scale.estimates, OVER_TIME, BETWEEN),
        cautions=scale.cautions,
        left_out=left_out,
    )
    if are_z_scores(data):
        prepared.warnings.append(
            "The values are z-scores, so what is called a log2 fold change is in standard "
            "deviations. For fold changes, give the values before they were standardised."
        )
    if keep_genes is not None:
        _select(prepared, keep_genes)
    prepared.set_aside(_nearly_empty(logs, options.min_observed), "too few values")
    prepared.set_aside(scale.low, "low counts")
    prepared.set_aside(_constant(data.values) | _constant(logs.values), "constant")
    _require_genes(prepared)
    if not options.control_genes:
        spiked = unused_spike_ins(logs.take(~scale.low))
        prepared.warnings, prepared.cautions = (
            prepared.warnings + spiked,
            prepared.cautions + spiked,
        )
    _check_usable_share(prepared)
    return prepared


def _log_scale(data: TimeCourse, options: Options) -> LogScale:
    values, base = options.values, np.e if options.log_base == "e" else options.log_base
    if base is not None:
        if values not in ("auto", "log"):
            raise InputError(f"--log-base is for logs, but --values is {values}. Remove one.")
        values = "log"
    if options.control_genes and options.normalise != "auto":
        raise InputError("--control-genes and --normalise each say how to normalise. Remove one.")
    return LogScale(
        data,
        values,
        options.min_count,
        options.normalise,
        options.keep_failed,
        options.control_genes,
        base,
    )


def _check_usable_share(prepared: Preparation) -> None:
    """If most genes are unusable, say so before any other warning. If next to all are, stop."""
    tally = Counter(prepared.status[prepared.status != "not selected"].tolist())
    n_offered, n_usable = tally.total(), tally.pop(KEPT)
    is_normal = n_usable >= max(A_TRANSCRIPTOME, tally["too few values"])
    if 2 * n_usable >= n_offered or is_normal:
        return
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in sorted(tally.items()))
    message = f"{n_offered - n_usable:,} of {counted(n_offered, 'gene')} are unusable ({reasons})"
    remedy = "Check the table's missing values and the kind of values (--values)."
    if n_usable < FEWEST_USABLE <= n_offered / 4:
        raise InputError(f"{message}, which leaves too few to cluster. {remedy}")
    prepared.warnings.insert(0, f"{message}, so the results rest on {n_usable:,}. {remedy}")


def _select(prepared: Preparation, wanted: Collection[str]) -> None:
    genes = prepared.logs.genes
    absent = sorted(set(wanted) - set(genes.tolist()))
    if len(absent) == len(set(wanted)):
        raise InputError(
            f"No id of keep_genes ({listing(absent, 3)}) is in the table, whose ids are like "
            f"{listing(genes, 3)}. Use the same kind of id in both."
        )
    prepared.set_aside(~np.isin(genes, list(wanted)), "not selected")
    prepared.steps.append(f"keep_genes picked {counted(int(prepared.kept.sum()), 'gene')}.")
    if absent:
        prepared.steps.append(f"Ids of keep_genes that the table lacks: {listing(absent)}.")


def _nearly_empty(data: TimeCourse, min_observed: float) -> Mask:
    observed = ~np.isnan(data.values)
    n_times = (observed @ np.equal.outer(data.times, np.unique(data.times))).sum(axis=1)
    shares = [observed[:, columns].mean(axis=1) for columns in experiment_columns(data).values()]
    return (n_times < MIN_TIMES) | (np.max(shares, axis=0) < min_observed)


def _constant(values: Floats) -> Mask:
    highest, lowest = np.fmax.reduce(values, axis=1), np.fmin.reduce(values, axis=1)
    return highest - lowest <= 1e-9 * np.maximum(np.abs(highest), np.abs(lowest))


def _correct(prepared: Preparation, options: Options) -> None:
    logs = prepared.logs
    if options.period is None:
        prepared.notes += filter(None, [period_hint(logs.samples)])
    else:
        prepared.period = parse_period(options.period, logs.time_unit)
        require_phases(logs, prepared.period)
    prepared.corrected, steps, cautions = without_batches(logs, prepared.period)
    prepared.estimates |= {"batches_removed": True} if steps else {}
    prepared.steps += steps
    prepared.warnings += cautions
    prepared.cautions = prepared.cautions + cautions
    if without_levels(logs.take(slice(0)), prepared.period).is_levelled:
        prepared.steps.append(
            "For clustering alone, each gene's conditions were moved to one level, so that "
            "clusters go by the rhythm."
        )


def _filter(prepared: Preparation, options: Options, n_offered: int) -> None:
    top, is_large = options.top, n_offered > CHOSEN_ALREADY
    is_asked = options.period is not None or options.min_fold > 1
    if options.filter == "none":
        prepared.steps.append("Genes were not tested for change over time, as you said.")
    elif options.filter == "auto" and not is_large and not is_asked:
        prepared.steps.append(
            f"A table of up to {CHOSEN_ALREADY:,} genes is taken as already chosen, so genes were "
            "not tested for change over time."
        )
    elif not _test_change(prepared, options, is_large):
        top = top or FALLBACK_GENES
    if top is not None and prepared.kept.sum() > top:
        rows = np.flatnonzero(prepared.kept)
        candidates = prepared.clustered.damped()
        ranked = rows[np.lexsort((candidates.genes, -change_variance(candidates).round(10)))]
        prepared.status[ranked[top:]] = "not in top"
        prepared.steps.append(f"The {counted(top, 'gene')} that vary most over time were kept.")


def _test_change(prepared: Preparation, options: Options, is_large: bool) -> bool:
    """Set aside the genes that do not change, unless too few would remain. Return whether."""
    offered = prepared.kept
    test = assess_change(
        prepared.logs.take(offered), prepared.estimates, options.min_fold, prepared.period
    )
    prepared.notes += test.notes
    prepared.test = f"{test.name}, in {test.model}"
    prepared.p_values[offered] = test.p_values
    prepared.false_discovery_rates[offered] = test.false_discovery_rates
    tested, changing = ~np.isnan(prepared.p_values), prepared.false_discovery_rates <= options.fdr
    what = "changed over time" if prepared.period is None else "had a rhythm"
    if options.min_fold > 1:
        what += f" by more than {options.min_fold:g}-fold"
    found = (
        f"Of {counted(int(tested.sum()), 'gene')} tested, {changing.sum():,} {what} "
        f"at a false discovery rate of {100 * options.fdr:g}%"
    )
    if tested.any():
        prepared.steps.append(f"{found}, by {test.name}.")
    else:
        found = f"There are too few samples to test whether a gene {what}"
        prepared.steps.append(f"{found}.")
    fewest = FEWEST_CHANGING if is_large and options.min_fold == 1 else 1
    if options.filter != "auto" or changing.sum() >= fewest:
        prepared.set_aside(~tested, "not tested")
        prepared.set_aside(~changing, "not rhythmic" if prepared.period else "not changing")
        return True
    n_kept = min(options.top or FALLBACK_GENES, int(offered.sum()))
    verdict = "are not statistically significant" if tested.any() else "were not tested"
    prepared.warnings.append(
        f"{'Most of the' if changing.any() else 'The'} changes shown here {verdict}. {found}, so "
        f"the {n_kept:,} that vary most were clustered instead. Noise alone also forms clusters: "
        "take these as leads. Replicates or more times would give the test more power."
    )
    return False


def _require_genes(prepared: Preparation) -> None:
    if prepared.kept.any():
        return
    reasons, counts = np.unique(prepared.status.astype(str), return_counts=True)
    tally = ", ".join(f"{count:,} {reason}" for reason, count in zip(reasons, counts, strict=True))
    remedy = "Check the table and the kind of values (--values)."
    if {"not changing", "not rhythmic", "not tested"} & set(reasons):
        remedy = "Use --filter auto or --filter none to cluster them all the same."
    raise InputError(f"No gene is left to cluster ({tally or 'there is none'}). {remedy}")
