"""Signed distances, and a ray marcher that shades them. +x is right, +y up and +z towards the viewer."""

import math
from collections.abc import Callable

import numpy as np
from numba import njit

BACKDROP = 0.2
fast = njit(fastmath=True)


@fast
def ellipsoid(x: float, y: float, z: float, a: float, b: float, c: float) -> float:
    inner = math.sqrt((x / a) ** 2 + (y / b) ** 2 + (z / c) ** 2)
    return inner * (inner - 1) / (math.sqrt((x / a**2) ** 2 + (y / b**2) ** 2 + (z / c**2) ** 2) + 1e-9)


@fast
def box(x: float, y: float, z: float, a: float, b: float, c: float, rounding: float) -> float:
    dx, dy, dz = abs(x) - a + rounding, abs(y) - b + rounding, abs(z) - c + rounding
    return math.sqrt(max(dx, 0) ** 2 + max(dy, 0) ** 2 + max(dz, 0) ** 2) + min(max(dx, dy, dz), 0) - rounding


@fast
def blend(first: float, second: float, reach: float) -> float:
    """The union of two shapes, with the seam filled."""
    overlap = max(reach - abs(first - second), 0) / reach
    return min(first, second) - overlap * overlap * reach / 4


@fast
def carve(shape: float, hole: float, reach: float) -> float:
    return -blend(-shape, hole, reach)


@fast
def inside(distance: float, softness: float) -> float:
    """1 well within an outline and 0 well outside it."""
    share = min(max(0.5 - distance / (2 * softness), 0), 1)
    return share * share * (3 - 2 * share)


@fast
def mix(under: float, over: float, share: float) -> float:
    return under + (over - under) * share


def camera(distance: Callable, paint: Callable) -> Callable:
    """`distance(x, y, z, traits)` gives the shape, and `paint` its grey and its gloss at a point on it."""

    @fast
    def march(start: np.ndarray, ray: np.ndarray, traits: tuple) -> float:
        depth = 0.0
        for _ in range(120):
            step = distance(start[0] + depth * ray[0], start[1] + depth * ray[1], start[2] + depth * ray[2], traits)
            if step < 0.002:
                return depth
            depth += 0.85 * step
            if depth > 8:
                break
        return -1.0

    @fast
    def shade(point: np.ndarray, ray: np.ndarray, light: np.ndarray, traits: tuple) -> float:
        x, y, z = point
        here, normal = distance(x, y, z, traits), np.empty(3)
        normal[0] = distance(x + 0.002, y, z, traits) - here
        normal[1] = distance(x, y + 0.002, z, traits) - here
        normal[2] = distance(x, y, z + 0.002, traits) - here
        normal /= math.sqrt((normal**2).sum()) + 1e-12
        openness, lit = 0.0, 1.0
        for reach in (0.04, 0.1, 0.2):
            openness += (
                distance(x + reach * normal[0], y + reach * normal[1], z + reach * normal[2], traits) / reach / 3
            )
        for reach in (0.05, 0.1, 0.17, 0.26, 0.4, 0.6):
            lit = min(
                lit, 3 * distance(x + reach * light[0], y + reach * light[1], z + reach * light[2], traits) / reach
            )
        grey, gloss = paint(x, y, z, traits)
        facing, halfway = max((normal * light).sum(), 0), light - ray
        glint = max((normal * halfway).sum() / math.sqrt((halfway**2).sum()), 0) ** 30
        ambient = (0.26 + 0.08 * normal[1]) * min(max(openness, 0.1), 1)
        return grey * (ambient + 0.8 * facing * (0.3 + 0.7 * max(lit, 0))) + gloss * glint

    @fast
    def photograph(traits: tuple, turn: np.ndarray, half_width: float, light: np.ndarray, pixels: int) -> np.ndarray:
        """`turn` has the camera's right, up and back directions as rows."""
        image = np.full((pixels, pixels), BACKDROP)
        lamp = light[0] * turn[0] + light[1] * turn[1] + light[2] * turn[2]
        for row in range(pixels):
            for column in range(pixels):
                across, up = (2 * column + 1) / pixels - 1, 1 - (2 * row + 1) / pixels
                ray = half_width * (across * turn[0] + up * turn[1]) - 14 * turn[2]
                ray /= math.sqrt((ray**2).sum())
                start = 14 * turn[2] + 10.5 * ray
                depth = march(start, ray, traits)
                if depth >= 0:
                    image[row, column] = shade(start + depth * ray, ray, lamp, traits)
        return image

    return photograph


def viewpoint(yaw_deg: float, pitch_deg: float) -> np.ndarray:
    yaw, pitch = np.radians([yaw_deg, pitch_deg])
    right = np.array([np.cos(yaw), 0, -np.sin(yaw)])
    back = np.array([np.sin(yaw) * np.cos(pitch), np.sin(pitch), np.cos(yaw) * np.cos(pitch)])
    return np.array([right, np.cross(back, right), back])
