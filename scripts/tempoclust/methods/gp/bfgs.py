"""BFGS within bounds, on many small problems at once. Each goes its own way and stops alone."""

from collections.abc import Callable

import numpy as np

from tempoclust.arrays import Floats, Integers, Mask

MAX_ROUNDS = 300
LONGEST_STEP = 1.5
FLAT = 2e-3  # A gradient under this has converged.


def maximise_each(
    evaluate: Callable[[Floats, Integers], tuple[Floats, Floats]],
    starts: Floats,
    lowest: Floats,
    highest: Floats,
) -> tuple[Floats, Floats, Mask]:
    """Return each problem's best point and value, and whether it converged.

    `evaluate` gives the values and gradients at points of the named problems. A round is one
    evaluation: a step that does not gain enough is shortened for the next.
    """
    points = starts.clip(lowest, highest)
    active, size = np.arange(len(points)), points.shape[1]
    values, gradients = evaluate(points, active)
    best_points, best_values = points.copy(), values.copy()
    inverses = np.tile(0.3 * np.eye(size), (len(points), 1, 1))
    lengths = np.ones(len(points))
    for _ in range(MAX_ROUNDS):
        free = ~(((points <= lowest) & (gradients < 0)) | ((points >= highest) & (gradients > 0)))
        going = (np.abs(gradients * free).max(axis=1) > FLAT) & (lengths > 1e-6)
        if not going.all():
            state = (active, points, values, gradients, inverses, lengths, free)
            active, points, values, gradients, inverses, lengths, free = (
                part[going] for part in state
            )
        if not len(active):
            break
        directions = np.einsum("pij,pj->pi", inverses, gradients * free) * free
        excess = np.maximum(np.abs(directions).max(axis=1) / LONGEST_STEP, 1)
        directions *= (lengths / excess)[:, None]
        trials = (points + directions).clip(lowest, highest)
        new_values, new_gradients = evaluate(trials, active)

        steps, changes = trials - points, (gradients - new_gradients) * free
        gained = new_values > values + 1e-4 * np.einsum("pi,pi->p", steps, gradients).clip(0)
        curvature = np.einsum("pi,pi->p", steps, changes)
        curved = gained & (curvature > 1e-12)
        shares = np.divide(1, curvature, out=np.zeros(len(active)), where=curved)[:, None]
        steps = np.where(curved[:, None], steps, 0.0)
        changes = np.where(curved[:, None], changes, 0.0)
        bent = np.einsum("pij,pj->pi", inverses, changes) * shares
        half = 0.5 * shares * (1 + np.einsum("pi,pi->p", changes, bent))[:, None] * steps - bent
        update = half[:, :, None] * steps[:, None, :]
        inverses += update + update.mT
        inverses[gained & ~curved] *= 3  # On a slope that steepens, stride out.

        lengths = np.where(gained, 1.0, lengths / 4)
        points[gained] = trials[gained]
        values[gained] = new_values[gained]
        gradients[gained] = new_gradients[gained]
        best_points[active], best_values[active] = points, values
    return best_points, best_values, ~np.isin(np.arange(len(starts)), active)
