"""What the runner needs of a screen and its keyboard, and the measurement of its refresh."""

import statistics
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

from paradigms.screens import Screen
from paradigms.stage import Press

_ASSUMED_FRAME_S = 1 / 60
_SAMPLES = 30


class Display(Protocol):
    size_deg: tuple[float, float]

    def now(self) -> float:
        """The time on the markers' clock."""

    def load(self, screen: Screen) -> None:
        """Make a screen quick to draw. Raises SetupError if it cannot be shown at its true size."""

    def draw(self, screen: Screen, *, patch: bool = False) -> None:
        """Draw out of sight, with the photodiode patch lit or not."""

    def flip(self) -> float:
        """Show what was drawn, and return the time at which it appeared."""

    def wait(self, until: float, *, alert: bool = False) -> list[Press]:
        """Sleep towards `until`, perhaps not all the way, and return new presses. `alert` times them closely."""


@dataclass(frozen=True)
class Refresh:
    """`hz` is None if flips do not wait for the monitor. `flip_s` is how long one then takes."""

    hz: float | None
    flip_s: float = 0

    @property
    def frame_s(self) -> float:
        return 1 / self.hz if self.hz else _ASSUMED_FRAME_S

    @property
    def flip_lead_s(self) -> float:
        """How long before its time to ask for a flip: just after the refresh before it, or as long as it takes."""
        return 0.75 / self.hz if self.hz else self.flip_s

    def possible(self, seconds: float) -> float:
        """The nearest duration that the monitor can show."""
        return max(1, round(seconds * self.hz)) / self.hz if self.hz else seconds


def _intervals(display: Display, dawdle_s: float) -> list[float]:
    times = [display.now()]
    for _ in range(_SAMPLES + 1):
        display.draw(())
        while display.now() < times[-1] + dawdle_s:
            display.wait(times[-1] + dawdle_s)
        times.append(display.flip())
    return [later - earlier for earlier, later in pairwise(times[1:])]


def measure_refresh(display: Display) -> Refresh:
    """Steady flips alone prove nothing: only with vsync does dawdling before each one leave the pace unchanged."""
    eager = _intervals(display, 0)
    period = statistics.median(eager)
    if 1 / 600 < period < 1 / 20:
        both = eager + _intervals(display, 0.4 * period)
        steady = [interval for interval in both if abs(interval - period) < 0.15 * period]
        if len(steady) >= 0.8 * len(both):
            return Refresh(1 / statistics.fmean(steady))
    return Refresh(None, min(eager))


def timing_warnings(refresh: Refresh, full_screen: bool) -> list[str]:
    warnings = []
    if refresh.hz is None:
        warnings.append(
            "The display does not keep steady time with the monitor's refresh (no vsync). Durations follow the "
            "clock, and the moment at which a stimulus appears is unverified."
        )
    elif refresh.hz < 50:
        warnings.append(
            f"The monitor refreshes only {refresh.hz:.0f} times a second, so durations are rounded to "
            f"{1000 / refresh.hz:.0f} ms. Choose 60 Hz or more in the system's display settings."
        )
    if not full_screen:
        warnings.append("The task runs in a window, where the desktop may delay a stimulus by a frame or two.")
    return warnings
