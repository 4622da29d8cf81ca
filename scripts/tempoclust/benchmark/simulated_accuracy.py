"""The accuracy study on families with planted truth."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from tempoclust.arrays import Integers
from tempoclust.benchmark.contenders import (
    MODES,
    PEERS,
    Table,
    all_contenders,
    count_of,
    peer_labels,
)
from tempoclust.benchmark.rows import Check, mean_check
from tempoclust.evaluate.agreement import adjusted_rand_index, cross_table
from tempoclust.methods.baselines.base import centres, nearest
from tempoclust.methods.consensus.estimator import Consensus
from tempoclust.methods.profiles import complete_profiles
from tempoclust.papers.parallel import in_processes
from tempoclust.papers.study import Files
from tempoclust.preprocessing.core import prepare, standardised
from tempoclust.simulate.families import FAMILIES, draw_set

SEPARABLE = 0.95  # The share of genes that are nearest to their planted cluster's mean.
NEAR_NINE_TENTHS = (0.85, 0.95)
ALL = "all families"


def every_method(
    files: Files, threads: int, seed: int, sets: int, families: str
) -> Iterator[Check]:
    """Yield each contender's ARI on each family, or its number of clusters where there are none."""
    work = partial(_all_scores, seeds=range(seed, seed + sets))
    rows = pd.concat(in_processes(work, _family_names(families), threads))
    for (name, mode), group in rows.groupby(["contender", "mode"], sort=False):
        for family, part in group.groupby("family", sort=False):
            measure = "ARI" if FAMILIES[str(family)].has_clusters else "clusters"
            yield mean_check(f"{family}: {name}, {mode}", measure, part[measure])
        yield mean_check(f"{ALL}: {name}, {mode}", "ARI", group["ARI"].dropna())


def consensus_targets(
    files: Files,
    threads: int,
    seed: int,
    sets: int,
    sets_without_clusters: int,
    families: str,
) -> Iterator[Check]:
    """Yield the checks of the consensus, not told the number of clusters, beside peers that are."""
    tasks = [
        (name, range(seed, seed + (sets if FAMILIES[name].has_clusters else sets_without_clusters)))
        for name in _family_names(families)
    ]
    rows = pd.concat(in_processes(_trial, tasks, threads))
    clustered, peers = rows.dropna(subset="consensus"), [name for name in PEERS if name in rows]
    for family, group in [*clustered.groupby("family", sort=False), (ALL, clustered)]:
        yield mean_check(f"{family}: consensus, not told K", "ARI", group["consensus"])
        for peer in peers:
            yield mean_check(f"{family}: {peer}, told K", "ARI", group[peer])
        best = group[peers].mean().idxmax()
        lead, least = group["consensus"] - group[best], 0 if family == ALL else -0.1
        yield mean_check(f"{family}: consensus", f"ARI above {best}", lead, lowest=least)

    separable = clustered[clustered["oracle"] >= SEPARABLE]
    task = f"{len(separable)} separable sets: consensus"
    yield mean_check(task, "K within one", separable["miss"].abs() <= 1, lowest=0.85)
    yield mean_check(task, "called well separated", separable["structure"] == "separated")
    bounds = {
        ("white noise", "none"): {"lowest": 0.95},
        ("smooth continuum", "separated"): {"highest": 0.1},
    }
    for family in (name for name in _family_names(families) if not FAMILIES[name].has_clusters):
        group = rows[rows["family"] == family]
        for structure in ("none", "continuum", "separated"):
            called, limits = group["structure"] == structure, bounds.get((family, structure), {})
            yield mean_check(f"{family}: consensus", f"called {structure}", called, **limits)

    sums, (lowest, highest) = clustered.sum(numeric_only=True), NEAR_NINE_TENTHS
    task, near = f"{ALL}: consensus", f"right, of genes with a probability of {lowest} to {highest}"
    yield Check(task, near, sums["right"] / sums["near"], lowest=lowest, highest=highest)
    yield Check(
        task, f"{near}, with strays as wrong", sums["right"] / (sums["near"] + sums["near strays"])
    )
    yield Check(task, "members flagged as strays", sums["flagged members"] / sums["members"])
    if sums["strays"]:
        yield Check(task, "strays flagged", sums["flagged strays"] / sums["strays"])


def _family_names(families: str) -> list[str]:
    return list(FAMILIES) if families == "all" else families.split(",")


def _draw_tables(family: str, seeds: range) -> tuple[list[Table], list[Integers]]:
    tables, truths = [], []
    for seed in seeds:
        data, truth = draw_set(family, seed)
        logs = prepare(data, standardise=False)
        truths.append(truth[np.isin(data.genes, logs.genes)])
        tables.append(Table(logs, int(truth.max()) + 1))
    return tables, truths


def _agreement(truth: Integers, labels: Integers) -> float:
    """Return the ARI without planted outliers. Members flagged as outliers are one more cluster."""
    members = truth >= 0
    return adjusted_rand_index(truth[members], labels[members]) if members.any() else np.nan


def _all_scores(family: str, seeds: range) -> pd.DataFrame:
    tables, truths = _draw_tables(family, seeds)
    rows = [
        (family, name, MODES[told], _agreement(truth, labels), count_of(labels))
        for told in ((True, False) if FAMILIES[family].has_clusters else (False,))
        for name, labellings in all_contenders(tables, told).items()
        for truth, labels in zip(truths, labellings, strict=True)
        if labels is not None
    ]
    return pd.DataFrame(rows, columns=["family", "contender", "mode", "ARI", "clusters"])


def _trial(task: tuple[str, range]) -> pd.DataFrame:
    tables, truths = _draw_tables(*task)
    rows = pd.DataFrame(map(_consensus_scores, tables, truths)).assign(family=task[0])
    for name, labellings in (
        peer_labels(tables, told=True) if FAMILIES[task[0]].has_clusters else ()
    ):
        rows[name] = list(map(_agreement, truths, labellings))
    return rows


def _consensus_scores(table: Table, truth: Integers) -> dict[str, object]:
    data, members = standardised(table.logs), truth >= 0
    model = Consensus().fit(data)
    labels = model.labels_
    row = {"structure": model.statistics_["structure"], "consensus": _agreement(truth, labels)}
    if not members.any():
        return row
    profiles = complete_profiles(data)[members]
    lowest, highest = NEAR_NINE_TENTHS
    surest = np.asarray(model.probabilities_).max(axis=1)
    near = (lowest <= surest) & (surest <= highest)
    # A gene is right if its cluster is mostly of its kind.
    kinds = cross_table(labels[members], truth[members]).argmax(axis=1)
    right = kinds[np.unique(labels[members], return_inverse=True)[1]] == truth[members]
    return row | {
        "miss": model.n_clusters_ - table.n_clusters,
        "oracle": (nearest(profiles, centres(profiles, truth[members])) == truth[members]).mean(),
        "near": near[members].sum(),
        "near strays": near[~members].sum(),
        "right": (near[members] & right).sum(),
        "members": members.sum(),
        "strays": (~members).sum(),
        "flagged members": (labels[members] < 0).sum(),
        "flagged strays": (labels[~members] < 0).sum(),
    }
