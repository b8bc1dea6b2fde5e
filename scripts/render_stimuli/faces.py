"""A head, modelled from ellipsoids. It is about two units tall, with the eyes at y = 0.1."""

import math
from typing import NamedTuple

import numpy as np

from scripts.render_stimuli.shapes import blend, camera, carve, ellipsoid, fast, inside, mix, viewpoint


class Face(NamedTuple):
    width: float
    jaw: float
    chin: float
    eye_gap: float
    eye_open: float
    nose_length: float
    nose_width: float
    mouth: float
    lips: float
    smile: float
    brow: float
    arch: float
    hairline: float
    parting: float
    hair_length: float
    hair_grey: float
    skin: float
    gaze: float


@fast
def _skin(x: float, y: float, z: float, face: Face) -> float:
    side = abs(x)
    head = ellipsoid(x, y - 0.28, z + 0.1, face.width, 0.76, 0.86)
    head = blend(head, ellipsoid(x, y + 0.28, z - 0.12, face.jaw, face.chin, 0.6), 0.14)
    head = blend(head, ellipsoid(x, y + 1.0, z + 0.2, 0.34, 0.75, 0.36), 0.08)
    if head > 0.45:
        return head - 0.2
    head = blend(head, ellipsoid(x, y + face.chin + 0.13, z - 0.47, 0.2, 0.15, 0.18), 0.16)
    head = blend(head, ellipsoid(side - 0.32, y + 0.16, z - 0.42, 0.2, 0.19, 0.2), 0.14)
    head = carve(head, ellipsoid(side - face.eye_gap, y - 0.11, z - 0.8, 0.17, 0.07, 0.13), 0.15)
    head = blend(head, ellipsoid(side - face.eye_gap, y - 0.09, z - 0.53, 0.15, 0.11, 0.125), 0.04)
    tip = y + face.nose_length
    nose = ellipsoid(x, tip - 0.15, z - 0.75 + 0.42 * (tip - 0.15), 0.055, 0.24, 0.085)
    nose = blend(nose, ellipsoid(x, tip, z - 0.82, 0.07, 0.065, 0.08), 0.05)
    nose = blend(nose, ellipsoid(side - face.nose_width, tip + 0.02, z - 0.745, 0.055, 0.05, 0.06), 0.04)
    head = blend(head, nose, 0.05)
    mouth, bend = _mouth_height(x, y, face), z + 1.6 * x * x
    upper = ellipsoid(x, mouth - 0.025, bend - 0.7, face.mouth, 0.8 * face.lips, 0.06)
    lower = ellipsoid(x, mouth + 0.035, bend - 0.685, 0.85 * face.mouth, face.lips, 0.065)
    head = blend(head, min(upper, lower), 0.04)
    ear = ellipsoid(side - face.width + 0.01 + 0.4 * z - 0.15 * y, y + 0.03, z + 0.04, 0.05, 0.2, 0.12)
    return blend(
        head, carve(ear, ellipsoid(side - face.width - 0.05, y + 0.03, z + 0.01, 0.05, 0.11, 0.06), 0.03), 0.03
    )


@fast
def _mouth_height(x: float, y: float, face: Face) -> float:
    return y + face.nose_length + 0.25 - face.smile * x * x


@fast
def _hair(x: float, y: float, z: float, face: Face) -> float:
    hair = ellipsoid(x, y - 0.33, z + 0.12, face.width + 0.055, 0.81, 0.93)
    if face.hair_length > 0:
        hair = blend(hair, ellipsoid(x, y + 0.1, z + 0.22, face.width + 0.15, face.hair_length, 0.66), 0.15)
    hairline = (
        face.hairline
        - 0.75 * (x - face.parting) ** 2 * inside(0.1 - z, 0.3)
        + 0.006 * (math.sin(31 * x) + math.sin(74 * x + 9 * face.parting))
    )
    bare = max(y - hairline, 0.2 - z) if face.hair_length > 0 else max(y - hairline + 0.6 * max(0.45 - z, 0), -0.3 - z)
    return carve(hair, 0.7 * bare, 0.08)


