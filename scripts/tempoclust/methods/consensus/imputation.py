"""Impute a gene's missing values from genes like it, by a normal distribution of profiles."""

from typing import NamedTuple

import numpy as np

from tempoclust.arrays import Floats

RIDGE = 0.05  # Of the mean variance of shapes.
STEPS = 5  # Of imputing and estimating in turn.
CELLS_AT_ONCE = 2**22


class Imputer(NamedTuple):
    """A normal distribution of whole profiles."""

    mean: Floats
    precision: Floats

    def impute(self, profiles: Floats) -> Floats:
        """Return the profiles with each missing value replaced by its conditional expectation."""
        missing = np.isnan(profiles)
        if not missing.any():
            return profiles
        residuals = np.where(missing, 0.0, profiles - self.mean)
        pulls, n_missing = residuals @ self.precision, missing.sum(axis=1)
        for count in np.unique(n_missing[n_missing > 0]):
            alike = np.flatnonzero(n_missing == count)
            for rows in np.array_split(alike, 1 + len(alike) * count**2 // CELLS_AT_ONCE):
                columns = np.nonzero(missing[rows])[1].reshape(len(rows), count)
                blocks = self.precision[columns[:, :, None], columns[:, None, :]]
                cells = rows[:, None], columns
                residuals[cells] = -np.linalg.solve(blocks, pulls[cells][..., None])[..., 0]
        return np.where(missing, self.mean + residuals, profiles)


def fit_imputer(profiles: Floats, first_guess: Floats) -> Imputer:
    """Return the distribution of the profiles, by imputing and estimating in turn."""
    complete = first_guess
    for _ in range(STEPS if np.isnan(profiles).any() else 1):
        mean = complete.mean(axis=0)
        spread = complete - mean
        variance = max(spread.var(axis=1).mean(), 1e-6 * spread.var()) or 1.0
        ridge = RIDGE * variance * np.eye(len(mean))
        imputer = Imputer(mean, np.linalg.inv(spread.T @ spread / len(spread) + ridge))
        complete = imputer.impute(profiles)
    return imputer
