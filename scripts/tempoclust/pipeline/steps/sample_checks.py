"""The checks on a data set's samples, as they are stored in preparation.json."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tempoclust.evaluate.pca import GENES_USED, principal_components
from tempoclust.evaluate.sample_qc import FEWEST_GENES, FEWEST_IN_SERIES, Suspect, suspect_samples
from tempoclust.notes import setting
from tempoclust.numerics.threads import single_threaded_numpy
from tempoclust.phrases import counted, listing
from tempoclust.preprocessing.core import KEPT, Preparation
from tempoclust.preprocessing.failed_samples import library_sizes
from tempoclust.timecourse import TimeCourse

# The filter trusts the labels, so the genes that it set aside must have their say too.
MEASURED = (KEPT, "not selected", "not changing", "not rhythmic", "not tested", "not in top")
SHALLOW = 0.1  # Of the median library.


def sample_checks(as_read: TimeCourse, prepared: Preparation) -> dict[str, Any]:
    """Return the library sizes, the PCA and the flagged samples."""
    logs = prepared.logs.damped().take(np.isin(prepared.status, MEASURED)).without_empty_samples()
    with single_threaded_numpy():
        scores, shares = principal_components(logs)
        suspects = suspect_samples(logs)
    sizes: dict[str, int] = {}
    flags = []
    counts = as_read.take(
        samples=np.isin(as_read.samples, list(prepared.estimates.get("size_factors", ())))
    )
    for experiment in dict.fromkeys(counts.experiments.tolist()):
        libraries = counts.take(samples=counts.experiments == experiment)
        totals = map(round, library_sizes(libraries.values).tolist())
        reads = dict(zip(libraries.samples.tolist(), totals, strict=True))
        sizes |= reads
        flags += _shallow(reads)
    flags += [_flag(one.sample, one.problem, _reason(one)) for one in suspects]
    return {
        "library_sizes": sizes,
        "n_genes": min(logs.n_genes, GENES_USED),
        "components": dict(zip(logs.samples.tolist(), scores.round(4).tolist(), strict=True)),
        "variance_shares": shares.round(4).tolist(),
        "flags": flags,
        "judged": logs.n_genes >= FEWEST_GENES and logs.n_samples >= FEWEST_IN_SERIES,
        "left_out": prepared.left_out,
    }


def summary_warnings(checks: Mapping[str, Any]) -> list[str]:
    """Return one warning that names the flagged samples, or none. The report has the reasons."""
    names = list(dict.fromkeys(flag["sample"] for flag in checks["flags"]))
    if not names:
        return []
    return [
        f"{counted(len(names), 'sample')} may be faulty or mislabelled: {listing(names, 4)}. Such "
        f"samples were kept. To leave one out, set {setting('drop_samples')}."
    ]


def _shallow(reads: Mapping[str, int]) -> list[dict[str, str]]:
    usual = float(np.median(list(reads.values())))
    return [
        _flag(sample, "few reads", f"It has {size:,} reads, where {usual:,.0f} are usual.")
        for sample, size in reads.items()
        if size < SHALLOW * usual
    ]


def _flag(sample: str, problem: str, reason: str) -> dict[str, str]:
    return {"sample": sample, "problem": problem, "reason": reason}


def _reason(suspect: Suspect) -> str:
    times = f"{suspect.ratio:.1f} times"
    if not suspect.replicated:
        if suspect.problem == "swap":
            return (
                f"If it changed labels with {suspect.partner}, both would lie {times} nearer "
                "to the samples before and after them."
            )
        return (
            f"Its genes scatter {times} as much as is usual about the samples before and after "
            "it. A brief response of nearly every gene would look the same."
        )
    likeness = (
        f"looks like {suspect.resembles}" if suspect.resembles else "no other label would fit it"
    )
    if suspect.partner:
        likeness = f"seems to have changed labels with {suspect.partner}"
    twin = (
        f" Its only replicate, {suspect.twin}, could be the one at fault." if suspect.twin else ""
    )
    return f"It lies {times} as far from its replicates as is usual, and {likeness}.{twin}"
