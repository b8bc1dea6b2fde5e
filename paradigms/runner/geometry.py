"""Degrees of visual angle as pixels of a flat monitor."""

import math
from dataclasses import dataclass

from paradigms.errors import SetupError


@dataclass(frozen=True)
class Geometry:
    window: tuple[int, int]
    pixels_per_cm: float
    distance_cm: float

    def pixels(self, degrees: float) -> float:
        """How far from the centre a direction meets the monitor."""
        return math.tan(math.radians(max(-89, min(89, degrees)))) * self.distance_cm * self.pixels_per_cm

    def degrees(self, pixels: float) -> float:
        return math.degrees(math.atan(pixels / self.pixels_per_cm / self.distance_cm))

    def span(self, centre: float, size: float) -> tuple[float, float]:
        """The middle and the length in pixels of what subtends `size` around the direction `centre`."""
        low, high = self.pixels(centre - size / 2), self.pixels(centre + size / 2)
        return (low + high) / 2, high - low

    @property
    def size_deg(self) -> tuple[float, float]:
        return 2 * self.degrees(self.window[0] / 2), 2 * self.degrees(self.window[1] / 2)

    def require_room(self, reach_x: float, reach_y: float) -> None:
        """Refuse a stimulus that reaches further from the centre, in pixels, than the window does."""
        overflow = max(2 * reach_x / self.window[0], 2 * reach_y / self.window[1])
        if overflow > 1:
            width, height = self.size_deg
            raise SetupError(
                f"The screen is too small: a stimulus needs {2 * self.degrees(reach_x):.1f}° × "
                f"{2 * self.degrees(reach_y):.1f}°, and from {self.distance_cm:g} cm it spans {width:.1f}° × "
                f"{height:.1f}°. Use full screen or a larger monitor, make the stimuli smaller, or seat the "
                f"participant at {math.floor(self.distance_cm / overflow)} cm or nearer and set distance_cm to match."
            )
