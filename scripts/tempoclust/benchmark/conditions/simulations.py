"""The test of differences on simulations: its error rate, its power beside peers, its patterns."""

import time
import warnings
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tempoclust.arrays import Mask
from tempoclust.benchmark.rows import Check, Race, mean_check
from tempoclust.inference.differences.core import differences
from tempoclust.papers.r_peers import peer_name, run_peer
from tempoclust.papers.study import Files
from tempoclust.simulate.conditions import one_sided_response, two_conditions
from tempoclust.timecourse import TimeCourse

FDR, RATE = 0.05, "false discovery rate at 5%"
RESPONSE = 1.5  # In log2 units, for the error rate and the power.
DESIGNS: dict[str, dict[str, Any]] = {
    "counts": {"counts": True},
    "counts, 2 replicates": {"counts": True, "n_replicates": 2},
    "counts, batches": {"counts": True, "batches": True},
    "counts, subjects in both conditions": {"counts": True, "subjects": "in both"},
    "counts, subjects in one condition": {"counts": True, "subjects": "in one"},
    "counts, 12 times, no replicates": {"counts": True, "n_times": 12, "n_replicates": 1},
    "logs": {},
    "logs, batches, subjects, 10% missing": {"batches": True, "subjects": "in one", "missing": 0.1},
}
PATTERN_DESIGNS: dict[str, dict[str, Any]] = {
    "logs": {},
    "counts": {"counts": True},
    "logs, uneven times": {"uneven": True},
    "logs, 12 times": {"n_times": 12},
    "logs, 10% missing": {"missing": 0.1},
}
KINDS = {
    "offset": ["higher", "lower"],
    "halved": ["weaker"],
    "doubled": ["stronger"],
    "moved by one step": ["earlier", "later"],
}
CLEAR_RESPONSE, CLEAR_READS = 2.0, 50  # Four-fold, in a gene with this median count.
PEERS = {"limma": "voom", "DESeq2": "DESeq"}
SUBJECT_TERMS = {"none": "none", "in both": "fixed", "in one": "random"}


def error_rates(files: Files, threads: int, seed: int, sets: int, genes: int) -> Iterator[Check]:
    """Yield the false discovery rate and the power in each design, and without subjects' labels."""
    for name, design in DESIGNS.items():
        for labelled in (True, False) if design.get("subjects") == "in one" else (True,):
            outcomes = []
            for one in range(seed, seed + sets):
                data, patterns = two_conditions(one, genes, response=RESPONSE, **design)
                table = differences(data if labelled else without_labels(data), cluster=False)
                outcomes.append(outcome(table, patterns != ""))
            false_shares, powers = np.array(outcomes).T
            task = name if labelled else f"{name}; labels withheld"
            yield (
                rate_check(task, false_shares) if labelled else mean_check(task, RATE, false_shares)
            )
            yield mean_check(task, "share of differing genes found", powers)


def against_peers(
    files: Files, threads: int, seed: int, sets: int, deseq_sets: int, genes: int
) -> Iterator[Check | Race]:
    """Yield power and CPU time beside limma-voom and DESeq2, on the genes with enough reads."""
    for name, design in DESIGNS.items():
        if not design.get("counts") or design.get("n_replicates") == 1:
            continue
        tables, truths, ours, seconds = [], [], [], []
        for one in range(seed, seed + sets):
            data, patterns = two_conditions(one, genes, response=RESPONSE, **design)
            measured = differences(data, cluster=False)["p_value"].notna().to_numpy()
            tables.append(data.take(measured))
            truths.append(patterns[measured] != "")
            start = time.process_time()
            table = differences(tables[-1], min_count=0, cluster=False)
            seconds.append(time.process_time() - start)
            ours.append(outcome(table, truths[-1]))
        for package, count in (("limma", sets), ("DESeq2", deseq_sets)):
            if not count:
                continue
            peer = peer_name(package, PEERS[package])
            peer_tables = peer_tests(
                package, tables[:count], SUBJECT_TERMS[design.get("subjects", "none")]
            )
            race = Race(name, float(np.mean(seconds[:count])), peer, quality="power")
            race.our_quality = float(np.mean(ours[:count], axis=0)[1])
            race.least_ratio = 5 if package == "DESeq2" else None
            if peer_tables is not None:
                false_shares, powers = np.array(list(map(outcome, peer_tables, truths))).T
                race.peer_seconds = float(
                    np.mean([table["seconds"].iloc[0] for table in peer_tables])
                )
                race.peer_quality = float(powers.mean())
                race.least_quality = round(race.peer_quality, 3) if package == "limma" else None
                yield mean_check(f"{name}; {peer}", RATE, false_shares)
            yield race


