"""The one data type: expression values with the design of their samples."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from tempoclust.arrays import Floats, Integers, Texts
from tempoclust.errors import InputError
from tempoclust.kinds import KINDS, Kind
from tempoclust.phrases import suggestion
from tempoclust.samples import ONLY_CONDITION, DesignPoints, Samples, Selector, find_origins

if TYPE_CHECKING:
    import pandas as pd

MIN_TIMES = 3
_ALL = slice(None)

Column = TypeVar("Column")


class _View(Generic[Column]):
    """An attribute of a `TimeCourse` that its table of samples holds."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, data: "TimeCourse", owner: type) -> Column:
        return self if data is None else getattr(data.sheet, self._name)

    def __set__(self, data: "TimeCourse", column: Column) -> None:
        changes: dict[str, Any] = {self._name: column}
        data.sheet = replace(data.sheet, **changes)


class TimeCourse:
    """Expression of genes in samples that were taken over time.

    Rows and columns stay in the order given. Treat an instance as read-only.

    Parameters
    ----------
    values : array of shape (genes, samples)
        NaN marks a missing value.
    times : array of shape (samples,)
        Numbers in `time_unit`.
    genes : iterable, optional
        An id for each row; "gene_1", ... by default.
    replicates : iterable, optional
        A label for each sample. By default, samples of one condition and time count from "1".
    conditions : iterable, optional
        A label for each sample; "all" by default.
    experiments, samples : iterable, optional
        A label for each sample; "1", and "sample_1", ... by default.
    time_unit : str, optional
        Such as "min".
    kind : str, optional
        The kind of values, such as "counts" or "log". None leaves it to `prepare` to detect.
    batches : iterable, optional
        A label for each sample; "1" by default. Unlike experiments, batches share one scale.

    Examples
    --------
    >>> import tempoclust as tc
    >>> tc.TimeCourse([[5, 9, 20], [7, 7, 1]], times=[0, 1, 4], time_unit="h").n_genes
    2
    """

    samples = _View[Texts]("names")
    times = _View[Floats]("times")
    replicates = _View[Texts]("replicates")
    conditions = _View[Texts]("conditions")
    experiments = _View[Texts]("experiments")
    batches = _View[Texts]("batches")
    time_unit = _View[str | None]("time_unit")
    replicates_given = _View[bool]("replicates_given")
    points = _View[DesignPoints]("points")

    # Each gene's standard deviation before z-scoring, which keeps the size of its change.
    scales: Floats | None = None
    # Of log counts: the same values on the variance-stabilising scale, from which z-scores come.
    stabilised: Floats | None = None
    # Of prepared values: every tested gene's log2 values, with their levels. `take` keeps it whole.
    normalised: "TimeCourse | None" = None
    is_levelled = False  # Whether each gene's conditions were moved to one level.
    # As read: the columns before technical repeats were merged, which `prepare` merges afresh.
    unmerged: "TimeCourse | None" = None

    def __init__(
        self,
        values: ArrayLike,
        times: ArrayLike,
        genes: Iterable[object] | None = None,
        replicates: Iterable[object] | None = None,
        conditions: Iterable[object] | None = None,
        experiments: Iterable[object] | None = None,
        samples: Iterable[object] | None = None,
        time_unit: str | None = None,
        kind: Kind | None = None,
        batches: Iterable[object] | None = None,
    ) -> None:
        self.values = _numbers(values, "values", 2, "a table of genes by samples")
        times = _numbers(times, "times", 1, "one number for each sample")
        n_genes, n_samples = self.values.shape
        if len(times) != n_samples:
            raise InputError(
                f"values has {n_samples} columns but there are {len(times)} times. "
                "Give genes as rows, samples as columns, and one time for each sample."
            )
        if not np.isfinite(times).all():
            raise InputError("times has NaN or an infinity. Give every sample a time.")
        if np.isinf(self.values).any():
            row, column = np.argwhere(np.isinf(self.values))[0]
            raise InputError(f"values[{row}, {column}] is infinite. Mark missing values with NaN.")
        if kind is not None and kind not in KINDS:
            raise InputError(f"{kind!r} is not a kind of values. {suggestion(kind, KINDS)}")

        self.genes = _labels(genes, "genes", n_genes, _numbered("gene", n_genes))
        names = _labels(samples, "samples", n_samples, _numbered("sample", n_samples))
        conditions = _labels(conditions, "conditions", n_samples, [ONLY_CONDITION] * n_samples)
        experiments = _labels(experiments, "experiments", n_samples, ["1"] * n_samples)
        repeats = _occurrences(zip(experiments, conditions, times, strict=True))
        self.sheet = Samples(
            names,
            times,
            _labels(replicates, "replicates", n_samples, repeats),
            conditions,
            experiments,
            _labels(batches, "batches", n_samples, ["1"] * n_samples),
            origins=find_origins(names, conditions, times, self.values),
            specimens=names,
            time_unit=time_unit,
            replicates_given=replicates is not None,
        )
        self.kind = kind
        # `take` keeps these two whole, so that chosen genes still know their background.
        self.measured_genes = self.genes
        self.symbols: Mapping[str, str] = {}  # By id, if the file had a column of gene names.

    def __repr__(self) -> str:
        return (
            f"TimeCourse({self.n_genes} genes, {self.n_samples} samples, "
            f"{self.n_times} times, {self.n_missing} missing values)"
        )

    def _repr_html_(self) -> str:
        from tempoclust.notebook import summary_html

        counts = self.design().groupby(["condition", "time"]).size().unstack(fill_value=0)
        table = counts.rename(columns="{:g}".format).rename_axis(columns=None).reset_index()
        unit = f" ({self.time_unit})" if self.time_unit else ""
        return summary_html(repr(self), [f"Samples by condition and time{unit}:"], table)

    def to_frame(self) -> "pd.DataFrame":
        """Return the values, with the genes as the index and the samples as columns."""
        import pandas as pd

        return pd.DataFrame(self.values, pd.Index(self.genes, name="gene"), self.samples, copy=True)

    def design(self) -> "pd.DataFrame":
        """Return a row for each sample, which is a valid sample sheet."""
        import pandas as pd

        return pd.DataFrame(self.sheet.as_sheet())

    @property
    def n_genes(self) -> int:
        """The number of rows."""
        return int(self.values.shape[0])

    @property
    def n_samples(self) -> int:
        """The number of columns."""
        return int(self.values.shape[1])

    @property
    def n_times(self) -> int:
        """The number of distinct times."""
        return len(set(self.times.tolist()))

    @property
    def n_missing(self) -> int:
        """The number of missing values."""
        return int(np.isnan(self.values).sum())

    def point_means(self) -> Floats:
        """Genes by points: the mean of the replicates, or NaN where none was observed."""
        observed = ~np.isnan(self.values)
        membership = self.points.membership
        counts = observed @ membership
        return np.where(observed, self.values, 0.0) @ membership / np.where(counts, counts, np.nan)

    def take(self, genes: Selector = _ALL, samples: Selector = _ALL) -> "TimeCourse":
        """Some rows and columns, by position or mask."""
        taken = self._changed(
            values=self.values[genes][:, samples],
            genes=self.genes[genes],
            scales=None if self.scales is None else self.scales[genes],
            stabilised=None if self.stabilised is None else self.stabilised[genes][:, samples],
            sheet=self.sheet if samples is _ALL else self.sheet.take(samples),
        )
        if (lanes := self.unmerged) is not None:
            taken.unmerged = lanes.take(
                genes, np.isin(lanes.sheet.specimens, taken.sheet.specimens)
            )
        return taken

    def unshared_columns(self) -> Integers:
        """For each column of `unshared`, the column that it comes from."""
        return self.sheet.unshared()[0]

    def unshared(self) -> "TimeCourse":
        """With the early samples that the conditions share copied to each of them."""
        if not self.points.has_shared:
            return self
        columns, sheet = self.sheet.unshared()
        return self.take(samples=columns)._changed(sheet=sheet)

    def without_empty_samples(self) -> "TimeCourse":
        """Return the samples that have a value."""
        return self.take(samples=np.flatnonzero((~np.isnan(self.values)).any(axis=0)))

    def with_values(
        self, values: Floats, kind: Kind | None, scales: Floats | None = None
    ) -> "TimeCourse":
        """The same genes and design with other values."""
        return self._changed(values=values, kind=kind, scales=scales, stabilised=None)

    def damped(self) -> "TimeCourse":
        """With the stabilised values of counts in place of their logs, for shapes and distances."""
        return self if self.stabilised is None else self.with_values(self.stabilised, self.kind)

    def _changed(self, **changes: Any) -> "TimeCourse":
        changed = object.__new__(TimeCourse)
        changed.__dict__.update(self.__dict__, unmerged=None, **changes)
        return changed


def _numbers(given: ArrayLike, name: str, dimensions: int, expected: str) -> Floats:
    try:
        numbers = np.array(given, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be {expected}: {error}.") from error
    if numbers.ndim != dimensions:
        raise InputError(f"{name} must be {expected}, but its shape is {numbers.shape}.")
    return numbers


def _labels(
    given: Iterable[object] | None, name: str, length: int, default: Iterable[object]
) -> Texts:
    labels = np.array([str(label) for label in (default if given is None else given)], dtype=str)
    if len(labels) != length:
        side = "row" if name == "genes" else "column"
        raise InputError(
            f"{name} has {len(labels)} entries but values has {length} {side}s. "
            f"Give one entry for each {side}."
        )
    return labels


def _numbered(stem: str, length: int) -> Iterable[str]:
    return (f"{stem}_{number}" for number in range(1, length + 1))


def _occurrences(keys: Iterable[object]) -> Iterable[int]:
    seen: Counter[object] = Counter()
    for key in keys:
        seen[key] += 1
        yield seen[key]
