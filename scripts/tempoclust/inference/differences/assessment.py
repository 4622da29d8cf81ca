"""The table of differences: each gene tested in each condition against the reference."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tempoclust.arrays import Floats, Integers, Mask
from tempoclust.controls import Reference
from tempoclust.errors import UnsuitableDataError
from tempoclust.inference.differences.comparison import compare
from tempoclust.inference.differences.paired_courses import PairedCourses, joined, paired_courses
from tempoclust.inference.differences.patterns import PATTERNS, Courses, find_patterns
from tempoclust.notes import Note, setting
from tempoclust.numerics.threads import single_threaded_numpy
from tempoclust.phrases import and_list, counted, listing
from tempoclust.preprocessing.core import Preparation
from tempoclust.preprocessing.observations import testable
from tempoclust.samples import Samples
from tempoclust.stats.designs import course_design
from tempoclust.stats.linear_model import LinearModel, Observations
from tempoclust.stats.model_text import batch_warning, model_in_words, subject_notes
from tempoclust.stats.multiple_testing import benjamini_hochberg, least_of_several
from tempoclust.stats.pair_design import PairDesign, pair_design
from tempoclust.timecourse import TimeCourse

COLUMNS = [
    *("gene", "condition", "reference", "p_value", "fdr", "shape_p_value", "shape_fdr"),
    *("log2_fold", "time", "pattern", "cluster", "scale", "delay"),
]
BRIEF = " There are too few samples to see a brief change: only one that lasts could be found."


@dataclass(frozen=True)
class Differences:
    """The tests' results. The table's `cluster` is still empty."""

    table: pd.DataFrame
    record: dict[str, Any]
    notes: list[Note]
    courses: dict[str, PairedCourses]  # For each condition in which some gene differs.


class _Comparison(NamedTuple):
    """One condition against the reference in one experiment."""

    genes: Integers  # Among all genes.
    model: LinearModel
    design: PairDesign
    results: dict[str, Floats]


def assess_differences(prepared: Preparation, reference: str | None = None) -> Differences:
    """Test every measured gene, whether or not it changes over time, and find its pattern."""
    logs, fdr = prepared.logs, prepared.settings.fdr
    names = logs.sheet.series
    if len(names) < 2:
        raise UnsuitableDataError(
            f"There is only one condition, {names[0]!r}, so there is nothing to compare. "
            "Give the samples' conditions in the sample sheet."
        )
    chosen = logs.sheet.reference(reference)
    compared = [name for name in names if name != chosen.name]
    tables, courses = [], {}
    with single_threaded_numpy():
        comparisons = _comparisons(prepared, chosen.name, compared)
        for index, name in enumerate(compared):
            table, paired = _condition_table(logs, comparisons[name], fdr)
            tables.append(table.assign(condition=name, reference=chosen.name))
            if paired is not None:
                courses[name] = paired._replace(rows=paired.rows + index * logs.n_genes)
    table = pd.concat(tables, ignore_index=True)[COLUMNS]
    record = _record(table, comparisons, prepared, chosen)
    notes = _notes(logs.sheet, comparisons, chosen, record["conditions"])
    return Differences(table, record, notes, courses)


def _comparisons(
    prepared: Preparation, reference: str, compared: list[str]
) -> dict[str, list[_Comparison]]:
    comparisons: dict[str, list[_Comparison]] = {name: [] for name in compared}
    for genes, observations in prepared.observations():
        common = None
        for name in compared:
            columns = np.unique(observations.data.sheet.representatives(reference, name))
            distinct = observations.take(columns)
            shared = observations.data.sheet.start_of(reference, name)[columns]
            design = pair_design(distinct.data, reference, name, shared)
            if design is None:
                continue
            if distinct is not observations or _has_other_curves(observations, design):
                model = LinearModel(distinct, np.hstack(design.blocks))
            else:
                common = common or LinearModel(observations, course_design(observations.data))
                model = common
            results = compare(model, design, prepared.settings.min_fold)
            comparisons[name].append(_Comparison(genes, model, design, results))
    return comparisons


def _has_other_curves(observations: Observations, design: PairDesign) -> bool:
    """If so, what these curves fail to follow must count as noise, or it would seem to differ."""
    if not design.is_smooth:
        return False
    usual, ours = course_design(observations.data), np.hstack(design.blocks)
    ranks = {np.linalg.matrix_rank(one, 1e-8) for one in (usual, ours, np.hstack([usual, ours]))}
    return len(ranks) > 1


def _condition_table(
    logs: TimeCourse, comparisons: list[_Comparison], fdr: float
) -> tuple[pd.DataFrame, PairedCourses | None]:
    """With several experiments, a gene's size and pattern are those of its clearest."""

    def gathered(key: str) -> Floats:
        values = np.full((max(len(comparisons), 1), logs.n_genes), np.nan)
        for row, comparison in zip(values, comparisons, strict=False):
            row[comparison.genes] = comparison.results[key]
        return values

    clearest = np.nan_to_num(gathered("p_value"), nan=2.0).argmin(axis=0)
    columns: dict[str, Any] = {"gene": logs.genes}
    for prefix in ("", "shape_"):
        columns[f"{prefix}p_value"] = least_of_several(gathered(f"{prefix}p_value"))
        columns[f"{prefix}fdr"] = benjamini_hochberg(columns[f"{prefix}p_value"])
    for key in ("log2_fold", "time"):
        columns[key] = gathered(key)[clearest, np.arange(logs.n_genes)]
    differs: Mask = columns["fdr"] <= fdr
    patterns = np.full(logs.n_genes, "", dtype=object)
    scales, delays = np.full((2, logs.n_genes), np.nan)
    paired = []
    for index, (genes, model, design, results) in enumerate(comparisons):
        rows = np.flatnonzero((differs & (clearest == index))[genes])
        if len(rows):
            reference, condition = (
                Courses(results[side][rows], results[f"{side}_variance"][rows])
                for side in ("reference", "condition")
            )
            patterns[genes[rows]], scales[genes[rows]], delays[genes[rows]] = find_patterns(
                design.times,
                reference,
                condition,
                results["df"][rows],
                design.n_shared,
                design.n_parameters,
                columns["shape_fdr"][genes[rows]] <= fdr,
            )
        if len(rows := np.flatnonzero(differs[genes])):
            paired.append(paired_courses(model, design, results, rows)._replace(rows=genes[rows]))
    table = pd.DataFrame(columns).assign(
        pattern=patterns.astype(str),
        cluster=pd.Series(pd.NA, index=range(logs.n_genes), dtype="Int64"),
        scale=scales,
        delay=delays,
    )
    return table, joined(paired) if paired else None


