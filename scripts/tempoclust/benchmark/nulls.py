"""The false discovery rate of the filter for changing genes, on simulated tables."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from tempoclust.arrays import Mask
from tempoclust.benchmark.rows import Check, mean_check
from tempoclust.papers.study import Files
from tempoclust.preprocessing.core import run_steps
from tempoclust.settings import Settings
from tempoclust.simulate.genome import genome
from tempoclust.timecourse import TimeCourse

DESIGNS: dict[str, dict[str, Any]] = {
    "6 times, 3 replicates": {"n_times": 6, "n_replicates": 3},
    "6 times, 3 replicates, counts": {"n_times": 6, "n_replicates": 3, "noise": "counts"},
    "6 times, 2 replicates, 10% gaps": {"n_times": 6, "n_replicates": 2, "gaps": 0.1},
    "6 times, 2 replicates, heavy tails": {"n_times": 6, "n_replicates": 2, "noise": "heavy tails"},
    "5 times": {"n_times": 5, "n_replicates": 1},
    "12 times, counts": {"n_times": 12, "n_replicates": 1, "noise": "counts"},
    "24 times, 10% gaps": {"n_times": 24, "n_replicates": 1, "gaps": 0.1},
    "24 times, autocorrelated noise": {"n_times": 24, "n_replicates": 1, "noise": "autocorrelated"},
}


class ErrorRates(NamedTuple):
    """A number for each simulated table."""

    false_shares: list[float]
    powers: list[float]
    false_alarms: list[float]  # 1 if anything was found in a table in which nothing changes.


def false_discoveries(
    files: Files, threads: int, seed: int, sets: int, genes: int
) -> Iterator[Check]:
    """Yield the filter's false discovery rate and power for each design."""
    for name, design in DESIGNS.items():
        rates = error_rates(design, range(seed, seed + sets), genes)
        measure = "false discovery rate at 5%"
        yield mean_check(f"{name}; a tenth change", measure, rates.false_shares)
        yield mean_check(f"{name}; a tenth change", "share of changing genes found", rates.powers)
        yield mean_check(f"{name}; none change", measure, rates.false_alarms)


def error_rates(design: Mapping[str, Any], seeds: Iterable[int], genes: int) -> ErrorRates:
    """Run the filter on tables of one design, and return what it found in each."""
    rates = ErrorRates([], [], [])
    for seed in seeds:
        data, labels = genome(seed, genes, **design)
        discovered = _discoveries(data)
        rates.false_shares.append((discovered & (labels < 0)).sum() / max(discovered.sum(), 1))
        rates.powers.append(discovered[labels == 0].mean())
        flat = genome(seed, genes, changing=0, **design).data
        rates.false_alarms.append(float(_discoveries(flat).any()))
    return rates


def _discoveries(data: TimeCourse) -> Mask:
    # At a rate of 1 every gene passes, so the step cannot end for want of genes.
    return (
        run_steps(data, Settings(filter="changing", fdr=1.0)).false_discovery_rates <= Settings.fdr
    )
