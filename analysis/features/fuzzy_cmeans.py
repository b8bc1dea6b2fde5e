"""Fuzzy c-means (Bezdek, 1981): clusters to which every point belongs by degrees."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

_NEAREST = 1e-12  # the least squared distance, so that a point on a centre divides by no zero


@dataclass(frozen=True)
class FuzzyClusters:
    centres: np.ndarray  # clusters × features
    memberships: np.ndarray  # points × clusters; each row sums to 1
    rounds: int


def fuzzy_cmeans(
    points: np.ndarray,
    clusters: int,
    exponent: float = 2.0,
    max_rounds: int = 100,
    tolerance: float = 1e-5,
    seed: int = 0,
) -> FuzzyClusters:
    """Cluster points × features, starting from randomly chosen points.

    It stops once a round lowers the objective, the sum of membership**exponent × squared distance, by less than
    `tolerance`. That is in the points' squared units, so standardise them first.
    """
    if not 1 <= clusters <= len(points) or exponent <= 1 or max_rounds < 1:
        raise ValueError("Fuzzy c-means needs at least as many points as clusters, an exponent over 1, and a round.")
    mean = points.mean(axis=0)
    points = points - mean
    centres = points[np.random.default_rng(seed).choice(len(points), clusters, replace=False)]
    previous, rounds = np.inf, 0
    while True:
        distances = _squared_distances(points, centres)
        memberships = (distances.min(axis=1, keepdims=True) / distances) ** (1 / (exponent - 1))
        memberships /= memberships.sum(axis=1, keepdims=True)
        weights = memberships**exponent
        objective = np.vdot(weights, distances)
        if rounds == max_rounds or previous - objective < tolerance:
            return FuzzyClusters(centres + mean, memberships, rounds)
        centres = weights.T @ points / weights.sum(axis=0)[:, None]
        previous, rounds = objective, rounds + 1


def _squared_distances(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    squares = (points**2).sum(axis=1)[:, None] + (centres**2).sum(axis=1) - 2 * points @ centres.T
    return np.maximum(squares, _NEAREST)
