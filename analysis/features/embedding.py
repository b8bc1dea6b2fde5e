"""Delay embedding of one signal, with its delay and dimension chosen from the signal itself."""

from __future__ import annotations

from collections.abc import Iterator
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


def choose_delay(signal: np.ndarray) -> int:
    """The first local minimum of the mutual information (Fraser and Swinney, 1986), or else the longest delay."""
    return _first_minimum(mutual_information(signal, max(1, int(_LONGEST_DELAY * len(signal)))), enough=0)


def choose_dimension(signal: np.ndarray, delay: int) -> int:
    """The first with few false neighbours, or after which they get no fewer. Half of the signal must remain."""
    most = min(MOST_DIMENSIONS, len(signal) // (2 * delay))
    return _first_minimum(false_neighbours(signal, delay, most), _FEW_FALSE)


def _first_minimum(values: Iterator[float], enough: float) -> int:
    """Counted from 1. A value below `enough` ends the search too."""
    place, previous = 0, np.inf
    while previous >= enough and (value := next(values, np.inf)) < previous:
        place, previous = place + 1, value
    return max(place, 1)


def mutual_information(signal: np.ndarray, longest: int) -> Iterator[float]:
    """In bits, between the signal and itself 1 to `longest` samples later, from a histogram of equal bins."""
    bins = np.minimum((signal - signal.min()) / (np.ptp(signal) or 1) * _BINS, _BINS - 1).astype(np.int64)
    return (_information(bins[:-lag], bins[lag:]) for lag in range(1, longest + 1))


def false_neighbours(signal: np.ndarray, delay: int, most: int) -> Iterator[float]:
    """For 1 to `most` dimensions, the share of nearest neighbours that one more pulls apart (Kennel, 1992).

    States within one delay of each other are no neighbours.
    """
    signal = ((signal - signal.mean()) / (signal.std() or 1)).astype(np.float32)
    distances = np.zeros((len(signal) - delay,) * 2, np.float32)
    return (_false_share(signal[known * delay :], delay, distances, distances.view(np.int32)) for known in range(most))


@compiled
def _information(early: np.ndarray, late: np.ndarray) -> float:
    joint, rows, columns = np.zeros((_BINS, _BINS)), np.zeros(_BINS), np.zeros(_BINS)
    for i in range(len(early)):
        joint[early[i], late[i]] += 1
        rows[early[i]] += 1
        columns[late[i]] += 1
    total = 0.0
    for row in range(_BINS):
        for column in range(_BINS):
            count = joint[row, column]
            if count > 0:
                total += count * np.log2(count * len(early) / (rows[row] * columns[column]))
    return total / len(early)


@compiled
def _false_share(coordinate: np.ndarray, delay: int, distances: np.ndarray, as_integers: np.ndarray) -> float:
    """Adds the newest coordinate to the squared `distances`. The next coordinate is the same, a delay later.

    Positive floats sort as their bits do, and the least of integers can be sought with vector instructions.
    """
    count, false = len(coordinate) - delay, 0
    for i in range(count):
        row, bits, here = distances[i], as_integers[i], coordinate[i]
        for j in range(max(0, i - delay), min(count, i + delay + 1)):
            row[j] = np.inf
        for j in range(count):
            row[j] += (coordinate[j] - here) * (coordinate[j] - here)
        least, nearest = bits[0], 0
        for j in range(count):
            least = min(least, bits[j])
        while bits[nearest] != least:
            nearest += 1
        jump = (coordinate[i + delay] - coordinate[nearest + delay]) ** 2
        false += jump > _JUMP_RATIO**2 * row[nearest] + 1e-9 or row[nearest] + jump > _FAR_SD**2
    return false / count
