"""The phase-locking value (Lachaux and colleagues, 1999) of band-filtered trials × channels × samples.

It is the modulus of the mean of exp(i·Δphase), with phases from the Hilbert transform. A flat channel has no phase,
and gets 0. `keep` chooses the samples that count, so that a margin can take the filters' edge effects.
"""

from collections.abc import Iterator

import numpy as np
from scipy import fft

_ALL = slice(None)
_BLOCK_VALUES = 500_000


def plv_over_time(data: np.ndarray, keep: slice = _ALL) -> np.ndarray:
    """Trials × channels × channels: how steady each phase difference is within each trial."""
    trials, channels, _ = data.shape
    values = [np.abs(block @ block.conj().mT) / block.shape[-1] for block in _phasors(data, keep)]
    return np.concatenate(values) if trials else np.empty((0, channels, channels), data.dtype)


def plv_over_trials(data: np.ndarray, keep: slice = _ALL) -> np.ndarray:
    """Samples × channels × channels: how alike each phase difference is from trial to trial, at each moment."""
    moments = (np.ascontiguousarray(block.transpose(2, 1, 0)) for block in _phasors(data, keep))
    return np.abs(sum(block @ block.conj().mT for block in moments)) / len(data)


def _phasors(data: np.ndarray, keep: slice) -> Iterator[np.ndarray]:
    count = max(1, _BLOCK_VALUES // (data.shape[1] * data.shape[2]))
    for first in range(0, len(data), count):
        analytic = _analytic(data[first : first + count])[..., keep]
        size = np.abs(analytic)
        yield analytic / np.where(size > 0, size, 1)


def _analytic(data: np.ndarray) -> np.ndarray:
    """As scipy.signal.hilbert, which is slow to import."""
    length, spectrum = data.shape[-1], fft.rfft(data)
    spectrum[..., 1 : (length + 1) // 2] *= 2
    return fft.ifft(spectrum, length)
