"""A wild type and a mutant, with planted differences, batches and subjects."""

from typing import Literal, NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Mask, Texts
from tempoclust.timecourse import TimeCourse

Subjects = Literal["none", "in both", "in one"]
PLANTED = ("higher", "lower", "stronger", "weaker", "earlier", "later")


class PlantedDifferences(NamedTuple):
    """The data, and each gene's pattern, which is empty if it does not differ."""

    data: TimeCourse
    patterns: Texts


def two_conditions(
    seed: int,
    n_genes: int,
    n_times: int = 6,
    n_replicates: int = 3,
    *,
    counts: bool = False,
    batches: bool = False,
    subjects: Subjects = "none",
    missing: float = 0.0,
    differing: float = 0.1,
    response: float = 1.0,
    uneven: bool = False,
) -> PlantedDifferences:
    """Return log2 values or counts. The differing genes and a third of the others respond.

    A response is a pulse or a step of about `response` log2 units. The mutant's is offset by half
    of that, doubled, halved, or moved by one sampling step. Batches are partly confounded with
    the condition. Subjects are "in both" conditions or "in one", under the same labels either way,
    and how much they differ varies widely between genes.
    """
    rng = np.random.default_rng(seed)
    condition, replicate, step = np.indices((2, n_replicates, n_times)).reshape(3, -1)
    shape = (n_genes, len(step))
    patterns = np.where(np.arange(n_genes) < differing * n_genes, rng.choice(PLANTED, n_genes), "")
    sizes = response * rng.uniform(0.75, 1.25, n_genes) * rng.choice([-1, 1], n_genes)
    sizes *= (patterns != "") | (rng.random(n_genes) < 1 / 3)

    def in_mutant(effects: dict[str, float]) -> Floats:
        return np.outer([effects.get(pattern, 0.0) for pattern in patterns], condition)

    progress = (step - in_mutant({"later": 1, "earlier": -1})) / (n_times - 1)
    centres = rng.uniform(0.35, 0.65, (n_genes, 1))
    pulses = np.exp(-(((progress - centres) / 0.25) ** 2))
    steps = 1 / (1 + np.exp((centres - progress) / 0.08))
    courses = np.where(rng.random((n_genes, 1)) < 0.5, pulses, steps) * sizes[:, None]
    signal = rng.normal(7, 2.5, (n_genes, 1)) + response * in_mutant({"higher": 0.5, "lower": -0.5})
    signal += courses * (1 + in_mutant({"stronger": 1, "weaker": -0.5}))

    spreads = 0.2 * np.exp(rng.normal(0, 0.35, (n_genes, 1)))
    batch = (replicate + step) % n_replicates <= condition if batches else np.zeros(len(step), bool)
    signal += rng.normal(0, 0.5, (n_genes, 1)) * batch
    if subjects != "none":
        subject = replicate + n_replicates * condition * (subjects == "in one")
        between = spreads * np.exp(rng.normal(0, 0.6, (n_genes, 1)))
        signal += (between * rng.normal(size=(n_genes, 2 * n_replicates)))[:, subject]
    if counts:
        means = 2**signal * np.exp(rng.normal(0, 0.4, len(step)))  # Libraries differ in depth.
        values = rng.poisson(means * rng.gamma(spreads**-2, spreads**2, shape)).astype(float)
    else:
        values = signal + spreads * rng.normal(size=shape)
    values[rng.random(shape) < missing] = np.nan
    data = TimeCourse(
        values,
        np.where(step > 0, 7.5 * 2.0**step, 0) if uneven else 30.0 * step,
        replicates=replicate + 1,
        conditions=np.array(["wt", "mut"])[condition],
        batches=batch + 1,
        time_unit="min",
        kind="counts" if counts else "log",
    )
    return PlantedDifferences(data, patterns)


def one_sided_response(seed: int, n_genes: int, share: float) -> tuple[TimeCourse, Mask]:
    """Return counts, and the genes that climb to between 2- and 8-fold in the mutant alone."""
    rng = np.random.default_rng(seed)
    condition, step, _ = np.indices((2, 6, 3)).reshape(3, -1)
    rises = np.arange(n_genes) < share * n_genes
    spreads = 0.25 * np.exp(rng.normal(0, 0.3, (n_genes, 1)))
    logs = rng.normal(7, 1.5, (n_genes, 1)) + spreads * rng.normal(size=(n_genes, len(step)))
    logs += np.outer(rng.uniform(1, 3, n_genes) * rises, condition * step / 5)
    counts = rng.poisson(2**logs * np.exp(rng.normal(0, 0.3, len(step))))
    genes = [f"{'rising' if one else 'steady'}_{row + 1}" for row, one in enumerate(rises)]
    names = np.array(["wt", "mut"])[condition]
    return TimeCourse(counts, 4.0 * step, genes, None, names, kind="counts"), rises
