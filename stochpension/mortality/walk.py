"""A multivariate random walk whose drift is itself uncertain."""

from dataclasses import dataclass

import numpy as np

from stochpension.arrays import Floats


@dataclass(frozen=True)
class RandomWalk:
    drift: Floats  # (indices,), a year
    covariance: Floats  # (indices, indices), of the yearly innovations
    steps: int  # how many yearly changes the estimates rest on

    @classmethod
    def fit(cls, indices: Floats) -> "RandomWalk":
        """`indices` is (indices, years)."""
        changes = np.diff(indices, axis=1)
        return cls(changes.mean(axis=1), np.atleast_2d(np.cov(changes)), changes.shape[1])

    def simulate(self, normals: Floats, drift_uncertainty: bool) -> Floats:
        """Change since the last fitted year, (years, indices, scenarios).

        `normals` is (1 + years, indices, scenarios); its first row draws each scenario's drift.
        """
        values, vectors = np.linalg.eigh(self.covariance)
        # The symmetric root is unique, and exists where the indices move as one.
        shocks = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T @ normals
        drift = self.drift[:, None] + (shocks[0] / np.sqrt(self.steps) if drift_uncertainty else 0.0)
        changes: Floats = drift + shocks[1:]
        for year in range(1, len(changes)):  # several times faster than cumsum along the first axis
            changes[year] += changes[year - 1]
        return changes
