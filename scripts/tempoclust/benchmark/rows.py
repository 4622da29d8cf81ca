"""The rows of the benchmark's two tables, and how they are measured."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from operator import ge, le
from typing import Any, TypeVar

import pandas as pd

Result = TypeVar("Result")
# The wording of a target, the value, how it must compare with the bound, and the bound.
Limit = tuple[str, float | None, Callable[[float, float], bool], float | None]


@dataclass
class Race:
    """Ours and a peer on the same data. The peer's cells are None if it is not installed."""

    task: str
    seconds: float | None
    peer: str = ""
    peer_seconds: float | None = None
    quality: str = ""
    our_quality: float | None = None
    peer_quality: float | None = None
    least_ratio: float | None = None
    least_quality: float | None = None
    most_seconds: float | None = None
    peak_mb: float | None = None
    most_mb: float | None = None
    growth: float | None = None  # The time over that for a tenth of the genes.
    most_growth: float | None = None

    def cells(self) -> dict[str, Any]:
        """Return the row of speed.tsv, with its target and whether that is met."""
        ratio = self.peer_seconds / self.seconds if self.peer_seconds and self.seconds else None
        limits = [
            ("{:g} times faster", ratio, ge, self.least_ratio),
            ("a quality of {:g}", self.our_quality, ge, self.least_quality),
            ("at most {:g} s", self.seconds, le, self.most_seconds),
            ("at most {:g} MB", self.peak_mb, le, self.most_mb),
            ("a growth of at most {:g}", self.growth, le, self.most_growth),
        ]
        target, status = _target_and_status(limits)
        if self.peer and ratio is None:
            status = f"not run: {self.peer} is not installed"
        return {
            "table": "speed",
            **asdict(self),
            "ratio": ratio,
            "target": target,
            "status": status,
        }


@dataclass
class Check:
    """A measure of accuracy, with the range that it should lie in, if there is one."""

    task: str
    measure: str
    value: float
    standard_error: float | None = None
    lowest: float | None = None
    highest: float | None = None

    def cells(self) -> dict[str, Any]:
        """Return the row of accuracy.tsv, with its target and whether that is met."""
        limits = [
            ("at least {:g}", self.value, ge, self.lowest),
            ("at most {:g}", self.value, le, self.highest),
        ]
        target, status = _target_and_status(limits)
        return {"table": "accuracy", **asdict(self), "target": target, "status": status}


COLUMNS = {
    "speed": [
        *("case", "task", "seconds", "peer", "peer_seconds", "ratio", "growth", "peak_mb"),
        *("quality", "our_quality", "peer_quality", "target", "status"),
    ],
    "accuracy": ["case", *(field.name for field in fields(Check)[:4]), "target", "status"],
}


def table_of(name: str, rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Return the rows that belong to the table "speed" or "accuracy", in its columns."""
    return pd.DataFrame([row for row in rows if row["table"] == name], columns=COLUMNS[name])


def mean_check(task: str, measure: str, values: Iterable[float], **bounds: float) -> Check:
    """Return a check of the mean of the values, with its standard error."""
    series = pd.Series(list(values), dtype=float)
    return Check(task, measure, series.mean(), series.std() / len(series) ** 0.5, **bounds)


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[Result, float]:
    """Return the result of `work` and the mean seconds of a call. Warm the kernels first."""
    start = time.perf_counter()
    for _ in range(repeats):
        result = work()
    return result, (time.perf_counter() - start) / repeats


def _target_and_status(limits: Iterable[Limit]) -> tuple[str, str]:
    """Only limits with a bound count. A value that was not measured misses its bound."""
    texts, met = [], []
    for text, value, holds, bound in limits:
        if bound is not None:
            texts.append(text.format(bound))
            met.append(value is not None and holds(value, bound))
    return ", ".join(texts), "measured" if not met else "met" if all(met) else "missed"
