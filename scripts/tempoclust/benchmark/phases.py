"""Agreement with the phases that Spellman et al. gave their 800 cell-cycle genes."""

from collections.abc import Iterator, Sequence

import numpy as np

from tempoclust.benchmark.rows import Check
from tempoclust.evaluate.agreement import adjusted_rand_index
from tempoclust.methods.registry import METHODS
from tempoclust.papers.barjoseph2003 import SPELLMAN
from tempoclust.papers.spellman1998 import N_PHASES, load_cell_cycle
from tempoclust.papers.study import Files
from tempoclust.prepare.steps import standardised

SERIES = ("alpha", "cdc15", "cdc28")
TARGETS = {"ssc": 0.36}


def agreement_with_phases(files: Files, threads: int, seeds: Sequence[int]) -> Iterator[Check]:
    expression, phases = (files[name] for name in SPELLMAN)
    loaded = {series: load_cell_cycle(expression, phases, series) for series in SERIES}
    for name, method in METHODS.items():
        scores = {}
        for series, (data, truth) in loaded.items():
            data = standardised(data) if method.standardised else data
            fits = [method.estimator(N_PHASES, random_state=seed).fit(data) for seed in seeds]
            scores[series] = float(np.mean([adjusted_rand_index(truth, f.labels_) for f in fits]))
            yield Check(f"{name}, 5 clusters, {series}", "ARI with the phases", scores[series])
        mean = float(np.mean(list(scores.values())))
        task = f"{name}, 5 clusters, mean of the three series"
        yield Check(task, "ARI with the phases", mean, lowest=TARGETS.get(name))
