"""A screen that nobody sees, on a clock that jumps."""

import heapq
import math

from paradigms.screens import Screen
from paradigms.stage import Press


class VirtualDisplay:
    """Flips wait for a refresh at `hz`; with None they just take `flip_s`."""

    size_deg = (48.0, 28.0)

    def __init__(self, hz: float | None = 60, flip_s: float = 0.0001) -> None:
        self._hz, self._flip_s = hz, flip_s
        self._now = 0.0
        self._presses: list[tuple[float, str]] = []

    def press(self, key: str, time: float) -> None:
        heapq.heappush(self._presses, (time, key))

    def now(self) -> float:
        return self._now

    def load(self, screen: Screen) -> None:
        """There is nothing to load."""

    def draw(self, screen: Screen, *, patch: bool = False) -> None:
        """There is nothing to draw on."""

    def flip(self) -> float:
        self._now += self._flip_s
        if self._hz:
            self._now = math.ceil(self._now * self._hz) / self._hz
        return self._now

    def wait(self, until: float, *, alert: bool = False) -> list[Press]:
        if self._presses and self._presses[0][0] <= until:
            time, key = heapq.heappop(self._presses)
            self._now = max(self._now, time)
            return [Press(key, self._now)]
        if math.isinf(until):
            raise RuntimeError("The task waits for a key that the virtual participant will never press.")
        self._now = max(self._now, until)
        return []
