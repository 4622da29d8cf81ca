"""The accuracy study on real data: their authors' groups, and enrichment in the fly."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from tempoclust.annotation.enrichment import SIGNIFICANT, enrich
from tempoclust.annotation.files.loader import load_gene_sets
from tempoclust.arrays import Integers, Texts
from tempoclust.benchmark.contenders import MODES, Labels, Table, all_contenders, count_of
from tempoclust.benchmark.rows import Check, mean_check
from tempoclust.datasets import arbeitman2002, iyer1999, spellman1998, wen1998
from tempoclust.datasets.files import FLY, IYER, IYER_GROUPS, ONTOLOGY, SPELLMAN, WEN
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.papers.hensman2013.embryos import load_embryos
from tempoclust.papers.parallel import in_processes
from tempoclust.papers.study import Files
from tempoclust.preprocessing.core import prepare
from tempoclust.timecourse import TimeCourse

SERIES = ("alpha", "cdc15", "cdc28")
TARGETS = {("ssc", True): 0.36, ("consensus", False): 0.39}  # On Spellman's three series.
UNGROUPED = "N"


def published_groups(files: Files, threads: int, seeds: Sequence[int]) -> Iterator[Check]:
    """Yield each contender's ARI with Spellman's phases, Iyer's groups and Wen's classes."""
    expression, phases = (files[name] for name in SPELLMAN)
    sets: dict[str, tuple[TimeCourse, Texts]] = {
        **{name: spellman1998.load_cell_cycle(expression, phases, name) for name in SERIES},
        "Iyer": (iyer1999.load_fibroblasts(files[IYER]), iyer1999.load_groups(files[IYER_GROUPS])),
        "Wen": (wen1998.load_rat(files[WEN]), wen1998.load_classes(files[WEN])),
    }
    tables = {
        name: [Table(data, len(set(truth) - {UNGROUPED}), seed) for seed in seeds]
        for name, (data, truth) in sets.items()
    }
    on_spellman: dict[tuple[str, bool], list[float]] = {}
    for name, contender, told, labellings in _contests(tables, threads):
        task, truth = f"{name}: {contender}, {MODES[told]}", sets[name][1]
        grouped = truth != UNGROUPED
        scores = [adjusted_rand_index(truth[grouped], labels[grouped]) for labels in labellings]
        yield mean_check(task, "ARI", scores)
        if not told:
            yield mean_check(task, "clusters", map(count_of, labellings))
        if name in SERIES:
            on_spellman.setdefault((contender, told), []).extend(scores)
    for (contender, told), scores in on_spellman.items():
        task = f"Spellman: {contender}, {MODES[told]}"
        yield Check(task, "ARI", float(np.mean(scores)), lowest=TARGETS.get((contender, told)))


def fly_enrichment(files: Files, threads: int, genes: int, clusters: int) -> Iterator[Check]:
    """Yield the number of GO terms enriched in any cluster, against the clustered genes."""
    sets = {
        "Arbeitman": arbeitman2002.load_life_cycle(files[FLY[0]])[0],
        "Kalinka": load_embryos(files),
    }
    sets = {name: prepare(data, top=genes, standardise=False) for name, data in sets.items()}
    gene_sets = load_gene_sets(files[FLY[1]], files[ONTOLOGY], ())

    def n_terms(names: Texts, labels: Integers) -> int:
        """Count the terms that are significant in any cluster."""
        table = enrich(dict(zip(names, labels, strict=True)), names.tolist(), gene_sets).table
        return int(table.loc[table["fdr"] <= SIGNIFICANT, "term"].nunique())

    tables = {name: [Table(data, clusters)] for name, data in sets.items()}
    for name, contender, told, (labels,) in _contests(tables, threads):
        task = f"{name}: {contender}, {MODES[told]}"
        yield Check(task, "enriched terms", n_terms(sets[name].genes, labels))
        if not told:
            yield Check(task, "clusters", count_of(labels))
    for name, data in sets.items():
        labels = np.random.default_rng(0).integers(clusters, size=data.n_genes)
        yield Check(f"{name}: random labels", "enriched terms", n_terms(data.genes, labels))


def _contests(
    tables: Mapping[str, list[Table]], threads: int
) -> Iterator[tuple[str, str, bool, list[Integers]]]:
    tasks = [(name, told) for name in tables for told in MODES]
    results = in_processes(partial(_contest, tables), tasks, threads)
    for (name, told), contenders in zip(tasks, results, strict=True):
        for contender, labellings in contenders.items():
            if suited := [labels for labels in labellings if labels is not None]:
                yield name, contender, told, suited


def _contest(tables: Mapping[str, list[Table]], task: tuple[str, bool]) -> dict[str, Labels]:
    return all_contenders(tables[task[0]], told=task[1])
