"""The average response to each condition so far. For watching only: the verdict comes from the analysis."""

import numpy as np
from scipy import signal

START_S, STOP_S = -0.2, 0.8
MARGIN_S = 0.15  # filtered and then cut off, or mains hum would show as a swing at either end
_LOW_PASS_HZ = 20
_LARGEST_SWING_UV = 150
_POINTS_HZ = 250


class RunningAverage:
    """Each channel keeps its own count, so that a bad one costs the others no trials."""

    def __init__(self, rate: float) -> None:
        self._smoothing = signal.butter(4, min(_LOW_PASS_HZ, rate / 2.5), fs=rate, output="sos")
        steps = np.arange(round(START_S * rate), round(STOP_S * rate), max(int(rate // _POINTS_HZ), 1))
        self._shown = steps - round((START_S - MARGIN_S) * rate)
        self.times = steps / rate
        self.sums: dict[str, np.ndarray] = {}
        self.kept: dict[str, np.ndarray] = {}

    def add(self, condition: str, epoch: np.ndarray) -> None:
        """`epoch` is samples × channels in µV, from START_S to STOP_S with MARGIN_S more at each end."""
        finite = np.nan_to_num(epoch.astype(float), posinf=0, neginf=0)
        smooth = signal.sosfiltfilt(self._smoothing, finite, axis=0, padlen=len(epoch) // 4)[self._shown]
        smooth = smooth - smooth[self.times < 0].mean(axis=0)
        good = np.isfinite(epoch).all(axis=0) & (np.ptp(smooth, axis=0) < _LARGEST_SWING_UV)
        self.sums[condition] = self.sums.get(condition, 0) + smooth * good
        self.kept[condition] = self.kept.get(condition, 0) + good.astype(int)

    def mean(self, condition: str, channel: int) -> tuple[np.ndarray, int]:
        """The average in µV, and how many trials are in it."""
        kept = int(self.kept[condition][channel])
        return self.sums[condition][:, channel] / max(kept, 1), kept
