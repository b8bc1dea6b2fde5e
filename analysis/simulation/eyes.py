"""Blinks and eye movements."""

from functools import cache

import numpy as np

from analysis.simulation.dipoles import EYE_PHASE_SECONDS, STUDY_EYES, EyeDipoles, EyeEvent
from analysis.simulation.scalp import Scalp
from analysis.simulation.settings import EyeScale, SimulatorSettings
from analysis.simulation.waves import Waves

EyePatterns = dict[EyeEvent, list[np.ndarray]]

# Real eyes are positive in front, so these turn the published sign round.
_REALISTIC_GAIN: dict[EyeEvent, float] = {"blink": -6, "vertical": -1.5, "horizontal": -3}


def eye_patterns(scalp: Scalp, dipoles: EyeDipoles) -> EyePatterns:
    """The potential in µV at the peak of each phase of each event."""
    phases = [phase for event in dipoles.values() for phase in event]
    columns = iter(scalp.project([eye for phase in phases for eye in phase]).T)
    return {
        kind: [np.sum([next(columns) for _ in phase], axis=0) for phase in event] for kind, event in dipoles.items()
    }


@cache
def _study_patterns(scalp: Scalp) -> EyePatterns:
    return eye_patterns(scalp, STUDY_EYES)


class Eyes:
    """Eyes that move by themselves, at random moments, and when asked. `events` lists (onset, seconds, kind)."""

    def __init__(self, scalp: Scalp, settings: SimulatorSettings, rng: np.random.Generator) -> None:
        self.patterns = _study_patterns(scalp)
        self.events: list[tuple[float, float, EyeEvent]] = []
        self._scale: EyeScale = settings.eye_scale
        self._waves = Waves()
        self._rng, self._asked_rng = rng.spawn(2)
        self._per_minute = settings.blinks_per_minute + settings.eye_movements_per_minute
        self._blink_share = settings.blinks_per_minute / (self._per_minute or 1)
        self._next = self._interval()

    def move(self, kind: EyeEvent, time: float) -> None:
        self._schedule(kind, time, self._asked_rng)

    def render(self, times: np.ndarray, into: np.ndarray) -> None:
        while len(times) and self._next <= times[-1]:
            movement: EyeEvent = "vertical" if self._rng.random() < 0.5 else "horizontal"
            self._schedule("blink" if self._rng.random() < self._blink_share else movement, self._next, self._rng)
            self._next += self._interval()
        self._waves.render(times, into)

    def _interval(self) -> float:
        shortest = 0.45
        return shortest + self._rng.gamma(2, (60 / self._per_minute - shortest) / 2) if self._per_minute else np.inf

    def _schedule(self, kind: EyeEvent, time: float, rng: np.random.Generator) -> None:
        size, seconds = 1.0, EYE_PHASE_SECONDS
        if self._scale == "realistic":
            size = _REALISTIC_GAIN[kind] * rng.lognormal(0, 0.2)
            seconds = rng.uniform(0.25, 0.4)
        for phase, pattern in enumerate(self.patterns[kind]):
            self._waves.add_peak(pattern, size, time + (phase + 0.5) * seconds, seconds / 2)
        self.events.append((time, seconds * len(self.patterns[kind]), kind))
