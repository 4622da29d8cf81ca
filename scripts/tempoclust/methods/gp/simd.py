"""Algebra on many small matrices at once. A matrix is its entries, row by row, as rows of lanes."""

from tempoclust.numerics.jit import compiled
from tempoclust.numerics.lanes import LaneRows, Lanes


@compiled
def invert(matrix: LaneRows, size: int, pivots: LaneRows) -> None:
    """Invert in place, by sweeps on the lower triangle. The pivots' product is the determinant."""
    for pivot in range(size):
        pivots[pivot] = matrix[pivot * (size + 1)]
        scale = 1.0 / pivots[pivot]
        matrix[pivot * (size + 1)] = 0.0 - scale
        for row in range(size - 1, -1, -1):  # Downwards, so that the pivot's column is still old.
            if row == pivot:
                continue
            edge = max(row, pivot) * size + min(row, pivot)
            factor = matrix[edge] * scale
            for column in range(min(row + 1, pivot)):
                matrix[row * size + column] -= factor * matrix[pivot * size + column]
            for column in range(pivot + 1, row + 1):
                matrix[row * size + column] -= factor * matrix[column * size + pivot]
            matrix[edge] = factor
    for row in range(size):
        for column in range(row + 1):
            entry = 0.0 - matrix[row * size + column]
            matrix[row * size + column] = matrix[column * size + row] = entry


@compiled
def dot(one: LaneRows, other: LaneRows, size: int) -> Lanes:
    """Return the dot product of two vectors."""
    total = one[0] * other[0]
    for entry in range(1, size):
        total += one[entry] * other[entry]
    return total


@compiled
def transform(out: LaneRows, matrix: LaneRows, vector: LaneRows, size: int) -> None:
    """Set out to matrix @ vector."""
    for row in range(size):
        out[row] = dot(matrix + row * size, vector, size)


@compiled
def multiply(out: LaneRows, left: LaneRows, right: LaneRows, size: int) -> None:
    """Set out to left @ right, where `right` is symmetric."""
    for row in range(size):
        transform(out + row * size, right, left + row * size, size)
