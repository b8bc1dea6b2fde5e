"""The eyes-open reward: a flower that opens and warms. It is small and never flashes, so that the eyes stay at rest."""

import math

from paradigms.screens import Disc, Screen

_PETALS = 6
_SEEDS = 12
_RING_DEG = 5.2
_EASING_S = 0.35
_TURN_S = 40
_ASLEEP, _AWAKE = (52, 72, 104), (226, 140, 176)
_HEART_ASLEEP, _HEART_AWAKE = (96, 112, 136), (250, 214, 110)


def _blend(start: tuple[int, ...], end: tuple[int, ...], share: float) -> str:
    return "#" + "".join(f"{round(a + (b - a) * share):02x}" for a, b in zip(start, end, strict=True))


def _around(count: int, distance: float, turned: float = 0) -> list[tuple[float, float]]:
    angles = (2 * math.pi * (place / count + turned) for place in range(count))
    return [(distance * math.sin(angle), distance * math.cos(angle)) for angle in angles]


RING: Screen = tuple(Disc(0.2, x, y, "#7fc8a0") for x, y in _around(_SEEDS, _RING_DEG))


class Flower:
    """A seed joins the ring around it for each `seed_s` of reward."""

    def __init__(self, seed_s: float) -> None:
        self._seed_s = seed_s
        self._bloom = self._rewarded_s = self._turned = 0.0

    def grow(self, reward: float, seconds: float) -> None:
        self._bloom += (reward - self._bloom) * (1 - math.exp(-seconds / _EASING_S))
        self._rewarded_s += seconds * (reward > 0)
        self._turned += seconds * (0.2 + self._bloom) / _TURN_S

    def screen(self) -> Screen:
        bloom, colour = self._bloom, _blend(_ASLEEP, _AWAKE, self._bloom)
        places = _around(_PETALS, 0.8 + 1.6 * bloom, self._turned)
        petals = (Disc(0.65 + 0.65 * bloom, x, y, colour) for x, y in places)
        heart = Disc(0.6 + 1.05 * bloom, colour=_blend(_HEART_ASLEEP, _HEART_AWAKE, bloom))
        return (*RING[: int(self._rewarded_s / self._seed_s)], *petals, heart)
