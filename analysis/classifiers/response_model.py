"""The default model as a probability of the trials, for ranking stimuli and for betting on single trials."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import special

from analysis.classifiers.evoked_space import EvokedSpace

_P300_S = (0.3, 0.6)
_P300_CHANNELS = ("Pz", "CPz", "POz", "P3", "P4", "Cz")  # the first that the montage has is used
_BEST_SITES = ("Fz", "Cz", "Pz", "P3", "P4")
_P300_SIZE = 0.8  # as d′, which is a single-trial AUC of 0.71
_P300_BELIEF = 0.9
_SPREAD_AROUND_P300 = 0.5
_SIZES = (0.0, 0.25, 0.5, 1.0)  # people differ this much; expecting only large responses would make it too sure
_CLIP = 3.0


def p300_sites(channels: Sequence[str]) -> list[str]:
    """The few electrodes that see a P300 best, if the montage has them: every further one takes trials to learn."""
    best = [name for name in channels if name in _BEST_SITES]
    return best if len(best) >= 3 else list(channels)


class ResponseModel:
    """Learns from trials × channels × times, without labels.

    The difference between the conditions has a mixture of Gaussian priors: any smooth wave of either sign and,
    where the montage has a parietal electrode, a wave that is positive there from 300 to 600 ms.
    """

    def __init__(self, trials: np.ndarray, times: np.ndarray, channels: Sequence[str]) -> None:
        self._space = EvokedSpace(trials, times)
        prior = self._space.prior
        families = [(np.zeros_like(prior), prior, 1 - _P300_BELIEF)]
        site = next((name for name in _P300_CHANNELS if name in channels), None)
        window = (times >= _P300_S[0]) & (times <= _P300_S[1])
        if site and window.any():
            amplitude = trials[:, list(channels).index(site)][:, window].mean(axis=1)
            direction = prior * ((amplitude - amplitude.mean()) @ self.coordinates(trials))
            p300 = _P300_SIZE * direction / (np.linalg.norm(direction) or 1)
            families.append((p300, _SPREAD_AROUND_P300 * prior, _P300_BELIEF))
        parts = [(size * mean, size**2 * variance, weight) for mean, variance, weight in families for size in _SIZES]
        self._means, self._variances, weights = map(np.array, zip(*parts, strict=True))
        self._log_weights = np.log(weights / weights.sum())

    def coordinates(self, trials: np.ndarray) -> np.ndarray:
        """Each trial on axes along which the noise is white, with outliers clipped."""
        points = self._space.transform(trials)
        points -= points.mean(axis=0)
        return np.clip(points / np.maximum(points.std(axis=0), 1e-9), -_CLIP, _CLIP)

    def log_bayes_factors(self, coordinates: np.ndarray, labels: np.ndarray) -> np.ndarray:
        """For each row of boolean labels, how much likelier the trials are if the marked ones differ from the rest."""
        centred = labels - labels.mean(axis=-1, keepdims=True)
        covariation, information = (centred @ coordinates)[..., None, :], (centred**2).sum(axis=-1)[..., None, None]
        surprise, damping = covariation - information * self._means, 1 + information * self._variances
        by_axis = self._means * (covariation + surprise) + surprise**2 * self._variances / damping - np.log(damping)
        return special.logsumexp(by_axis.sum(axis=-1) / 2 + self._log_weights, axis=-1)

    def log_odds(self, coordinates: np.ndarray, labels: np.ndarray) -> float:
        """How much better the last trial fits as a marked one than as another, given the labels of those before it."""
        either = np.column_stack([np.tile(labels, (2, 1)), [True, False]])
        marked, other = self.log_bayes_factors(coordinates, either)
        return float(marked - other)
