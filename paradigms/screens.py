"""What is on the participant's screen, as plain data: PsychoPy draws it, and so does the experimenter's preview.

Positions and sizes are degrees of visual angle from the centre; +x is right and +y is up.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Text:
    text: str
    height: float = 0.8
    x: float = 0
    y: float = 0
    colour: str = "#ffffff"


@dataclass(frozen=True)
class Picture:
    path: str
    width: float
    x: float = 0
    y: float = 0


@dataclass(frozen=True)
class Polygon:
    points: tuple[tuple[float, float], ...]
    colour: str = "#ffffff"


@dataclass(frozen=True)
class Disc:
    radius: float
    x: float = 0
    y: float = 0
    colour: str = "#ffffff"


Element = Text | Picture | Polygon | Disc
Screen = tuple[Element, ...]
BLANK: Screen = ()
FIXATION: Screen = (
    Polygon(((-0.3, -0.03), (0.3, -0.03), (0.3, 0.03), (-0.3, 0.03))),
    Polygon(((-0.03, -0.3), (0.03, -0.3), (0.03, 0.3), (-0.03, 0.3))),
)
