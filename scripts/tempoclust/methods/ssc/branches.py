"""The layout of a cluster's splines: one for each condition, perhaps on a common trunk."""

from dataclasses import dataclass

import numpy as np

from tempoclust.arrays import Floats, Integers, Texts
from tempoclust.errors import UnsuitableDataError
from tempoclust.phrases import listing
from tempoclust.samples import ONLY_CONDITION, DesignPoints
from tempoclust.timecourse import TimeCourse


@dataclass(frozen=True)
class Branches:
    """The knots (`points`) of all the splines. A branch starts at the trunk's last knot."""

    points: DesignPoints
    branch_time: float | None

    @classmethod
    def of(cls, data: TimeCourse, branch_time: float | None) -> "Branches":
        """Return the layout for the data. By default, conditions part after any shared samples."""
        points = data.points
        if branch_time is None:
            if not points.has_shared:
                return cls(points, None)
            branch_time = float(points.times[points.conditions == ONLY_CONDITION].max())
        _check(data, branch_time)
        conditions = np.where(data.times <= branch_time, ONLY_CONDITION, data.conditions)
        # The join is a knot even if nothing was sampled there.
        joined = TimeCourse(
            np.zeros((0, data.n_samples + 1)),
            [*data.times, branch_time],
            conditions=[*conditions, ONLY_CONDITION],
        ).points
        return cls(joined._replace(of_sample=joined.of_sample[:-1]), branch_time)

    def splines(self) -> dict[str, Integers]:
        """Return the knots of each spline, by its condition."""
        by_condition = self.points.by_condition()
        if self.branch_time is None:
            return by_condition
        trunk = by_condition.pop(ONLY_CONDITION)
        return {ONLY_CONDITION: trunk} | {
            name: np.append(trunk[-1], knots) for name, knots in by_condition.items()
        }

    def spline_at(self, conditions: Texts, times: Floats) -> Texts:
        """Return the name of the spline that holds each pair of condition and time."""
        if self.branch_time is None:
            return conditions
        return np.where(times <= self.branch_time, ONLY_CONDITION, conditions)


def _check(data: TimeCourse, branch_time: float) -> None:
    names = set(data.conditions.tolist())
    later = set(data.conditions[data.times > branch_time].tolist())
    if len(names - {ONLY_CONDITION}) < 2:
        problem = "Branching needs two or more conditions. Name them in the sample sheet"
    elif branch_time < data.times.min():
        problem = f"The branch time {branch_time:g} is before the first sample. Move it later"
    elif ended := names - later - {ONLY_CONDITION}:
        problem = (
            f"{listing(sorted(ended))} has no sample after the branch time {branch_time:g}. Move "
            "it earlier"
        )
    elif ONLY_CONDITION in later:
        problem = f"Some shared samples come after the branch time {branch_time:g}. Move it later"
    else:
        return
    raise UnsuitableDataError(f"{problem}.")
