"""B-splines laid over the samples of a time course: a set for each condition."""

import numpy as np

from tempoclust.arrays import Floats, Texts
from tempoclust.methods.profiles import complete_values
from tempoclust.numerics.bsplines import BSplineBasis, Spacing, orthonormalise
from tempoclust.samples import DesignPoints
from tempoclust.timecourse import TimeCourse

MOST_CONTROL_POINTS = 30
N_CANDIDATES = 9


class SplineDesign:
    """The splines of a design. Curves are coordinates in `basis`, which is orthonormal."""

    def __init__(self, data: TimeCourse, n_control_points: int, spacing: Spacing) -> None:
        points = data.points
        self.bases = {
            name: BSplineBasis.over(
                points.times[series], min(n_control_points, len(series)), spacing
            )
            for name, series in points.by_condition().items()
        }
        self.basis, self.to_control_points = orthonormalise(
            self._splines(data.conditions, data.times)
        )

    def readout(self, conditions: Texts, times: Floats) -> Floats:
        """Return the map from coordinates to these times. Past its samples, a curve stays level."""
        return self._splines(conditions, times) @ self.to_control_points

    def _splines(self, conditions: Texts, times: Floats) -> Floats:
        return np.hstack(
            [
                basis(times.clip(*basis.breaks[[0, -1]])) * (conditions == name)[:, None]
                for name, basis in self.bases.items()
            ]
        )


def candidate_sizes(data: TimeCourse) -> list[int]:
    """Return the numbers of control points that are worth trying.

    Without replicates, a control point for every time would leave nothing to tell noise by.
    """
    longest = max(map(len, data.points.by_condition().values()))
    most = min(max(longest - (len(data.points.times) == data.n_samples), 1), MOST_CONTROL_POINTS)
    return sorted(set(np.geomspace(min(4, most), most, N_CANDIDATES).round().astype(int).tolist()))


def size_by_gcv(data: TimeCourse) -> int:
    """Return the number of control points with the best GCV score, pooled over the genes."""
    filled = complete_values(data)

    def score(size: int) -> float:
        basis = SplineDesign(data, size, "quantile").basis
        return float(
            ((filled - filled @ basis @ basis.T) ** 2).sum() / (len(basis) - basis.shape[1]) ** 2
        )

    return min(candidate_sizes(data), key=score)


def span_weights(points: DesignPoints) -> Floats:
    """Return the span of time that each point stands for, over the mean span."""
    spans = np.full(len(points.times), np.ptp(points.times) / len(points.times))
    for series in points.by_condition().values():
        if len(series) > 1:
            spans[series] = np.gradient(points.times[series])
    return spans / spans.mean()
