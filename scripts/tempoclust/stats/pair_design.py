"""The design matrix that compares one condition with the reference."""

from dataclasses import dataclass

import numpy as np

from tempoclust.arrays import Floats, Mask
from tempoclust.numerics.natural_spline import interpolation_matrix
from tempoclust.stats.designs import course_design, indicators, is_replicated, spline_knots
from tempoclust.timecourse import TimeCourse

MOST_NOISE_GAIN = 1.5  # The noise of an interpolated value over that of a mean.


@dataclass(frozen=True)
class PairDesign:
    """A course that both conditions follow, then a constant difference, then one that changes.

    The matrices with a row for each of `times` act on the trailing columns of the blocks.
    """

    blocks: list[Floats]  # Other samples; a shared start and the common course; level; shape.
    times: Floats  # Those of a shared start, then those at which the two are compared.
    n_shared: int
    reference_course: Floats
    difference: Floats
    samples: tuple[Mask, Mask]  # The reference's and the condition's, without a shared start.
    is_smooth: bool
    same_times: bool  # Whether both conditions were sampled at each of `times`.

    @property
    def n_parameters(self) -> int:
        """The degrees of freedom of the difference."""
        return 1 + int(self.blocks[-1].shape[1])


def pair_design(
    data: TimeCourse, reference: str, condition: str, shared: Mask
) -> PairDesign | None:
    """Return the design, or None if the two were not sampled over a common stretch of time.

    With replicates, means are compared at the times that both have. Without replicates, or if few
    times are the same, curves on one spline basis are compared. `shared` marks the start of both.
    """
    members = [(data.conditions == name) & ~shared for name in (reference, condition)]
    sampled = [np.unique(data.times[member]) for member in members]
    if not all(map(len, sampled)):
        return None
    first, last = max(times[0] for times in sampled), min(times[-1] for times in sampled)
    if first > last:
        return None
    inside = [times[(times >= first) & (times <= last)] for times in sampled]
    common = np.intersect1d(sampled[0], sampled[1])
    fewest = max(min(map(len, inside)), 1)
    is_smooth = not is_replicated(data) or 2 * len(common) < fewest
    follows_condition = False  # Whether the common course has the shape of the condition's.
    if is_smooth:
        times = np.union1d(*inside)
        used = [_bracketing(course, first, last) for course in sampled]
        knots = spline_knots(np.concatenate(used), max(map(len, used)))
        course_knots = knots
        sparse = int(len(inside[1]) <= len(inside[0]))
        if is_replicated(data) and _can_interpolate(used[1 - sparse], inside[sparse]):
            # The common course meets each mean of the denser condition. What a stiffer one missed
            # would differ between the two sets of times, and pass for a difference.
            course_knots, used[sparse] = used[1 - sparse], inside[sparse]
            follows_condition = sparse == 0
            shares = np.linspace(0, 1, min(len(knots), len(used[sparse])))
            knots = np.quantile(used[sparse], shares)
        at_times, basis = (interpolation_matrix(knots, at) for at in (times, data.times))
        course_at_times = interpolation_matrix(course_knots, times)
        course = interpolation_matrix(course_knots, data.times)
    else:
        times, used = common, [common, common]
        at_times, basis = np.eye(len(common)), np.equal.outer(data.times, common) * 1.0
        course_at_times, course = at_times, basis
    ours, theirs = (m & np.isin(data.times, at) for m, at in zip(members, used, strict=True))

    start_times = np.unique(data.times[shared])
    start = np.zeros((data.n_samples, len(start_times)))
    start[shared] = indicators(data.times[shared])
    others = course_design(data) * ~(ours | theirs | shared)[:, None]
    blocks = [
        others[:, others.any(axis=0)],
        np.hstack([start, course * (ours | theirs)[:, None]]),
        theirs[:, None] * 1.0,
        # The basis sums to 1, so the level stands for its first.
        -basis[:, 1:] * ours[:, None] if follows_condition else basis[:, 1:] * theirs[:, None],
    ]
    n_shared, width = len(start_times), basis.shape[1]
    n_columns = n_shared + course.shape[1] + width
    reference_course, difference = np.zeros((2, n_shared + len(times), n_columns))
    reference_course[:n_shared, :n_shared] = np.eye(n_shared)
    reference_course[n_shared:, n_shared:-width] = course_at_times
    if follows_condition:
        reference_course[n_shared:, 1 - width :] = -at_times[:, 1:]
    difference[n_shared:, -width:] = np.column_stack([np.ones(len(times)), at_times[:, 1:]])
    return PairDesign(
        blocks,
        np.concatenate([start_times, times]),
        n_shared,
        reference_course,
        difference,
        (ours, theirs),
        is_smooth,
        len(times) == len(common),
    )


def _can_interpolate(knots: Floats, times: Floats) -> bool:
    """Whether a spline through the knots is steady at these times, as it is not in a wide gap."""
    return len(times) > 1 and bool(
        np.linalg.norm(interpolation_matrix(knots, times), axis=1).max() <= MOST_NOISE_GAIN
    )


def _bracketing(times: Floats, first: float, last: float) -> Floats:
    """The times from `first` to `last`, and the next beyond an end that was not sampled."""
    return times[(times >= times[times <= first][-1]) & (times <= times[times >= last][0])]
