"""Figure 5: one gene across three experiments."""

import numpy as np
import pandas as pd

from tempoclust.annotation.files.annotations import read_annotations
from tempoclust.datasets.arbeitman2002 import load_life_cycle
from tempoclust.datasets.r_data import read_rda
from tempoclust.io.reader import read
from tempoclust.methods.gp.gene_gp import GeneGP
from tempoclust.papers.hensman2013 import ANNOTATIONS, STAND_INS
from tempoclust.papers.hensman2013.embryos import load_embryos, observed_rows
from tempoclust.papers.study import Files, Findings
from tempoclust.preprocessing.core import prepare, standardised
from tempoclust.timecourse import TimeCourse


def fusion(files: Files, threads: int, seed: int, gene: str, original: dict[str, str]) -> Findings:
    """Fit one gene across three experiments.

    The experiments name genes in different ways, so ids are matched through the annotations.
    """
    sets, parts = read_annotations(files[ANNOTATIONS]), []
    for name, course in {"Kalinka": load_embryos(files), **_others(files)}.items():
        rows = np.flatnonzero([sets.find(one) == sets.find(gene) for one in course.genes])
        parts.append(observed_rows(course.take(rows[:1])).assign(experiment=name))
    table = pd.concat(parts)
    data = standardised(
        TimeCourse(
            [table["value"]],
            table["time"],
            [gene],
            table["replicate"],
            experiments=table["experiment"],
        )
    )
    model = GeneGP(random_state=seed).fit(data)
    experiments = model.curves("experiment")
    replicates = pd.concat([model.curves("replicate"), observed_rows(data)])
    panels = pd.concat(
        [
            model.curves().assign(name="Fused", panel="Mean curve"),
            experiments.assign(name=experiments["experiment"], panel="Mean curve"),
            replicates.assign(
                name=replicates["experiment"], panel="Replicate " + replicates["replicate"]
            ),
        ]
    )
    shares = 100 * model.variance_shares_.add_suffix("_share")
    return Findings({"fusion_shares": shares.reset_index(), "fusion_panels": panels}, {})


def _others(files: Files) -> dict[str, TimeCourse]:
    originals = [name for name in ("tomancak", "hooper") if name in files]
    if originals:
        return {name.capitalize(): prepare(read(files[name]), filter="none") for name in originals}
    embryo = read_rda(files[STAND_INS[0]], "Dme_embryo")
    table, midpoints = embryo["g"].to_pandas(), embryo["p"]["age"] + 1  # Of two-hour windows.
    life, stages = load_life_cycle(files[STAND_INS[1]])
    return {
        "Graveley": TimeCourse(table, midpoints, table.index),
        "Arbeitman": life.take(samples=np.array(stages) == "Embryo"),
    }
