"""Delay embedding of one signal, with its delay and dimension chosen from the signal itself."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from analysis.features.compiled import compiled

MOST_DIMENSIONS = 8
_LONGEST_DELAY = 0.1  # of the signal's length
_BINS = 10
_FEW_FALSE = 0.05
_JUMP_RATIO, _FAR_SD = 15.0, 2.0  # Kennel's two criteria


@dataclass(frozen=True)
class Embedding:
    states: np.ndarray  # states × dimension, in standard deviations of the signal
    delay: int  # in samples

    @property
    def dimension(self) -> int:
        return self.states.shape[1]


def embed(signal: np.ndarray, delay: int | None = None, dimension: int | None = None) -> Embedding:
    signal = (signal - signal.mean()) / (signal.std() or 1)
    delay = delay or choose_delay(signal)
    span = ((dimension or choose_dimension(signal, delay)) - 1) * delay + 1
    return Embedding(np.lib.stride_tricks.sliding_window_view(signal, span)[:, ::delay].copy(), delay)


def mutual_information(signal: np.ndarray, longest: int) -> np.ndarray:
    """In bits, between the signal and itself 0 to `longest` samples later, from a histogram of equal bins."""
    bins = np.minimum((signal - signal.min()) / (np.ptp(signal) or 1) * _BINS, _BINS - 1).astype(int)
    pairs = [bins[: len(bins) - lag] * _BINS + bins[lag:] for lag in range(longest + 1)]
    joint = np.array([np.bincount(pair, minlength=_BINS**2) / len(pair) for pair in pairs]).reshape(-1, _BINS, _BINS)
    independent = joint.sum(axis=1, keepdims=True) * joint.sum(axis=2, keepdims=True)
    return (joint * np.log2(np.divide(joint, independent, out=np.ones_like(joint), where=joint > 0))).sum(axis=(1, 2))


def choose_delay(signal: np.ndarray) -> int:
    """The first local minimum of the mutual information (Fraser and Swinney, 1986), or else the longest delay."""
    longest = max(1, int(_LONGEST_DELAY * len(signal)))
    rising = np.diff(mutual_information(signal, longest))[1:] >= 0
    return int(rising.argmax()) + 1 if rising.any() else longest


def choose_dimension(signal: np.ndarray, delay: int) -> int:
    """The first with few false neighbours, or else the one with the fewest. Half of the signal must remain."""
    most = min(MOST_DIMENSIONS, len(signal) // (2 * delay))
    return int(false_neighbours(signal, delay, most, _FEW_FALSE).argmin()) + 1


def false_neighbours(signal: np.ndarray, delay: int, most: int, enough: float = 0) -> np.ndarray:
    """For dimensions from 1, the share of nearest neighbours that one more dimension pulls apart (Kennel, 1992).

    States within one delay of each other are no neighbours. The list ends at the first share below `enough`.
    """
    signal = np.ascontiguousarray(signal / (signal.std() or 1), float)
    distances = np.zeros((len(signal) - delay,) * 2)
    shares: list[float] = []
    while len(shares) < most and min(shares, default=1) >= enough:
        shares.append(_false_share(signal[len(shares) * delay :], delay, distances))
    return np.array(shares)


@compiled
def _false_share(coordinate: np.ndarray, delay: int, distances: np.ndarray) -> float:
    """Adds the newest coordinate to the squared `distances`. The next coordinate is the same, a delay later."""
    count, false = len(coordinate) - delay, 0
    for i in range(count):
        row, here = distances[i], coordinate[i]
        for j in range(count):
            row[j] += (coordinate[j] - here) * (coordinate[j] - here)
        nearest, least = i, np.inf
        for j in range(count):
            if row[j] < least and abs(i - j) > delay:
                nearest, least = j, row[j]
        jump = (coordinate[i + delay] - coordinate[nearest + delay]) ** 2
        false += jump > _JUMP_RATIO**2 * least + 1e-12 or least + jump > _FAR_SD**2
    return false / count
