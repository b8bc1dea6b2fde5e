"""A car, modelled from rounded boxes, in metres. Its nose points along +z, and the road is at y = −0.7."""

import math
from typing import NamedTuple

import numpy as np

from scripts.render_stimuli.shapes import blend, box, camera, carve, ellipsoid, fast, inside, mix, viewpoint

_ROAD = -0.7


class Car(NamedTuple):
    length: float  # from the middle, as is the width
    width: float
    waist: float
    roof: float
    rake: float
    boot: float
    rounding: float
    wheel: float
    spokes: float
    lamp_width: float
    lamp_height: float
    grille: float
    bars: float
    grey: float


@fast
def _from_axle(height: float, z: float, car: Car) -> float:
    return math.hypot(height - car.wheel, abs(z) - car.length + 0.72)


@fast
def _cabin_walls(side: float, height: float, z: float, car: Car) -> tuple[float, float, float]:
    """How far a point lies beyond the windscreen, the side and the rear window."""
    rise = height - car.waist
    front = (z - car.length + 1.0 + car.rake * rise + 0.16 * side**2) / math.hypot(1, car.rake)
    return front, side - car.width + 0.07 + 0.3 * rise, (-z - car.length + car.boot + (0.3 + car.boot) * rise) * 0.75


@fast
def _parts(x: float, y: float, z: float, car: Car) -> tuple[float, float, float, float]:
    """The distances to the body, the cabin, the wheels and the mirrors."""
    side, height = abs(x), y - _ROAD
    top = car.waist - 0.11 * max(z - car.length + 1.1, 0) ** 2 - 0.04 * side**2
    middle, half = (top + 0.2) / 2, (top - 0.2) / 2
    body = box(x, height - middle, abs(z) + 0.14 * side**2, car.width, half, car.length, car.rounding)
    body = blend(body, box(x, height - 0.36, abs(z) + 0.16 * side**2, car.width, 0.09, car.length + 0.06, 0.07), 0.04)
    axle = _from_axle(height, z, car)
    body = carve(body, max(axle - car.wheel - 0.05, car.width - 0.35 - side), 0.02)
    front, wall, rear = _cabin_walls(side, height, z, car)
    roof = height - car.roof + 0.07 * side**2 + 0.04 * (z + 0.3) ** 2
    cabin = carve(carve(carve(front, -wall, 0.1), -rear, 0.1), -roof, 0.1)
    wheel = carve(axle - car.wheel, 0.13 - abs(side - car.width + 0.12), 0.07)
    mirror = ellipsoid(side - car.width - 0.07, height - car.waist - 0.08, z - car.length + 1.3, 0.12, 0.07, 0.05)
    return body, max(cabin, car.waist - 0.15 - height), wheel, mirror


@fast
def _distance(x: float, y: float, z: float, car: Car) -> float:
    body, cabin, wheel, mirror = _parts(x, y, z, car)
    return min(blend(body, cabin, 0.04), wheel, mirror)


@fast
def _paint_wheel(side: float, height: float, z: float, car: Car) -> float:
    radius = _from_axle(height, z, car) / car.wheel
    if side < car.width - 0.05 or radius > 0.66:
        return 0.035
    angle = math.atan2(height - car.wheel, abs(z) - car.length + 0.72)
    return 0.05 if 0.22 < radius < 0.57 and math.sin(car.spokes * angle) > 0.1 else 1.1


@fast
def _paint_cabin(side: float, height: float, z: float, car: Car) -> float:
    front, wall, rear = _cabin_walls(side, height, z, car)
    under_roof = car.roof - 0.07 * side**2 - 0.04 * (z + 0.3) ** 2 - height
    glazed = height > car.waist + 0.03 and under_roof > 0.08
    windscreen, window = front > -0.03 and wall < -0.07, front < -0.08 and rear < -0.13 and abs(z + 0.25) > 0.045
    return 0.03 + 0.2 * (height - car.waist) if glazed and (windscreen or window) else car.grey


@fast
def _paint_nose(side: float, height: float, car: Car) -> float:
    up, out = height - car.waist + 0.27, side - car.width + car.lamp_width + 0.08
    lamp = box(out, up - 0.1 * out, 0, car.lamp_width, car.lamp_height, 1, 0.9 * car.lamp_height)
    grey = mix(mix(car.grey, 0.03, inside(lamp - 0.022, 0.006)), 1.5, inside(lamp, 0.006))
    grey = mix(grey, 0.35, inside(abs(math.hypot(out, up) - 0.045) - 0.008, 0.006))
    grille = box(side, up + 0.02, 0, car.grille, 0.09, 1, 0.04)
    grey = mix(grey, 0.45 if math.sin(car.bars * up) > 0.6 else 0.02, inside(grille, 0.006))
    grey = mix(grey, 0.03, inside(box(side, height - 0.3, 0, car.width - 0.2, 0.05, 1, 0.04), 0.006))
    grey = mix(grey, 1.3, inside(box(side, height - 0.37, 0, 0.24, 0.055, 1, 0.01), 0.006))
    return 0.15 if side < 0.2 and abs(height - 0.37) < 0.028 and math.sin(90 * side) > 0 else grey


@fast
def _paint(x: float, y: float, z: float, car: Car) -> tuple[float, float]:
    side, height = abs(x), y - _ROAD
    body, cabin, wheel, mirror = _parts(x, y, z, car)
    if wheel < min(body, cabin):
        return _paint_wheel(side, height, z, car), 0.03
    if mirror < min(body, cabin):
        return 0.8 * car.grey, 0.3
    if cabin < body:
        return _paint_cabin(side, height, z, car), 0.25
    if _from_axle(height, z, car) < car.wheel + 0.065 and side > car.width - 0.37:
        return 0.01, 0.0
    if z > car.length - 0.4:
        return _paint_nose(side, height, car), 0.3
    seam = min(abs(z + 0.25), abs(z - car.length + 1.2)) < 0.012 or height < 0.26
    handle = abs(height - car.waist + 0.17) < 0.018 and min(abs(z + 0.08), abs(z + 0.9)) < 0.08
    bonnet = z > car.length - 1.05 and abs(side - car.width + 0.24) < 0.008
    return (0.3 if bonnet or (side > car.width - 0.1 and (seam or handle)) else 1) * car.grey, 0.3


_photograph = camera(_distance, _paint)


def render(number: int, view: int, pixels: int) -> np.ndarray:
    """`view` is −1, 0 or 1."""
    between = np.random.default_rng([2, number]).uniform
    waist = between(0.84, 0.98)
    car = Car(
        length=between(1.7, 2.0),
        width=between(0.86, 0.96),
        waist=waist,
        roof=waist + between(0.44, 0.58),
        rake=between(0.6, 1.2),
        boot=(0.08, 0.55)[number % 2],
        rounding=between(0.1, 0.22),
        wheel=between(0.32, 0.38),
        spokes=float(int(between(5, 8))),
        lamp_width=between(0.11, 0.19),
        lamp_height=between(0.06, 0.09),
        grille=between(0.25, 0.36),
        bars=between(90, 150),
        grey=between(0.5, 0.85),
    )
    half_width = 0.68 * car.length + 0.8 * car.width if view else 1.5
    light = np.array([between(-0.25, 0.25), 0.5, 0.83])
    return _photograph(car, viewpoint(38 * view, 10), half_width, light, pixels)
