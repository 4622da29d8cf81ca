"""How a condition's course relates to the reference's, in a word.

Each word is a model of the two courses, both of which are noisy, and is scored by its χ² plus a
penalty for each parameter. Noise lets many models fit, so a word must also be plain to see in the
courses as they are drawn. The best of those that are is the pattern.
"""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats, Mask, Texts
from tempoclust.numerics.interpolation import fill_linearly, monotone_cubic

PATTERNS = {
    "induced": "Rises, while the reference does not, or much less",
    "repressed": "Falls, while the reference does not, or much less",
    "higher": "Above the reference, by about one amount at all times compared",
    "lower": "Below the reference, by about one amount at all times compared",
    "stronger": "The reference's response, scaled up",
    "weaker": "The reference's response, scaled down or lost",
    "earlier": "The reference's response, sooner",
    "later": "The reference's response, delayed",
    "opposite": "Moves the other way than the reference",
    "other": "None of these fits",
}
PENALTY = 4.0  # A parameter must gain about what is significant at 5%.
SIGNIFICANT = 0.01
# Precise data refute any simple model, so a scaling or a delay also counts if it leaves this share
# of the difference in shape; or half, where a shared start pins both courses down.
SHAPE_LEAVES, HALF = 0.25, 0.5
# The other limits are on the courses as they are drawn.
OFFSET_LEAVES = 0.25  # Of the squared difference.
MOST_DRIFT = 0.6  # Of an induced gene's rise: how far the reference may go the same way.
MAINLY = 1.5  # A range, or a swing of the difference, is plainly larger by this factor.
LEAST_LAG = 0.2  # Sampling steps.
LEAST_SCALE, MOST_SCALE = 1.2, 4.0  # Beyond the second, the lesser course is as good as flat.
ALIKE, OPPOSED = 0.6, 0.4  # Correlations of two courses: of one shape, and moving apart.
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
    shape_differs: Mask | bool = False,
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

    ours, theirs = reference.values, condition.values
    differences = (theirs - ours)[:, n_shared:]
    weights = 1 / (reference.variances + condition.variances)
    level, shape = _mean_and_squares(differences, weights[:, n_shared:])
    # From a shared start, an offset is itself a change of shape.
    changing = _mean_and_squares(theirs - ours, weights)[1] if n_shared else shape
    drift, response = (
        _mean_and_squares(course.values, 1 / course.variances)[1]
        for course in (reference, condition)
    )
    responds, follows = (~is_noise(squares, 1 - n_shared) for squares in (drift, response))
    ratio = np.ptp(theirs, axis=1) / np.maximum(np.ptp(ours, axis=1), 1e-12)
    likeness = _cosines(*(one - one.mean(axis=1, keepdims=True) for one in (ours, theirs)))
    # Beside a new baseline that is further off than the response reaches, its shape is a detail.
    moved = np.minimum(np.abs(theirs - ours)[:, 0], np.abs(level))
    is_near = moved <= np.maximum(np.ptp(ours, axis=1), np.ptp(theirs, axis=1))

    leaves = HALF if n_shared else SHAPE_LEAVES

    def fits(one: _Candidate) -> Mask:
        is_enough = is_noise(one.misfit, 1) | (one.misfit <= leaves * changing)
        return is_near & is_enough & (changing - one.misfit >= PENALTY)  # Else an offset would do.

    offset = _Candidate(shape, shape + PENALTY, level)
    alone = _Candidate(drift, drift + PENALTY * (not n_shared), _largest(theirs - theirs[:, :1]))
    scaling = _scaling(reference, condition)
    mirror = _Candidate(*np.full((3, len(ours)), 1e300))  # It claims no shape, so any model wins.
    later = _delay(times, reference, condition, n_shared > 0)
    earlier = _delay(times, condition, reference, n_shared > 0)
    is_offset = ~np.asarray(shape_differs) & is_noise(shape, 1) & _is_steady(differences)
    is_alone = follows & (ratio >= MAINLY) & _leads_one_way(ours, theirs)
    is_offset &= ~is_alone | (not n_shared)  # A step from a shared start is a response.
    is_scaled = responds & fits(scaling) & (np.maximum(ratio, scaling.size) <= MOST_SCALE)
    is_lost = (ratio <= 1 / MOST_SCALE) | (~follows & (ratio <= HALF))
    is_stronger = (np.minimum(ratio, scaling.size) >= LEAST_SCALE) & (likeness >= ALIKE)
    is_weaker = np.maximum(ratio, scaling.size) <= 1 / LEAST_SCALE
    reach = _reach(ours, theirs)
    is_stronger, is_weaker = is_stronger & (reach > 1), is_weaker & (reach < 1)
    is_mirrored = responds & follows & is_near & (likeness < 0) & _part_ways(ours, theirs)
    is_shifted = responds & follows & (ratio > 1 / MAINLY) & (ratio < MAINLY)
    lag = _lag(ours, theirs)
    words = {
        "induced": (alone, is_alone & (alone.size > 0)),
        "repressed": (alone, is_alone & (alone.size < 0)),
        "higher": (offset, is_offset & (level > 0)),
        "lower": (offset, is_offset & (level < 0)),
        "stronger": (scaling, is_scaled & is_stronger),
        "weaker": (scaling, is_scaled & is_weaker & ((likeness >= ALIKE) | is_lost)),
        "earlier": (earlier, is_shifted & fits(earlier) & (lag <= -LEAST_LAG)),
        "later": (later, is_shifted & fits(later) & (lag >= LEAST_LAG)),
        "opposite": (mirror, is_mirrored & (ratio > 1 / MOST_SCALE) & (ratio < MOST_SCALE)),
    }
    scores = np.array([np.where(allowed, one.score, np.inf) for one, allowed in words.values()])
    names = np.where(np.isfinite(scores.min(axis=0)), np.array([*words])[scores.argmin(0)], "other")
    scales = np.where(np.isin(names, ["stronger", "weaker"]), scaling.size, np.nan)
    delays = np.select([names == "later", names == "earlier"], [later.size, -earlier.size], np.nan)
    return Patterns(names, scales, delays)


