"""How a condition's course relates to the reference's: an offset, a scaling, a delay or none.

Each model is fitted to the two courses, both of which are noisy, and scored by its χ² plus a
penalty for each parameter. The best of those that describe the difference is the pattern.
"""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Mask, Texts
from tempoclust.numerics.interpolation import fill_linearly, monotone_cubic

PATTERNS = ("higher", "lower", "stronger", "weaker", "earlier", "later", "other")
PENALTY = 4.0  # A parameter must gain about what is significant at 5%.
SIGNIFICANT = 0.01
# Precise data refute any simple model. One still counts if it leaves no more than this share of
# the difference (for an offset), or of the difference in shape (for a scaling or a delay).
OFFSET_LEAVES, SHAPE_LEAVES = 0.05, 0.2
STEPS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6, 8, 12, 16, 24, 32)
BASELINE_LEEWAY = 0.2  # Of the range of a course that is delayed.
LONGEST_DELAY = 1 / 3  # Of the time that was sampled.


class Courses(NamedTuple):
    """Genes by times: one condition's fitted values, and their variances."""

    values: Floats
    variances: Floats


class Patterns(NamedTuple):
    """For each gene its pattern, and the factor or the delay where the pattern has one."""

    names: Texts
    scales: Floats
    delays: Floats


class _Candidate(NamedTuple):
    misfit: Floats  # χ²
    score: Floats  # With the penalties.
    size: Floats


def find_patterns(
    times: Floats,
    reference: Courses,
    condition: Courses,
    df: Floats,
    n_shared: int = 0,
    n_parameters: int | None = None,
) -> Patterns:
    """Return the pattern of each gene. `df` are the degrees of freedom of its variances.

    The first `n_shared` times are a shared start. Smooth courses have `n_parameters` each.
    """
    from scipy.special import fdtrc

    known = np.isfinite(
        reference.values + condition.values + reference.variances + condition.variances
    )
    reference, condition = (_filled(times, courses, known) for courses in (reference, condition))
    free = np.minimum(known[:, n_shared:].sum(axis=1), n_parameters or len(times))

    def is_noise(squares: Floats, n_fitted: int) -> Mask:
        left = np.maximum(free - n_fitted, 1)
        return np.asarray(fdtrc(left, df, squares / left) > SIGNIFICANT)

    differences = (condition.values - reference.values)[:, n_shared:]
    weights = 1 / (reference.variances + condition.variances)[:, n_shared:]
    level, shape = _mean_and_squares(differences, weights)
    total = (weights * differences**2).sum(axis=1)
    responds, follows = (
        ~is_noise(_mean_and_squares(course.values, 1 / course.variances)[1], 1 - n_shared)
        for course in (reference, condition)
    )
    candidates = [
        _Candidate(shape, shape + PENALTY, level),
        _scaling(reference, condition),
        _delay(times, reference, condition, n_shared > 0),
        _delay(times, condition, reference, n_shared > 0),
    ]
    # From a shared start, an offset is itself a change of shape.
    changing = _with_start(reference, condition) if n_shared else shape
    allowed = [is_noise(shape, 1) | (shape <= OFFSET_LEAVES * total)]
    # Beside a new baseline that is further off than the response reaches, a scaling is a detail.
    moved = np.minimum(np.abs(condition.values - reference.values)[:, 0], np.abs(level))
    reach = np.maximum(*(np.ptp(course.values, axis=1) for course in (reference, condition)))
    needs = [responds & (moved <= reach), responds & follows, responds & follows]
    for one, possible in zip(candidates[1:], needs, strict=True):
        fits = is_noise(one.misfit, 1) | (one.misfit <= SHAPE_LEAVES * changing)
        allowed.append(possible & fits & (changing > OFFSET_LEAVES * total))
    scores = np.where(allowed, [one.score for one in candidates], np.inf)
    best = np.where(np.any(allowed, axis=0), scores.argmin(axis=0), -1)
    _, scales, later, earlier = (one.size for one in candidates)
    names = np.select(
        [best == 0, best == 1, best == 2, best == 3],
        [
            np.where(level > 0, "higher", "lower"),
            np.where(scales > 1, "stronger", "weaker"),
            "later",
            "earlier",
        ],
        "other",
    )
    delays = np.select([best == 2, best == 3], [later, -earlier], np.nan)
    return Patterns(names, np.where(best == 1, scales, np.nan), delays)


def _filled(times: Floats, courses: Courses, known: Mask) -> Courses:
    """A time that either condition lacks gets a value that weighs next to nothing."""
    values = np.nan_to_num(fill_linearly(np.where(known, courses.values, np.nan), times))
    return Courses(values, np.where(known, np.maximum(courses.variances, 1e-12), 1e12))


