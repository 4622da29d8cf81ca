"""The yeast cell cycle of Spellman et al. (1998), which several papers use."""

from pathlib import Path

import numpy as np

from tempoclust.arrays import Texts
from tempoclust.datasets.r_data import read_rda
from tempoclust.io.reader import read_with_notes
from tempoclust.settings import Settings
from tempoclust.timecourse import TimeCourse

SERIES = {"alpha": "alpha[0-9]*", "cdc15": "cdc15_*", "cdc28": "cdc28_*", "elu": "elu[0-9]*"}
PHASES = ("M/G1", "G1", "S", "S/G2", "G2/M")
N_PHASES = len(PHASES)
UNNAMED_ORF = "YEL077C"  # The one row of the list of phases whose id is blank.


def load_series(expression: Path, series: str) -> TimeCourse:
    """Return all 6,178 genes in one series, as log ratios with their missing values."""
    data = read_with_notes(expression, options=Settings(keep_samples=[SERIES[series]])).data
    return TimeCourse(
        data.values, data.times, data.genes, samples=data.samples, time_unit="min", kind="log"
    )


def load_phases(phases: Path) -> dict[str, str]:
    """Return the authors' 800 cell-cycle genes, with the phase in which each peaks."""
    table = read_rda(phases, "spYCCmeta")
    genes = table["ORF"].astype("string").fillna("").str.strip().replace("", UNNAMED_ORF)
    return dict(zip(genes, table["Peak"].astype(str), strict=True))


def load_cell_cycle(
    expression: Path, phases: Path, series: str, min_observed: float = 0.75
) -> tuple[TimeCourse, Texts]:
    """Return the cell-cycle genes that have this share of their values, and their phases."""
    data, phase_of = load_series(expression, series), load_phases(phases)
    measured = (~np.isnan(data.values)).mean(axis=1) >= min_observed
    data = data.take(np.isin(data.genes, list(phase_of)) & measured)
    return data, np.array([phase_of[gene] for gene in data.genes])
