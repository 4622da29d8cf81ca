"""Pairwise time warping by dynamic programming (Tang and Müller 2009, equations 2.5 and 2.6).

A warp g takes the reference's grid point s to g(s) on the other curve. It is made of the
steps in STEPS, so it rises strictly, and it starts and ends on the diagonal. Many curves are
warped against one reference at once, as SIMD lanes in float32.
"""

import numpy as np
from numpy.typing import NDArray

from tempoclust.arrays import Floats
from tempoclust.numerics.jit import compiled
from tempoclust.numerics.lanes import LaneRows, if_less, rows_of, width, zero_rows

GRID = 31
LANES = width(np.float32)
SIXTHS = 6  # Positions are whole sixths of a grid step, so a warp fits in bytes.
STEPS = np.array([(1, 1), (1, 2), (2, 1), (2, 3), (3, 2), (1, 3), (3, 1)])
# Between two grid points, a step can pass only these sixths. Row 4t + i is t + PHASES[i] / 6.
PHASES = np.array([0, 2, 3, 4])

_PAD = 3  # Rows and columns before the start, which no path may use.
_ROW = GRID + _PAD
_LOCAL_ROW = 4 * _ROW
_FAR = 1e30
_ALONG, _SLOPES = STEPS[:, 0].copy(), SIXTHS * STEPS[:, 1] // STEPS[:, 0]

Bytes = NDArray[np.uint8]


def as_lanes(curves: Floats) -> Floats:
    """Return curves by channels by grid as blocks by channels by positions by lanes."""
    positions = (np.arange(GRID)[:, None] + PHASES / SIXTHS).ravel()
    shares = np.array([np.interp(positions, np.arange(GRID), unit) for unit in np.eye(GRID)])
    fine = np.pad(curves @ shares, ((0, -len(curves) % LANES), (0, 0), (0, 0)))
    blocks = fine.reshape(-1, LANES, *fine.shape[1:]).transpose(0, 2, 3, 1)
    lanes = zero_rows(*blocks.shape[:3], dtype=np.float32)
    lanes[:] = blocks
    return lanes


def warp_all(
    references: Floats, lanes: Floats, penalty: float, warps: Bytes, distances: Floats
) -> None:
    """Fill `warps` (references, curves, grid), in sixths, and `distances` (references, curves).

    The clock runs from 0 to 1, and an integral is the mean over the reference's grid.
    """
    scale = penalty / (SIXTHS * (GRID - 1)) ** 2
    lags = (SIXTHS * np.arange(GRID)[:, None] + PHASES).ravel() - SIXTHS * np.arange(GRID)[:, None]
    totals, choices = zero_rows(2, _ROW * _ROW, dtype=np.float32)
    totals[:] = _FAR
    local = zero_rows(3 * _LOCAL_ROW, dtype=np.float32)  # The last three rows, in turn.
    lag_costs = (scale * lags**2).astype(np.float32)
    _warp_all(references, lanes, scale, lag_costs, totals, choices, local, warps, distances)


@compiled
def _warp_all(
    references: Floats,
    lanes: Floats,
    scale: float,
    lag_costs: Floats,
    totals: Floats,
    choices: Floats,
    local: Floats,
    warps: Bytes,
    distances: Floats,
) -> None:
    positions, slopes, left, deviations = np.zeros((4, LANES), dtype=np.intp)
    for block in range(len(lanes)):
        first, count = block * LANES, min(LANES, warps.shape[1] - block * LANES)
        for reference in range(len(references)):
            _fill_totals(
                references[reference],
                rows_of(lanes[block]),
                lag_costs,
                rows_of(totals),
                rows_of(choices),
                rows_of(local),
            )
            for lane in range(count):
                positions[lane], left[lane], deviations[lane] = SIXTHS * (GRID - 1), 0, 0
            # Back along all paths in step, which leaves no branch to mispredict.
            for s in range(GRID - 1, 0, -1):
                for lane in range(count):
                    position, is_new = positions[lane], left[lane] == 0
                    cell = np.uintp((s + _PAD) * _ROW + _PAD) + np.uintp(position) // np.uintp(
                        SIXTHS
                    )
                    choice = np.uint8(choices[cell, lane])
                    slopes[lane] += is_new * (_SLOPES[choice] - slopes[lane])
                    left[lane] += is_new * _ALONG[choice] - 1
                    warps[reference, first + lane, s] = position
                    deviations[lane] += (position - SIXTHS * s) * (position - SIXTHS * s)
                    positions[lane] = position - slopes[lane]
            for lane in range(count):
                warps[reference, first + lane, 0] = 0
                total = totals[-1, lane] - scale * deviations[lane]
                distances[reference, first + lane] = np.sqrt(max(total, 0.0) / GRID)


@compiled
def _fill_totals(
    reference: Floats,
    curves: LaneRows,
    lag_costs: Floats,
    totals: LaneRows,
    choices: LaneRows,
    local: LaneRows,
) -> None:
    """The least cost of reaching each cell that lies on some path."""
    last = GRID - 1
    for s in range(GRID):
        first = max((s + 2) // 3, last - 3 * (last - s))
        final = min(3 * s, last - (last - s + 2) // 3)
        here = local + (s % 3 * _LOCAL_ROW + 4 * _PAD)
        low, high = max(4 * first - 3, 0), min(4 * final + 3, 4 * last) + 1
        value, lags = reference[0, s], lag_costs[s]
        for position in range(low, high):
            gap = curves[position] - value
            here[position] = gap * gap + lags[np.uintp(position)]
        for channel in range(1, len(reference)):
            value, curve = reference[channel, s], curves + channel * 4 * GRID
            for position in range(low, high):
                gap = curve[position] - value
                here[position] += gap * gap
        if s == 0:
            totals[_PAD * _ROW + _PAD] = here[0]
            continue
        for t in range(first, final + 1):
            # Each view starts three rows and three columns back.
            before = totals + (s * _ROW + t)
            one = local + ((s + 2) % 3 * _LOCAL_ROW + 4 * t)
            two = local + ((s + 1) % 3 * _LOCAL_ROW + 4 * t)
            best, cost = before[2 * _ROW + 2], before[2 * _ROW + 1]
            choice, best = if_less(cost, best, 1, 0), if_less(cost, best, cost, best)
            cost = before[_ROW + 2] + one[10]  # t - 1/2
            choice, best = if_less(cost, best, 2, choice), if_less(cost, best, cost, best)
            cost = before[_ROW] + one[6]  # t - 3/2
            choice, best = if_less(cost, best, 3, choice), if_less(cost, best, cost, best)
            cost = before[1] + one[9] + two[7]
            choice, best = if_less(cost, best, 4, choice), if_less(cost, best, cost, best)
            cost = before[2 * _ROW]
            choice, best = if_less(cost, best, 5, choice), if_less(cost, best, cost, best)
            cost = before[2] + one[11] + two[9]
            choice, best = if_less(cost, best, 6, choice), if_less(cost, best, cost, best)
            before[3 * _ROW + 3] = best + here[4 * t]
            choices[(s + _PAD) * _ROW + t + _PAD] = choice
