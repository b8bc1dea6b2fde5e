"""The five-octave transform with the semi-orthogonal quadratic B-spline wavelet, for trials of one second.

Both synthesis filters are short and symmetric, so a trial mirrored at its ends needs no extra coefficients. The
analysis filters are their infinite duals: inverting the synthesis gives them without truncation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

SAMPLES = 256
TIMES = (np.arange(SAMPLES) + 0.5) / SAMPLES
"""Each sample stands in the middle of its 256th of the second, and so each coefficient in the middle of its span."""
TIMES_MS = 1000 * TIMES
BANDS = {
    "delta": slice(0, 8),
    "theta": slice(8, 16),
    "alpha": slice(16, 32),
    "beta": slice(32, 64),
    "gamma": slice(64, 256),  # with the octave above 64 Hz, which filtering leaves empty, so that the sum is exact
}
BAND_HZ = {"delta": "0–4", "theta": "4–8", "alpha": "8–16", "beta": "16–32", "gamma": "32–64"}
FEATURE_BANDS = ("delta", "theta", "alpha")
FEATURE_COUNT = BANDS[FEATURE_BANDS[-1]].stop
STUDY_CHANNELS = ("Fz", "Cz", "Pz")
_ORDER = 3  # a quadratic spline
_COUNTS = (8, 8, 16, 32, 64, 128)
CENTRES_MS = np.concatenate([1000 * (np.arange(count) + 0.5) / count for count in _COUNTS])


def b_spline(order: int, x: np.ndarray) -> np.ndarray:
    """The cardinal B-spline on 0 to `order`."""
    terms = [(-1) ** k * math.comb(order, k) * np.maximum(x - k, 0) ** (order - 1) for k in range(order + 1)]
    return np.sum(terms, axis=0) / math.factorial(order - 1)


def synthesis_filters() -> tuple[np.ndarray, np.ndarray]:
    """The two-scale sequences of the spline, and of the shortest wavelet that is orthogonal to all its shifts."""
    low = np.array([math.comb(_ORDER, k) for k in range(_ORDER + 1)]) / 2 ** (_ORDER - 1)
    overlaps = b_spline(2 * _ORDER, np.arange(1.0, 2 * _ORDER))  # of the spline with its own shifts
    high = np.convolve(low, overlaps)
    return low, high * (-1) ** np.arange(len(high))


def _refinement(taps: np.ndarray, count: int) -> np.ndarray:
    """A row for each of `count` coefficients: its filter centred on its two samples, folded back at the ends."""
    rows = np.zeros((count, 2 * count))
    for row in range(count):
        places = 2 * row + 1 - len(taps) // 2 + np.arange(len(taps))
        np.add.at(rows[row], np.where(places < 0, -1 - places, np.minimum(places, 4 * count - 1 - places)), taps)
    return rows


@cache
def _basis() -> np.ndarray:
    """A row for each coefficient: its wave, given the energy of a delta wave so that the bands compare."""
    low, high = synthesis_filters()
    basis = np.eye(_COUNTS[0])
    for count in _COUNTS[1:]:
        basis = np.vstack([basis @ _refinement(low, count), _refinement(high, count)])
    sizes = np.linalg.norm(basis, axis=1)[np.cumsum(_COUNTS) - np.array(_COUNTS) // 2]  # far from the folded ends
    return basis * np.repeat(sizes[0] / sizes, _COUNTS)[:, None]


@cache
def _dual_basis() -> np.ndarray:
    return np.linalg.inv(_basis())


def decompose(signals: np.ndarray) -> np.ndarray:
    """The coefficients of signals sampled at `TIMES`, along the last axis, from delta to gamma."""
    return signals @ _dual_basis()


def reconstruct(coefficients: np.ndarray, kept: slice | np.ndarray = slice(None)) -> np.ndarray:
    """The signals made of the `kept` coefficients alone."""
    return coefficients[..., kept] @ _basis()[kept]


def feature_names(channels: Sequence[str]) -> list[str]:
    """Channel letter, band letter and time in ms, as in PD437. Other channels are written out, as in TP9-D437."""
    return [
        f"{channel[0] if channel in STUDY_CHANNELS else f'{channel}-'}{band[0].upper()}{math.ceil(centre - 0.5)}"
        for channel in channels
        for band in FEATURE_BANDS
        for centre in CENTRES_MS[BANDS[band]]
    ]