def pattern_accuracy(files: Files, threads: int, seed: int, genes: int) -> Iterator[Check]:
    """Yield the share of clearly responding genes that get their planted pattern.

    A gene that is not found to differ has no pattern, and counts as wrong.
    """
    for name, design in PATTERN_DESIGNS.items():
        data, planted = two_conditions(
            seed, genes, response=CLEAR_RESPONSE, differing=0.3, **design
        )
        named = differences(data, cluster=False)["pattern"].to_numpy()
        clear = (np.median(data.values, axis=1) >= CLEAR_READS) | (data.kind != "counts")
        for kind, patterns in KINDS.items():
            genes_of_kind = clear & np.isin(planted, patterns)
            right, called = (named == planted)[genes_of_kind], named[genes_of_kind] != ""
            yield mean_check(f"{name}; {kind}", "share with the right pattern", right, lowest=0.8)
            yield mean_check(f"{name}; {kind}", "the same, of those found to differ", right[called])


def rate_check(task: str, false_shares: Any) -> Check:
    """Return the mean share of false discoveries, which may exceed 5% by two standard errors."""
    check = mean_check(task, RATE, false_shares)
    check.highest = round(FDR + 2 * float(np.nan_to_num(check.standard_error or 0.0)), 3)
    return check


def outcome(table: pd.DataFrame, differs: Mask) -> tuple[float, float]:
    """Return the share of the discoveries that are false, and of the differences found."""
    called = (table["fdr"] <= FDR).to_numpy()
    false, true = (called & ~differs).sum(), (called & differs).sum()
    return false / max(called.sum(), 1), true / max(differs.sum(), 1)


def without_labels(data: TimeCourse) -> TimeCourse:
    """Return the data as if nothing were known of the subjects."""
    return TimeCourse(
        data.values, data.times, conditions=data.conditions, kind=data.kind, batches=data.batches
    )


def peer_tests(
    package: str, sets: Sequence[TimeCourse], subjects: str
) -> list[pd.DataFrame] | None:
    """Return the peer's table for each set of counts, all of one design, or None without it."""
    first = sets[0]
    labels = zip(first.conditions, first.times, first.replicates, first.batches, strict=True)
    columns = ["|".join(map(str, sample)) for sample in labels]
    tables = [pd.DataFrame(data.values.astype(int), columns=columns) for data in sets]
    given = pd.concat(tables, keys=range(len(sets)), names=["set"]).reset_index("set")
    output = run_peer(package, given, subjects)
    return None if output is None else [table for _, table in output.groupby("set")]


def one_sided(files: Files, threads: int, seed: int, sets: int, genes: int) -> Iterator[Check]:
    """Yield the error rate and power where many genes rise, by both kinds of size factors."""
    for share, normalise in product((0.1, 0.3, 0.4, 0.7), ("auto", "median")):
        outcomes, warned = [], []
        for one in range(seed, seed + sets):
            data, rises = one_sided_response(one, genes, share)
            with warnings.catch_warnings(record=True, action="always") as raised:
                outcomes.append(
                    outcome(differences(data, cluster=False, normalise=normalise), rises)
                )
            warned.append(bool(raised))
        task, (false, power) = f"{share:.0%} rise; --normalise {normalise}", np.array(outcomes).T
        bounds = {"highest": 0.07} if normalise == "auto" and share < 0.5 else {}
        yield mean_check(task, RATE, false, **bounds)
        yield mean_check(task, "share found", power)
        yield mean_check(task, "share with a warning", warned)