def _record(
    table: pd.DataFrame,
    comparisons: dict[str, list[_Comparison]],
    prepared: Preparation,
    reference: Reference,
) -> dict[str, Any]:
    fdr, min_fold = prepared.settings.fdr, prepared.settings.min_fold
    counts = {
        name: {
            "n_tested": int(rows["p_value"].notna().sum()),
            "n_differing": int((rows["fdr"] <= fdr).sum()),
            "n_differing_in_shape": int((rows["shape_fdr"] <= fdr).sum()),
            "patterns": {pattern: int((rows["pattern"] == pattern).sum()) for pattern in PATTERNS},
        }
        for name, rows in table.groupby("condition", sort=False)
    }
    everything = [one for several in comparisons.values() for one in several]
    designs = ("a mean for each condition and time point", "a spline curve for each condition")
    models = [model_in_words(one.model, designs[one.design.is_smooth]) for one in everything]
    differs = (table["fdr"] <= fdr).to_numpy().reshape(len(counts), -1)
    is_smooth = any(
        one.design.is_smooth and counts[name]["n_tested"]
        for name, several in comparisons.items()
        for one in several
    )
    untested = table["p_value"].isna().to_numpy().reshape(len(counts), -1)
    n_gaps = int((untested[~untested.all(axis=1)].any(axis=0) & testable(prepared.status)).sum())
    summary = _summary(counts, reference.name, fdr, min_fold)
    if n_gaps:
        summary += f" Not tested, for lack of values in a condition: {counted(n_gaps, 'gene')}."
    correlated = [one.model.subjects for one in everything if one.model.subjects.terms]
    return {
        "reference": reference.name,
        "reference_reason": reference.reason,
        "fdr": fdr,
        "min_fold": min_fold,
        "n_differing": int(differs.any(axis=0).sum()),
        "conditions": counts,
        "summary": summary + BRIEF * is_smooth,
        "model": " or ".join(dict.fromkeys(models)),
        "correlation": correlated[0].correlations() if correlated else None,
        "time_unit": prepared.logs.time_unit,
    }


