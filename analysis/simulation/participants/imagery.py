"""A participant in neurofeedback, who can learn only by noticing that the reward follows a state of their own."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

from analysis.simulation.dipoles import Dipole
from analysis.simulation.participant import Component, KeyPresses, Participant, both_sides
from analysis.simulation.settings import SimulatorSettings, montage_field, sampling_field
from analysis.simulation.waves import rhythm

_COUPLED = ("F3", "Fz", "F4", "C3", "Cz", "C4")
_CENTRAL = both_sides(18, 8, 40, (0.1, 0.15, 1))
_POSTERIOR = both_sides(20, -45, 15, (0.1, -0.8, 0.6))
_TONE_RESPONSE = (
    Component(both_sides(45, -5, 15, (0, 0.3, 1)), "Cz", uv=-6, ms=105, width_ms=45),
    Component(both_sides(45, -5, 15, (0, 0.3, 1)), "Cz", uv=5, ms=190, width_ms=70),
)
_RHYTHM_UV = (10, 7)  # of the trained band and of its divisor
_CLOSED_ALPHA_UV = 12
_MUSCLE_UV = 30
_WANDER = 0.45  # how far the state sways the measure, as a standard deviation of its logarithm
_FELT_AFTER_S = 0.6  # from a state to the reward that it earns
_DOUBT = 1.1  # evidence below this, times the root of the seconds trained, is put down to chance
_MASTERY = 8.0  # evidence beyond the doubt that brings full skill
_SWITCH_S = 0.5


class ImagerySimulation(SimulatorSettings):
    montage: str = montage_field("biosemi32")
    sampling_hz: float = sampling_field(500)
    learner: bool = Field(True, title="Learner", description="Whether the participant learns from true feedback.")
    skill: float = Field(
        0, ge=0, le=1, title="Skill at the start", description="What earlier sessions taught a learner, from 0 to 1."
    )
    control: float = Field(
        3, ge=1, le=20, title="Full control (×)", description="How far full skill moves the participant's own rhythms."
    )
    muscle_per_minute: float = Field(
        1, ge=0, le=30, title="Muscle bursts per minute", description="Each is a second of noise on every electrode."
    )
    coupling: float = Field(
        0, ge=0, le=1, title="Coupling", description="Alpha and beta that F3, Fz, F4, C3, Cz and C4 share, from 0 to 1."
    )


class _Level:
    """A value that glides to each new setting. It is a function of time, so any chunking gives the same samples."""

    def __init__(self) -> None:
        self._times, self._values = np.zeros(1), np.zeros(1)

    def __call__(self, times: np.ndarray) -> np.ndarray:
        return np.interp(times, self._times, self._values)

    def set(self, time: float, value: float) -> None:
        past = self._times < time
        self._values = np.r_[self._values[past], self(np.array([time])), value]
        self._times = np.r_[self._times[past], time, time + _SWITCH_S]


class ImageryParticipant(Participant[ImagerySimulation]):
    """A wandering state sways the trained rhythms. A learner who finds that reward follows it holds it during training.

    The participant is never told of a sham: there the reward does not follow the state, so nothing is learned.
    """

    Settings = ImagerySimulation

    def settle(self) -> None:
        self._wander = rhythm(0.15, 0.6, self.rng)
        self._closed, self._effort = _Level(), _Level()
        self._evidence = self._trained_s = 0.0
        self._training_since: float | None = None
        self._has_rhythms = False
        alpha, beta = rhythm(8, 13, self.rng), rhythm(13, 30, self.rng)
        self._alpha_carrier = rhythm(8.5, 11.5, self.rng)
        posterior = _CLOSED_ALPHA_UV * self.scalp.pattern(_POSTERIOR, "Oz")
        self.waves.add(posterior, self._closed_alpha, 0, np.inf)
        if coupling := self.settings.coupling:
            self.waves.add(coupling * self.scalp.only(_COUPLED), lambda t: 12 * alpha(t) + 10 * beta(t), 0, np.inf)

    def perceive(self, marker: Mapping[str, Any], time: float) -> KeyPresses:
        event = marker.get("event")
        if event == "protocol" and not self._has_rhythms:
            self._start_rhythms(marker)
        elif event == "pictures":
            self.see(time)
        elif event in ("resting", "stimulus", "training"):
            self._begin_period(marker, time)
        elif event == "rewarded":
            self._learn(time, marker["seconds"])
        elif event in ("period_end", "end"):
            self._trained_s += time - (self._training_since or time)
            self._training_since = None
            self._closed.set(time, 0)
            self._effort.set(time, 0)
        return []

    def _closed_alpha(self, times: np.ndarray) -> np.ndarray:
        level = self._closed(times)
        return level * self._alpha_carrier(times) if level.any() else level

    def _start_rhythms(self, protocol: Mapping[str, Any]) -> None:
        self._has_rhythms = True
        bands = [band for band in (protocol["band_hz"], protocol["divisor_hz"]) if band]
        sign = 1 if protocol["direction"] == "up" else -1
        rhythms = [
            (size, rhythm(low, high, self.rng), way / (2 * len(bands)))
            for (low, high), size, way in zip(bands, _RHYTHM_UV, (sign, -sign), strict=False)
        ]

        def waveform(times: np.ndarray) -> np.ndarray:
            state = 2 * _WANDER * self._wander(times) + math.log(self.settings.control) * self._effort(times)
            return np.sum([size * carrier(times) * np.exp(power * state) for size, carrier, power in rhythms], axis=0)

        self.waves.add(self._pattern(protocol["channels"]), waveform, 0, np.inf)

    def _pattern(self, channels: list[str]) -> np.ndarray:
        """A source under each trained electrode, scaled to 1 at them."""
        trained = self.scalp.only(channels) > 0
        places = self.scalp.electrodes[trained[: len(self.scalp.electrodes)]]
        if not len(places):
            return self.scalp.pattern(_CENTRAL, "Cz")
        pattern = self.scalp.project([Dipole(tuple(50 * place), tuple(place)) for place in places]).sum(axis=1)
        return pattern / np.sqrt(np.mean(pattern[trained] ** 2))

    def _begin_period(self, marker: Mapping[str, Any], time: float) -> None:
        if marker["eyes"] == "closed":
            self._closed.set(time + 0.3, 1)
            for component in _TONE_RESPONSE:
                self.evoke(component, time)
        if marker["event"] != "resting":
            self._training_since = time
            self._effort.set(time, self._skill(time))
        seconds, noise = marker["duration"], rhythm(20, min(120, 0.45 * self.settings.sampling_hz), self.rng)
        for start in self.rng.uniform(0, seconds, self.rng.poisson(self.settings.muscle_per_minute * seconds / 60)):
            pattern = _MUSCLE_UV * self.rng.uniform(0.7, 1.3, len(self.scalp.channels))
            self.waves.add(pattern, lambda t: noise(t) * np.sin(np.pi * t), time + start, 1)

    def _learn(self, time: float, seconds: float) -> None:
        earned = time - _FELT_AFTER_S - seconds * np.arange(0.5, 32) / 32
        self._evidence += seconds * float(self._wander(earned).mean())
        self._effort.set(time, self._skill(time))

    def _skill(self, time: float) -> float:
        if self.null or not self.settings.learner:
            return 0
        trained_s = self._trained_s + time - (self._training_since or time)
        return min(1, self.settings.skill + max(0, self._evidence - _DOUBT * math.sqrt(trained_s)) / _MASTERY)


PARTICIPANT = ImageryParticipant
