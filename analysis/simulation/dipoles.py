"""The brain and eye dipoles of Hafezi and colleagues (2015), with +x right, +y nose and +z up."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.simulation.head import HEAD, unit

Vector = tuple[float, float, float]
EyeEvent = Literal["blink", "vertical", "horizontal"]

EYE_RADIUS_MM = 96
EYE_PHASE_SECONDS = 0.2
PUBLISHED_EYE_NAM = -25


@dataclass(frozen=True)
class Dipole:
    place: Vector  # mm
    direction: Vector  # of any length
    strength: float = 1  # nA·m; for ongoing activity, its root mean square
    residual_percent: float | None = None  # of the fit that found it

    @property
    def moment(self) -> np.ndarray:
        return self.strength * np.array(self.direction) / np.linalg.norm(self.direction)


def potentials(electrodes: np.ndarray, dipoles: Sequence[Dipole]) -> np.ndarray:
    """Each dipole's potential in µV with no reference, as electrodes × dipoles."""
    field = HEAD.lead_field(electrodes, np.array([dipole.place for dipole in dipoles]))
    return np.einsum("cdk,dk->cd", field, np.array([dipole.moment for dipole in dipoles]))


def perturbed(dipole: Dipole, mm: float, degrees: float, outermost_mm: float, rng: np.random.Generator) -> Dipole:
    """Moved by just `mm` and turned by just `degrees`, each in a random direction, but not beyond `outermost_mm`."""
    steps = unit(rng.standard_normal((200, 3))) * mm
    places = np.array(dipole.place) + steps
    place = places[(np.linalg.norm(places, axis=1) <= outermost_mm).argmax()]
    along, angle = unit(np.array(dipole.direction, dtype=float)), np.radians(degrees)
    turned = np.cos(angle) * along + np.sin(angle) * unit(np.cross(along, rng.standard_normal(3)))
    return Dipole(vector(place), vector(turned), dipole.strength)


def vector(values: np.ndarray) -> Vector:
    x, y, z = values.tolist()
    return x, y, z


def _brain(place: Vector, direction: Vector, strength: float, residual_percent: float) -> Dipole:
    """The study gives its brain dipoles with +x nose and +y left."""
    return Dipole(
        (-place[1], place[0], place[2]), (-direction[1], direction[0], direction[2]), strength, residual_percent
    )


def _eye(place: Vector, direction: Vector) -> Dipole:
    """As printed, some eyes lie outside the scalp, so they are pulled in."""
    pulled = np.array(place) * min(1.0, EYE_RADIUS_MM / float(np.linalg.norm(place)))
    return Dipole(vector(pulled), direction, PUBLISHED_EYE_NAM)


STUDY_BRAIN = (
    _brain((42.63, -0.75, -6.24), (0.04, -0.04, 0.99), 82.01, 2.61),
    _brain((-13.34, -44.44, 2.08), (0.67, 0.38, 0.63), 38.39, 4.33),
    _brain((68.63, 1.38, -38.08), (-0.99, 0.08, -0.05), 31.05, 0.37),
    _brain((-9.76, 14.20, 25.41), (0.98, -0.12, -0.08), 56.86, 4.25),
    _brain((-49.20, -21.80, 6.29), (0.74, 0.16, -0.64), 39.14, 1.32),
    _brain((-56.57, 29.51, 12.80), (0.84, -0.53, -0.06), 31.32, 0.84),
    _brain((-32.20, 26.25, 10.76), (0.36, 0.31, -0.87), 48.61, 2.28),
    _brain((-3.46, 51.25, 7.51), (0.40, -0.85, -0.32), 35.42, 7.06),
    _brain((10.68, 32.38, 47.19), (0.76, -0.42, -0.48), 31.87, 6.24),
    _brain((-52.57, 5.34, 30.23), (0.92, 0.23, -0.30), 34.99, 2.85),
    _brain((52.62, 9.10, -64.86), (0.98, 0.005, 0.17), 32.16, 1.91),
    _brain((14.36, -1.54, 52.47), (0.48, -0.27, -0.82), 26.45, 3.63),
    _brain((11.20, 28.02, 12.11), (-0.46, -0.19, -0.86), 31.37, 7.56),
    _brain((12.93, -33.50, 45.09), (0.65, 0.65, -0.37), 32.33, 1.36),
    _brain((-21.08, -30.16, 45.40), (0.44, 0.50, -0.74), 21.89, 6.08),
    _brain((-52.08, -27.41, -59.03), (-0.68, 0.031, 0.72), 33.46, 4.70),
)

# Each event is one or two phases of 200 ms, and each phase is the right eye and the left.
EyeDipoles = dict[EyeEvent, tuple[tuple[Dipole, ...], ...]]
STUDY_EYES: EyeDipoles = {
    "blink": ((_eye((35, 85, -33), (32, 88, 34)), _eye((-35, 85, -33), (-32, 88, 34))),),
    "vertical": (
        (_eye((31, 86, -32), (-10, 16, 98)), _eye((-30, 85, -35), (10, 16, 98))),
        (_eye((31, 86, -32), (7, -42, -91)), _eye((-31, 86, -32), (-7, -42, -90))),
    ),
    "horizontal": (
        (_eye((36, 86, -37), (-77, -64, 0)), _eye((-37, 85, -39), (-72, -69, 0))),
        (_eye((38, 85, -37), (66, -75, 0)), _eye((-36, 86, -37), (78, -63, 0))),
    ),
}
EVERY_EYE = tuple(eye for event in STUDY_EYES.values() for phase in event for eye in phase)
