"""Signals that are a fixed pattern over the channels times a function of time."""

from collections.abc import Callable

import numpy as np

Waveform = Callable[[np.ndarray], np.ndarray]
"""From seconds since the wave began to its values. Being a function of time, it is the same in any chunking."""


class Waves:
    """The waves that are under way or still to come."""

    def __init__(self) -> None:
        self._waves: list[tuple[float, float, np.ndarray, Waveform]] = []

    def add(self, pattern: np.ndarray, waveform: Waveform, start: float, seconds: float) -> None:
        """`seconds` may be infinite. Whatever part of the wave has already been read is lost."""
        self._waves.append((start, start + seconds, pattern, waveform))

    def add_peak(self, pattern: np.ndarray, size: float, at: float, width: float) -> None:
        """A smooth peak at the time `at`, `width` seconds wide at half its height and zero beyond twice that."""
        self.add(pattern * size, lambda t: np.sin(np.pi * t / (2 * width)) ** 2, at - width, 2 * width)

    def render(self, times: np.ndarray, into: np.ndarray) -> None:
        """Add the waves at these rising times to samples × channels, and forget those that have ended."""
        if not len(times):
            return
        latest = float(times[-1])
        for start, end, pattern, waveform in self._waves:
            if start <= latest:
                within = slice(*times.searchsorted((start, end)))
                into[within] += waveform(times[within] - start)[:, None] * pattern
        self._waves = [wave for wave in self._waves if wave[1] > latest]


def rhythm(low_hz: float, high_hz: float, rng: np.random.Generator) -> Waveform:
    """A rhythm that waxes and wanes within a band, with a root mean square of 1."""
    count = 24
    hz = low_hz + (high_hz - low_hz) * (np.arange(count) + rng.random(count)) / count
    phases = rng.uniform(0, 2 * np.pi, count)
    return lambda t: np.sqrt(2 / count) * np.sin(2 * np.pi * (t[:, None] * hz) + phases).sum(axis=1)