@fast
def _distance(x: float, y: float, z: float, face: Face) -> float:
    return min(_skin(x, y, z, face), _hair(x, y, z, face))


@fast
def _paint(x: float, y: float, z: float, face: Face) -> tuple[float, float]:
    if _hair(x, y, z, face) < _skin(x, y, z, face):
        around = math.atan2(x - face.parting, z + 0.6 - 0.9 * y)
        strands = math.sin(90 * around + 3 * math.sin(23 * around + 2 * y)) + math.sin(37 * around + 3 * y)
        return face.hair_grey * (1 + 0.22 * strands), 0.03 * (2 + strands)
    grey, gloss = face.skin * mix(1, 0.3, inside(y + 1.2, 0.15)), 0.05
    if z < 0.35:
        return grey, gloss
    side = abs(x)
    across = (side - face.eye_gap) / 0.135
    up = y - 0.09 - 0.008 * across
    brow = y - 0.27 + face.arch * (across - 0.25) ** 2
    grey = mix(
        grey, 0.07, inside(abs(brow) - face.brow * (1 - 0.35 * across), 0.012) * inside(abs(across - 0.1) - 1.2, 0.2)
    )
    lid = face.eye_open * (1 - across**2)
    grey *= 1 - 0.35 * inside(abs(up - lid - 0.04), 0.02) * inside(abs(across) - 1, 0.2)
    grey *= 1 - 0.25 * inside(math.hypot(across, up / 0.08) - 1.3, 0.5)
    opening = inside(max(up - lid, -up - 0.7 * lid), 0.005)
    iris = math.hypot(x - math.copysign(face.eye_gap, x) - face.gaze, y - 0.1)
    eye = mix(mix(0.95, 0.11, inside(iris - 0.056, 0.005)), 0.01, inside(iris - 0.026, 0.005))
    grey, gloss = mix(grey, eye, opening), mix(gloss, 0.2, opening)
    grey = mix(grey, 0.03, inside(abs(up - lid) - 0.011, 0.006) * inside(abs(across) - 1.08, 0.1))
    nostril = math.hypot((side - 0.058) / 0.034, (y + face.nose_length + 0.052) / 0.017)
    grey = mix(grey, 0.06, inside(nostril - 1, 0.4))
    mouth, fullness = _mouth_height(x, y, face), 1 - (x / face.mouth) ** 2
    grey *= 1 - 0.5 * inside(abs(mouth + 0.008) - 1.45 * face.lips * fullness, 0.01)
    return mix(grey, 0.03, inside(abs(mouth) - 0.006, 0.006) * inside(side - face.mouth, 0.02)), gloss


_photograph = camera(_distance, _paint)


def render(number: int, view: int, pixels: int) -> np.ndarray:
    """`view` is −1, 0 or 1."""
    between = np.random.default_rng([1, number]).uniform
    long_hair = number % 2
    face = Face(
        width=between(0.64, 0.71),
        jaw=between(0.5, 0.56) + 0.04 * (1 - long_hair),
        chin=between(0.56, 0.65),
        eye_gap=between(0.255, 0.295),
        eye_open=between(0.042, 0.058),
        nose_length=between(0.19, 0.26),
        nose_width=between(0.065, 0.095),
        mouth=between(0.19, 0.25),
        lips=between(0.03, 0.04) + 0.008 * long_hair,
        smile=between(0.1, 0.9),
        brow=between(0.018, 0.028) + 0.008 * (1 - long_hair),
        arch=between(0.015, 0.04),
        hairline=between(0.6, 0.82),
        parting=between(-0.28, 0.28),
        hair_length=between(0.65, 1.0) * long_hair,
        hair_grey=between(0.03, 0.2),
        skin=between(0.6, 0.8),
        gaze=0.015 * view,
    )
    return _photograph(face, viewpoint(30 * view, 0), 1.25, np.array([between(-0.25, 0.25), 0.4, 0.89]), pixels)