def _largest(values: Floats) -> Floats:
    return values[np.arange(len(values)), np.abs(values).argmax(axis=1)]


def _cosines(ours: Floats, theirs: Floats) -> Floats:
    lengths = np.linalg.norm(ours, axis=1) * np.linalg.norm(theirs, axis=1)
    return (ours * theirs).sum(axis=1) / np.maximum(lengths, 1e-12)


def _is_steady(differences: Floats) -> Mask:
    """Whether they have one sign, and a constant leaves at most `OFFSET_LEAVES` of them."""
    is_apart = differences.min(axis=1) * differences.max(axis=1) > 0
    return is_apart & (differences.var(axis=1) <= OFFSET_LEAVES * (differences**2).mean(axis=1))


def _leads_one_way(ours: Floats, theirs: Floats) -> Mask:
    """Whether the condition rises as the reference does not, and so gets above it; or falls."""
    way = np.sign(_largest(theirs - theirs[:, :1]))[:, None]
    ours, theirs = ours * way, theirs * way
    drift, rise = (one.max(axis=1) - one[:, 0] for one in (ours, theirs))
    excess = theirs - ours
    return (
        (drift <= MOST_DRIFT * rise)
        & (excess.max(axis=1) > -MAINLY * excess.min(axis=1))
        & (np.abs(excess[:, 0]) < rise)
    )


def _part_ways(ours: Floats, theirs: Floats) -> Mask:
    """Whether the two leave their starts in opposite ways: at their furthest, and on the whole."""
    ours, theirs = (one - one[:, :1] for one in (ours, theirs))
    return (_largest(ours) * _largest(theirs) < 0) & (_cosines(ours, theirs) <= -OPPOSED)


def _reach(ours: Floats, theirs: Floats) -> Floats:
    """How far `theirs` gets from its start, in units of the furthest change of `ours`."""
    ours, theirs = (one - one[:, :1] for one in (ours, theirs))
    goal = _largest(ours)[:, None]
    return (theirs / np.where(goal, goal, np.inf)).max(axis=1)


def _lag(ours: Floats, theirs: Floats) -> Floats:
    """How many sampling steps later `theirs` first gets half as far as `ours` goes, or NaN."""
    ours, theirs = (one - one[:, :1] for one in (ours, theirs))
    goal, rows, reached = _largest(ours)[:, None], np.arange(len(ours)), []
    for course in (ours, theirs):
        with np.errstate(divide="ignore", invalid="ignore"):
            progress = course / goal
            after = (progress >= HALF).argmax(axis=1)
            low, high = progress[rows, after - 1], progress[rows, after]
            reached.append(np.where(after > 0, after + (HALF - low) / (high - low), np.nan))
    return reached[1] - reached[0]


def _filled(times: Floats, courses: Courses, known: Mask) -> Courses:
    """A time that either condition lacks gets a value that weighs next to nothing."""
    values = np.nan_to_num(fill_linearly(np.where(known, courses.values, np.nan), times))
    return Courses(values, np.where(known, np.maximum(courses.variances, 1e-12), 1e12))


def _mean_and_squares(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    means = (weights * values).sum(axis=1) / weights.sum(axis=1)
    return means, (weights * (values - means[:, None]) ** 2).sum(axis=1)


def _scaling(reference: Courses, condition: Courses) -> _Candidate:
    """Deming's regression of one course on the other. A new baseline costs a second parameter."""
    weights = 1 / (reference.variances + condition.variances)
    ours, theirs = (
        course.values - _mean_and_squares(course.values, weights)[0][:, None]
        for course in (reference, condition)
    )
    ratio = (weights * condition.variances).sum(axis=1)
    ratio /= (weights * reference.variances).sum(axis=1)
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
    unshifted = (follower.values - leader.values).var(axis=1)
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
            if_moving = PENALTY + weights[:, ~seen] * beyond**2
            squares[:, ~seen] = np.minimum(squares[:, ~seen], if_moving)
            misfits.append(squares.sum(axis=1))
        score = PENALTY + np.minimum(misfits[0], misfits[1] + PENALTY)
        delays = change @ (times - earlier)[1:] / change.sum(axis=1)
        # A response that is put off beyond the last sample is not seen to be the same.
        is_plain = MAINLY * np.ptp(delayed, axis=1) >= np.ptp(leader.values, axis=1)
        is_plain &= errors.var(axis=1) <= HALF * unshifted
        score[~is_plain] = np.inf
        candidate = (np.minimum(*misfits), score, delays.round(9))
        best = _Candidate(*np.where(score < best.score, candidate, best))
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