def _notes(
    sheet: Samples,
    comparisons: dict[str, list[_Comparison]],
    reference: Reference,
    counts: dict[str, dict[str, Any]],
) -> list[Note]:
    notes = [reference.note]
    for name, several in comparisons.items():
        for one in several:
            notes += subject_notes(one.model) + batch_warning(one.model.data, one.model.batches)
            notes += _time_notes(name, reference.name, one)
            notes += _absence_notes(name, reference.name, one)
        why = "there are too few samples to measure the noise."
        remedy = "The test needs replicates or more time points."
        if not several:
            why = "no experiment has both over a common stretch of time."
            remedy = "If they share a scale, put them in one experiment."
        if not counts[name]["n_tested"]:
            text = f"{name!r} could not be compared with {reference.name!r}: {why}"
            notes.append(Note("not-compared", text, remedy, "caution"))
    ours = np.array(sheet.levels[reference.name])
    if mixed := [name for name in comparisons if (ours != sheet.levels[name]).sum() > 1]:
        text = (
            f"More than one of the factors {listing(sheet.factors)} sets {listing(mixed)} apart "
            f"from {reference.name!r}, so a difference may be due to any of them."
        )
        remedy = f"To compare within a level of the others, set {setting('reference')}."
        notes.append(Note("several-factors", text, remedy, "warning"))
    return notes


def _time_notes(name: str, reference: str, comparison: _Comparison) -> list[Note]:
    data, design = comparison.model.data, comparison.design
    unused = np.isin(data.conditions, [name, reference]) & ~np.any(design.samples, axis=0)
    unused &= ~np.isin(data.times, design.times[: design.n_shared])
    if not unused.any():
        return []
    times = and_list([f"{time:g}" for time in np.unique(data.times[unused])])
    when = f"{times} {data.time_unit}" if data.time_unit else f"time {times}"
    text = (
        f"Only one of {reference!r} and {name!r} has samples at {when}, so they are not compared "
        "there."
    )
    remedy = f"If the first time point is the start of both, set {setting('shared_start', True)}."
    lacks_start = unused[data.times == data.times.min()].all()
    return [Note("unmatched-times", text, remedy if lacks_start else "")]


def _absence_notes(name: str, reference: str, comparison: _Comparison) -> list[Note]:
    """A protein that one condition lacks may be the largest difference of all, yet has no test."""
    data = comparison.model.data
    ours, theirs = (
        np.isnan(data.values[:, side]).all(axis=1) for side in comparison.design.samples
    )
    if not (absent := ours != theirs).any():
        return []
    genes = f"{counted(int(absent.sum()), 'gene')} ({listing(np.sort(data.genes[absent]))})"
    text = f"Not tested, for having values in only one of {reference!r} and {name!r}: {genes}."
    return [Note("absent-genes", text)]


def _summary(counts: dict[Any, dict[str, Any]], reference: str, fdr: float, min_fold: float) -> str:
    tested = {name: tally for name, tally in counts.items() if tally["n_tested"]}
    if not tested:
        return f"No condition could be compared with {reference}."
    size = f" more than {min_fold:g}-fold" if min_fold > 1 else ""
    rate = f"at a false discovery rate of {100 * fdr:g}%"
    untested = [name for name in counts if name not in tested]
    gap = f" Not tested: {and_list(untested)}." if untested else ""
    if not any(tally["n_differing"] for tally in tested.values()):
        return f"No gene differs{size} from {reference} in {' or '.join(tested)} {rate}.{gap}"
    (name, first), *others = tested.items()
    verb = "differs" if first["n_differing"] == 1 else "differ"
    lead = f"{counted(first['n_differing'], 'gene')} {verb}{size} from {reference} in {name}"
    rest = [f"{tally['n_differing']:,} in {other}" for other, tally in others]
    return f"{and_list([lead, *rest])}, {rate}.{gap}"
