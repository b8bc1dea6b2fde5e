"""Filters for the eye alone: the recording is never filtered."""

import numpy as np
from scipy import signal


class DisplayFilter:
    """A causal filter that carries its state from chunk to chunk. A frequency of 0, or past Nyquist, is off."""

    def __init__(self, rate: float, high_pass: float = 0, low_pass: float = 0, notch: float = 0) -> None:
        sections = [np.empty((0, 6))]
        if 0 < high_pass < rate / 2:
            sections.append(signal.butter(2, high_pass, "highpass", fs=rate, output="sos"))
        if 0 < low_pass < rate / 2:
            sections.append(signal.butter(4, low_pass, "lowpass", fs=rate, output="sos"))
        if 0 < notch < rate / 2:
            sections.append(signal.tf2sos(*signal.iirnotch(notch, 15, fs=rate)))
        self._sections = np.vstack(sections)
        self._offset: np.ndarray | None = None
        self._state = np.empty(0)

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        """Filter samples × channels. Each channel's first value is taken off, so that an offset causes no swing."""
        if self._offset is None:
            self._offset = np.full(samples.shape[1], np.nan)
            self._state = np.zeros((len(self._sections), 2, samples.shape[1]))
        finite = np.isfinite(samples)
        if (unset := np.isnan(self._offset) & finite.any(axis=0)).any():
            self._offset[unset] = samples[finite.argmax(axis=0), np.arange(samples.shape[1])][unset]
        filtered = np.where(finite, samples - self._offset, 0)  # one NaN would stay in the state for ever
        if len(self._sections):
            filtered, self._state = signal.sosfilt(self._sections, filtered, axis=0, zi=self._state)
        return np.where(finite, filtered, np.nan)