def _mean_and_squares(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    means = (weights * values).sum(axis=1) / weights.sum(axis=1)
    return means, (weights * (values - means[:, None]) ** 2).sum(axis=1)


def _with_start(reference: Courses, condition: Courses) -> Floats:
    weights = 1 / (reference.variances + condition.variances)
    return _mean_and_squares(condition.values - reference.values, weights)[1]


def _scaling(reference: Courses, condition: Courses) -> _Candidate:
    """Deming's regression of one course on the other. A new baseline costs a second parameter."""
    weights = 1 / (reference.variances + condition.variances)
    ours, theirs = (
        course.values - _mean_and_squares(course.values, weights)[0][:, None]
        for course in (reference, condition)
    )
    ratio = (weights * condition.variances).sum(axis=1) / (weights * reference.variances).sum(
        axis=1
    )
    excess = (weights * (theirs**2 - ratio[:, None] * ours**2)).sum(axis=1)
    product = np.maximum((weights * ours * theirs).sum(axis=1), 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = (excess + np.sqrt(excess**2 + 4 * ratio * product**2)) / (2 * product)
    scales = np.where(product > 0, slopes, 0.0)
    misfit = _mean_and_squares(
        condition.values - scales[:, None] * reference.values,
        1 / (condition.variances + scales[:, None] ** 2 * reference.variances),
    )[1]
    baseline = weights[:, 0] * (condition.values - reference.values)[:, 0] ** 2
    # A rhythm is scaled about its middle, and a response from its start.
    middle = _mean_and_squares(condition.values - reference.values, weights)[0] ** 2
    moved = np.minimum(baseline, middle * weights.sum(axis=1))
    return _Candidate(misfit, misfit + PENALTY + np.minimum(moved, PENALTY), scales)


def _delay(times: Floats, leader: Courses, follower: Courses, at_rest: bool) -> _Candidate:
    """The best of a grid of delays. A slightly different baseline costs a second parameter.

    The follower's first times repeat what the leader did before it was sampled. Unless it was
    `at_rest`, it may have moved then as much as it does later, at the cost of a parameter.
    """
    best = _Candidate(*np.full((3, len(leader.values)), np.inf))
    if len(times) < 3:
        return best
    curve = monotone_cubic(times, leader.values)
    change = np.diff(leader.values, axis=1) ** 2 + 1e-12
    leeway = BASELINE_LEEWAY * np.ptp(leader.values, axis=1)
    for earlier in _delayed_times(times):
        seen = (earlier >= times[0] - 1e-9 * np.ptp(times)) | at_rest
        source = earlier.clip(times[0])
        shares = np.array([np.interp(source, times, unit) for unit in np.eye(len(times))])
        weights = 1 / (follower.variances + leader.variances @ shares**2)
        delayed = curve(source)
        errors = follower.values - delayed
        reach = np.abs(delayed - leader.values).max(axis=1, keepdims=True)
        offset = _mean_and_squares(errors[:, seen], weights[:, seen])[0].clip(-leeway, leeway)
        misfits = []
        for residuals in (errors, errors - offset[:, None]):
            squares = weights * residuals**2
            beyond = np.maximum(np.abs(residuals[:, ~seen]) - reach, 0)
            squares[:, ~seen] = np.minimum(
                squares[:, ~seen], PENALTY + weights[:, ~seen] * beyond**2
            )
            misfits.append(squares.sum(axis=1))
        score = PENALTY + np.minimum(misfits[0], misfits[1] + PENALTY)
        delays = change @ (times - earlier)[1:] / change.sum(axis=1)
        # A response that is put off beyond the last sample is not seen to be the same.
        score[np.ptp(delayed, axis=1) < np.ptp(leader.values, axis=1) / 2] = np.inf
        found = (np.minimum(*misfits), score, delays.round(9))
        best = _Candidate(*np.where(score < best.score, found, best))
    return best


def _delayed_times(times: Floats) -> list[Floats]:
    """For each delay, the leader's time that each of the follower's times repeats.

    Uneven sampling follows a response that slows down, so there a delay may also be so many
    sampling steps. Its size is then read where the course changes.
    """
    steps = np.diff(times)
    usual = float(np.median(steps))
    delays = np.union1d(usual * np.array(STEPS), steps.min() * np.array([0.5, 1, 2]))
    delays = delays[delays <= max(LONGEST_DELAY * float(np.ptp(times)), usual) * (1 + 1e-9)]
    warps = [times - delay for delay in delays]
    if np.ptp(steps) > 0.1 * usual:
        extended = np.concatenate([times[0] - steps[0] * np.array([2, 1]), times])
        warps += [extended[2 - lag : -lag] for lag in (1, 2) if lag <= len(times) * LONGEST_DELAY]
    return warps
