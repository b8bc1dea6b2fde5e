"""The two classic tests of concealed information, on trials × times of one channel.

Each returns a value for every resample, positive where the resample favours recognition. All averages hold the
same number of trials: a noisier average has a larger peak, so unequal counts would accuse the innocent.
"""

import numpy as np

_PEAK_S = (0.3, 0.8)
_SEGMENT_S = 0.1


def resampling_weights(sizes: list[int], resamples: int, seed: int) -> list[np.ndarray]:
    """For groups of trials of these sizes, the matrices (resamples × trials) that make their resampled averages.

    Every resample first cuts each group down to the smallest one's size, at random, and then draws from that with
    replacement. Drawing straight from a larger group would leave its averages the smoother ones.
    """
    random, count = np.random.default_rng(seed), min(sizes)
    draws = (random.multinomial(count, np.full(count, 1 / count), resamples) / count for _ in sizes)
    return [
        random.permuted(np.pad(weights, [(0, 0), (0, size - count)]), axis=1)
        for weights, size in zip(draws, sizes, strict=True)
    ]


def peak_to_peak(averages: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The highest 100 ms mean within 300–800 ms, less the lowest 100 ms mean from there to the end."""
    length = max(1, round(_SEGMENT_S / (times[1] - times[0])))
    sums = np.cumsum(np.pad(averages, [(0, 0), (1, 0)]), axis=1)
    means = (sums[:, length:] - sums[:, :-length]) / length
    starts, ends = times[: means.shape[1]], times[length - 1 :]
    candidates = np.where((starts >= _PEAK_S[0]) & (ends <= _PEAK_S[1]), means, -np.inf)
    later = np.arange(means.shape[1]) >= candidates.argmax(axis=1)[:, None]
    return candidates.max(axis=1) - np.where(later, means, np.inf).min(axis=1)


def amplitude_difference(probe: np.ndarray, irrelevant: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Of resampled averages: the probe's P300 less the irrelevants'."""
    return peak_to_peak(probe, times) - peak_to_peak(irrelevant, times)


def amplitude_position(probe: np.ndarray, irrelevant: np.ndarray, target: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Of resampled averages: (probe − irrelevant) − (target − probe), positive if the probe is nearer the target."""
    return amplitude_difference(probe, irrelevant, times) - amplitude_difference(target, probe, times)


def correlation_difference(probe: np.ndarray, irrelevant: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Of resampled averages: the probe's correlation with the target, less that with the irrelevants."""
    return ((_unit(target) - _unit(irrelevant)) * _unit(probe)).sum(axis=1)


def _unit(waves: np.ndarray) -> np.ndarray:
    centred = waves - waves.mean(axis=1, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-12)
