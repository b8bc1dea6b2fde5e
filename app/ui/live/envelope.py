"""A signal cut down to its least and greatest value in each pixel column, so that no spike is lost."""

import numpy as np

_GAP_S = 0.25


class Envelope:
    """Column `n` covers the time from `n * step`. A column is added once a later sample shows that it is complete."""

    def __init__(self, channels: int, seconds: float, width: int) -> None:
        self.step = seconds / width
        self._width = width
        self.columns = np.empty(0, dtype=np.int64)
        self.extremes = np.empty((0, 2, channels), dtype=np.float32)  # each pair in the order of the slope
        self._open_columns = np.empty(0, dtype=np.int64)
        self._open_samples = np.empty((0, channels), dtype=np.float32)

    def add(self, times: np.ndarray, samples: np.ndarray) -> None:
        columns = np.floor(times / self.step).astype(np.int64)
        if len(self._open_columns) and columns[-1] < self._open_columns[-1] - 1 / self.step:
            self._forget()  # the clock jumped back
        columns = np.maximum.accumulate(np.concatenate([self._open_columns, columns]))
        samples = np.concatenate([self._open_samples, samples], dtype=np.float32)
        starts = np.flatnonzero(np.diff(columns, prepend=columns[0] - 1))
        closed = starts[-1]
        self._open_columns, self._open_samples = columns[closed:], samples[closed:]
        if closed:
            self._append(columns[starts[:-1]], _extremes(samples[:closed], starts[:-1]))

    def line(self, first_column: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """From just before a column on: x, y (channels × points), and whether each point joins the next."""
        start = max(int(np.searchsorted(self.columns, first_column)) - 2, 0)
        x = np.repeat(self.columns[start:], 2)
        joined = np.diff(x, append=np.iinfo(np.int32).max + x[-1:]) <= max(_GAP_S / self.step, 1)
        return x, self.extremes[start:].reshape(len(x), self.extremes.shape[2]).T, joined

    def _append(self, columns: np.ndarray, extremes: np.ndarray) -> None:
        kept = np.searchsorted(self.columns, columns[-1] - self._width)
        self.columns = np.concatenate([self.columns[kept:], columns])
        self.extremes = np.concatenate([self.extremes[kept:], extremes])

    def _forget(self) -> None:
        self.columns, self.extremes = self.columns[:0], self.extremes[:0]
        self._open_columns, self._open_samples = self._open_columns[:0], self._open_samples[:0]


def _extremes(samples: np.ndarray, starts: np.ndarray) -> np.ndarray:
    low, high = np.fmin.reduceat(samples, starts), np.fmax.reduceat(samples, starts)
    rising = samples[starts] <= samples[np.append(starts[1:], len(samples)) - 1]
    return np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=1)
