"""The state of each electrode over the last few seconds, and what to do about it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

State = Literal["good", "flat", "railed", "missing", "mains", "noisy"]

WINDOW_S = 4.0
SHORTEST_S = 1.0
JUDGED_TYPES = ("eeg", "eog")

_MISSING_SHARE = 0.2
_RAILED_SHARE = 0.2
_LOWEST_RAIL_UV = 400.0
_FLAT_UV = 0.1
_MAINS_UV = 25.0
_NOISY_UV = 50.0
_MUSCLE_UV = 15.0
_EYE_ALLOWANCE = 3.0
_HIGHEST_HZ = 100
_MOST_NAMED = 6

_ADVICE = {
    "missing": ("no values", "The amplifier sends no numbers there. Switch the channel on in the amplifier's program."),
    "flat": ("flat", "Check that the lead is plugged in and that the channel is switched on."),
    "railed": ("railed", "The amplifier is at its limit. Press the electrode back on the skin, or lower the gain."),
    "mains": ("mains hum", "The contact is poor. Part the hair, add gel, and keep the lead away from power cables."),
    "noisy": ("noisy", "Ask the participant to sit still and let the jaw hang loose. If it lasts, add gel."),
}


@dataclass(frozen=True)
class Quality:
    """Of the EEG and EOG channels only."""

    states: dict[str, State]
    rms_uv: dict[str, float]  # from 2 to 40 Hz
    frequencies: np.ndarray
    power: np.ndarray  # channels × frequencies, in µV²/Hz
    mains_hz: int | None  # where the hum is strongest; None if the rate is too low to see it

    def faults(self, ignored: Collection[str] = ()) -> dict[str, State]:
        return {name: state for name, state in self.states.items() if state != "good" and name not in ignored}


def assess(samples: np.ndarray, rate: float, names: Sequence[str], types: Sequence[str]) -> Quality | None:
    """Judge unfiltered samples × channels in µV; None if there are too few. A blink or two changes nothing."""
    judged = [index for index, kind in enumerate(types) if kind in JUDGED_TYPES]
    length = round(rate * SHORTEST_S)
    if not judged or length < 8 or len(samples) < length:
        return None
    rows = np.ascontiguousarray(samples[-round(rate * WINDOW_S) :, judged].T, dtype=float)
    frequencies, power = _typical_spectrum(rows, rate, length)

    def rms(low: float, high: float) -> np.ndarray:
        return np.sqrt(power[:, (frequencies >= low) & (frequencies <= high)].sum(axis=1) * rate / length)

    hum = {hertz: rms(hertz - 1.5, hertz + 1.5) for hertz in (50, 60) if hertz < rate / 2}
    mains_hz = max(hum, key=lambda hertz: hum[hertz].sum(), default=None)
    # Broadband noise also has power at the mains frequency: hum is what stands above its neighbours.
    peak = hum[mains_hz] - rms(mains_hz - 6.5, mains_hz - 3.5) if mains_hz else np.zeros(len(rows))
    size, muscle = rms(1.5, 40), rms(20, 45)
    allowance = [_EYE_ALLOWANCE if types[index] == "eog" else 1 for index in judged]
    noise = np.maximum(size / _NOISY_UV, muscle / _MUSCLE_UV) / allowance
    states = {names[index]: _state(rows[row], length, peak[row], noise[row]) for row, index in enumerate(judged)}
    return Quality(states, dict(zip(states, size.tolist(), strict=True)), frequencies, power, mains_hz)


def in_words(state: str) -> str:
    return _ADVICE[state][0] if state in _ADVICE else state


def advice(faults: Mapping[str, State], channels: int, mains_hz: int | None) -> list[str]:
    """A sentence or two for each kind of fault among so many channels."""
    lines = []
    for state, (words, remedy) in _ADVICE.items():
        if names := [name for name, found in faults.items() if found == state]:
            words += f" at {mains_hz} Hz" if state == "mains" else ""
            if channels > 2 and len(names) > 0.75 * channels and state != "missing":
                remedy = "When nearly all channels fail together, check the reference and ground electrodes first."
            lines.append(f"{listed(names)}: {words}. {remedy}")
    return lines


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _typical_spectrum(rows: np.ndarray, rate: float, length: int) -> tuple[np.ndarray, np.ndarray]:
    """Welch's method with the median of the segments, each with its straight-line drift removed."""
    finite = np.isfinite(rows)
    level = np.where(finite, rows, 0).sum(axis=1, keepdims=True) / np.maximum(finite.sum(axis=1, keepdims=True), 1)
    segments = sliding_window_view(np.where(finite, rows - level, 0), length, axis=1)[:, :: -(length // 2)]
    ramp = np.linspace(-1, 1, length)
    segments = segments - segments.mean(axis=2, keepdims=True) - (segments @ ramp / (ramp @ ramp))[..., None] * ramp
    window = np.hanning(length + 1)[:-1]
    frequencies = np.fft.rfftfreq(length, 1 / rate)
    shown = (frequencies > 0) & (frequencies <= _HIGHEST_HZ)
    power = np.abs(np.fft.rfft(segments * window)[..., shown]) ** 2 * 2 / (rate * (window @ window))
    return frequencies[shown], np.median(power, axis=1)


def _state(row: np.ndarray, second: int, hum_uv: float, noise: float) -> State:
    finite = np.isfinite(row)
    if 1 - finite.mean() > _MISSING_SHARE or not finite[-second:].any():
        return "missing"
    values = row[finite]
    rails = [end for end in (values.min(), values.max()) if abs(end) >= _LOWEST_RAIL_UV]
    if np.isin(values, rails).mean() > _RAILED_SHARE:
        return "railed"
    if values[-second:].std() < _FLAT_UV:
        return "flat"
    if hum_uv > _MAINS_UV:
        return "mains"
    return "noisy" if noise > 1 else "good"
