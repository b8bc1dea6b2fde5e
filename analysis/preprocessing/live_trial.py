"""One trial prepared on its own, while the rest of the recording does not exist yet."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from analysis.classifiers.response_model import p300_sites
from analysis.preprocessing.continuous import band_pass, decimate, working_rate
from analysis.preprocessing.trials import FLAT_UV, TrialSettings

START_S, STOP_S = -2.0, 1.0
"""The stretch around a stimulus that is needed. Its start only lets the filter settle."""
_TRIAL_START_S = -0.2


class TrialCutter:
    """Gives the EEG `channels` that see a P300 best, and then the EOG channels, at `times` seconds."""

    def __init__(self, rate: float, names: Sequence[str], types: Sequence[str], settings: TrialSettings) -> None:
        unwanted = {name.casefold() for name in settings.bad_channels}
        eeg, eog = (
            [index for index, name in enumerate(names) if types[index] == kind and name.casefold() not in unwanted]
            for kind in ("eeg", "eog")
        )
        self.channels = p300_sites([names[index] for index in eeg])
        eeg = [index for index in eeg if names[index] in self.channels]
        self._picks, self._settings = eeg + eog, settings
        self._limits = np.repeat([settings.reject_uv, settings.reject_eog_uv], [len(eeg), len(eog)])
        self._rate = working_rate(rate)
        self._factor = round(rate / self._rate)
        length = round((STOP_S - START_S) * rate)
        times = (np.arange(0, length, self._factor) + round(START_S * rate)) / rate
        self._inside = times >= _TRIAL_START_S
        self.times = times[self._inside]

    def cut(self, stretch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From samples × channels in µV: the trial, and which of its channels are missing, flat or over their limit."""
        data = stretch[:, self._picks].T.astype(float)
        data[~np.isfinite(data).all(axis=1)] = 0
        settings = self._settings
        data = band_pass(decimate(data, self._factor), self._rate, settings.high_pass_hz, settings.low_pass_hz)
        trial = data[:, self._inside]
        trial -= trial[:, self.times <= 0].mean(axis=1, keepdims=True)
        spans = np.ptp(trial, axis=1)
        return trial, (spans > self._limits) | (spans < FLAT_UV)
