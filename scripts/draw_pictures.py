"""Draws the imagery task's built-in pictures. Run it with no arguments; it rewrites assets/pictures/imagery."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image, ImageDraw

FOLDER = Path(__file__).resolve().parent.parent / "assets" / "pictures" / "imagery"
SIDE, FINER = 512, 4
INK, WHITE, GREY = "#33363f", "#fbfaf4", "#a9b1bd"
RED, ORANGE, YELLOW, PINK = "#e2523f", "#f2963a", "#f7d148", "#f3a3bf"
GREEN, GRASS, BLUE, PURPLE, BROWN = "#3f9a57", "#8fca72", "#3c82cf", "#8d68c4", "#96623c"
SKY, SEA, SAND, NIGHT = "#bfe1f3", "#79bfe3", "#f3e3bd", "#2c3a66"


class Card:
    """A square of 100 by 100, with y downwards."""

    def __init__(self, background: str, ground: str | None) -> None:
        self._scale = SIDE * FINER / 100
        self._image = Image.new("RGB", (SIDE * FINER,) * 2, background)
        self._pen = ImageDraw.Draw(self._image)
        if ground:
            self.box(ground, 0, 80, 100, 100)

    def _at(self, *values: float) -> list[float]:
        return [value * self._scale for value in values]

    def oval(self, colour: str, x: float, y: float, wide: float, high: float | None = None) -> None:
        high = high or wide
        self._pen.ellipse(self._at(x - wide, y - high, x + wide, y + high), colour)

    def dome(self, colour: str, x: float, y: float, wide: float, high: float) -> None:
        """The upper half of an oval; the lower half if `high` is negative."""
        bounds = self._at(x - wide, y - abs(high), x + wide, y + abs(high))
        self._pen.pieslice(bounds, *((180, 360) if high > 0 else (0, 180)), colour)

    def box(self, colour: str, left: float, top: float, right: float, bottom: float, rounding: float = 0) -> None:
        self._pen.rounded_rectangle(self._at(left, top, right, bottom), rounding * self._scale, colour)

    def shape(self, colour: str, *corners: float) -> None:
        self._pen.polygon(self._at(*corners), colour)

    def line(self, colour: str, width: float, *points: float) -> None:
        self._pen.line(self._at(*points), colour, round(width * self._scale))
        for x, y in zip(points[::2], points[1::2], strict=True):
            self.oval(colour, x, y, width / 2)

    def eye(self, x: float, y: float, size: float = 3) -> None:
        self.oval(WHITE, x, y, size)
        self.oval(INK, x, y, 0.55 * size)

    def smile(self, x: float, y: float, size: float) -> None:
        self._pen.arc(self._at(x - size, y - size, x + size, y + size), 30, 150, INK, round(self._scale))

    def cloud(self, x: float, y: float) -> None:
        self.box(WHITE, x - 11, y, x + 11, y + 7, 3.5)
        self.oval(WHITE, x - 2, y + 0.5, 5.5)

    def wheel(self, x: float, y: float, size: float) -> None:
        self.oval(INK, x, y, size)
        self.oval(GREY, x, y, size / 2.2)

    def save(self, path: Path) -> None:
        corners = Image.new("L", self._image.size)
        ImageDraw.Draw(corners).rounded_rectangle(self._at(0, 0, 100, 100), 7 * self._scale, 255)
        card = Image.composite(self._image, Image.new("RGB", self._image.size), corners)
        card.reduce(FINER).quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def around(count: int, x: float, y: float, distance: float) -> Iterator[tuple[float, float]]:
    for place in range(count):
        angle = 2 * math.pi * place / count
        yield x + distance * math.sin(angle), y - distance * math.cos(angle)


def house(card: Card) -> None:
    card.oval(YELLOW, 15, 16, 8)
    card.box(BROWN, 64, 20, 72, 40)
    card.box(WHITE, 23, 45, 77, 85)
    card.shape(RED, 15, 47, 50, 17, 85, 47)
    card.box(BLUE, 31, 59, 45, 85, 1)
    card.oval(YELLOW, 42, 73, 1.2)
    for x, y in ((54, 56), (62, 56), (54, 64), (62, 64)):
        card.box(SEA, x, y, x + 7, y + 7)


def tree(card: Card) -> None:
    card.box(BROWN, 44, 50, 56, 88, 2)
    for x, y in ((50, 28), (32, 45), (68, 45), (50, 46)):
        card.oval(GREEN, x, y, 18)
    for x, y in ((44, 22), (59, 33), (28, 44), (46, 50), (71, 50), (72, 88)):
        card.oval(RED, x, y, 3.8)


def boat(card: Card) -> None:
    card.cloud(20, 18)
    card.line(BROWN, 2, 50, 13, 50, 72)
    card.shape(WHITE, 53, 22, 53, 65, 82, 65)
    card.shape(YELLOW, 47, 30, 47, 65, 25, 65)
    card.shape(GREEN, 51, 11, 63, 15, 51, 19)
    card.shape(RED, 15, 70, 87, 70, 75, 87, 27, 87)
    for x in (37, 51, 65):
        card.oval(WHITE, x, 78, 2.7)


def fish(card: Card) -> None:
    card.shape(RED, 66, 50, 90, 32, 85, 50, 90, 68)
    card.shape(RED, 36, 35, 54, 20, 60, 38)
    card.oval(ORANGE, 46, 50, 29, 19)
    for x, reach in ((44, 16), (56, 14)):
        card.line(WHITE, 4, x, 50 - reach, x + 2, 50, x, 50 + reach)
    card.eye(30, 46, 4)
    card.smile(26, 52, 5)
    for x, y, size in ((13, 34, 2), (17, 24, 3), (12, 13, 4)):
        card.oval(SKY, x, y, size)
    card.line(GREEN, 3, 20, 92, 16, 84, 21, 77, 17, 70)


def cat(card: Card) -> None:
    card.line(ORANGE, 6, 64, 85, 80, 80, 84, 62)
    card.oval(ORANGE, 50, 72, 20, 19)
    for side in (-1, 1):
        card.shape(ORANGE, 50 + side * 21, 36, 50 + side * 20, 10, 50 + side * 3, 24)
        card.shape(PINK, 50 + side * 17, 28, 50 + side * 17, 17, 50 + side * 9, 24)
        card.oval(WHITE, 50 + side * 8, 89, 6, 4)
    card.oval(BLUE, 50, 55, 14, 6)
    card.oval(ORANGE, 50, 39, 22, 18)
    card.oval(YELLOW, 50, 63, 3)
    for side in (-1, 1):
        card.eye(50 + side * 9, 35, 4)
        card.smile(50 + side * 3, 45, 3.7)
        for y in (42, 49):
            card.line(INK, 0.6, 50 + side * 12, 45, 50 + side * 29, y)
    card.shape(RED, 47, 42, 53, 42, 50, 46)


def butterfly(card: Card) -> None:
    for side in (-1, 1):
        card.oval(PINK, 50 + side * 16, 67, 14)
        card.oval(PURPLE, 50 + side * 21, 41, 19)
        card.oval(YELLOW, 50 + side * 23, 39, 7)
        card.oval(WHITE, 50 + side * 17, 69, 4.5)
        card.line(INK, 1, 50, 28, 50 + side * 8, 13)
        card.oval(INK, 50 + side * 8, 13, 2)
    card.oval(INK, 50, 55, 4, 23)
    card.oval(INK, 50, 30, 5.5)


def rocket(card: Card) -> None:
    for x, y in ((14, 20), (22, 52), (12, 80), (84, 56), (80, 86)):
        card.oval(WHITE, x, y, 1.3)
    card.oval(YELLOW, 81, 19, 9)
    card.oval(NIGHT, 85, 16, 8)
    card.shape(ORANGE, 42, 72, 58, 72, 50, 94)
    card.shape(RED, 50, 42, 73, 68, 73, 80, 50, 68, 27, 80, 27, 68)
    card.box(WHITE, 37, 27, 63, 74, 3)
    card.shape(RED, 36, 30, 50, 7, 64, 30)
    for y in (42, 59):
        card.oval(BLUE, 50, y, 6)


def car(card: Card) -> None:
    card.cloud(76, 16)
    card.box(RED, 26, 36, 70, 66, 10)
    card.box(RED, 9, 54, 91, 77, 7)
    card.box(SKY, 31, 41, 46, 54, 3)
    card.box(SKY, 50, 41, 65, 54, 3)
    card.oval(YELLOW, 86, 62, 3.3)
    card.wheel(28, 77, 9)
    card.wheel(72, 77, 9)


def balloons(card: Card) -> None:
    for colour, x, y in ((RED, 27, 39), (BLUE, 73, 39), (YELLOW, 50, 27)):
        card.line(INK, 0.6, x, y + 17, 50, 88)
        card.oval(colour, x, y, 14, 17)
        card.shape(colour, x, y + 14, x - 3, y + 20, x + 3, y + 20)
        card.oval(WHITE, x - 6, y - 7, 2, 3.5)
    card.shape(GREEN, 42, 83, 58, 93, 58, 83, 42, 93)


def snowman(card: Card) -> None:
    for side in (-1, 1):
        card.line(BROWN, 1.8, 50, 66, 50 + side * 34, 49)
    card.oval(WHITE, 50, 68, 22)
    card.oval(WHITE, 50, 36, 15)
    card.box(INK, 40, 8, 60, 24, 1)
    card.line(INK, 3, 34, 24, 66, 24)
    card.line(RED, 5, 38, 50, 61, 50, 63, 64)
    for x, y in ((44, 33), (56, 33), (50, 61), (50, 69), (50, 77)):
        card.oval(INK, x, y, 1.9)
    card.shape(ORANGE, 49, 36.5, 63, 40, 49, 41.5)


def ice_cream(card: Card) -> None:
    card.shape(ORANGE, 33, 52, 67, 52, 50, 94)
    for colour, x, y in ((BROWN, 50, 29), (PINK, 39, 46), (GRASS, 61, 46)):
        card.oval(colour, x, y, 14)
    card.line(GREEN, 1, 50, 12, 55, 5)
    card.oval(RED, 50, 14, 4.3)
    for y, reach in ((66, 9), (74, 6), (82, 3)):
        card.line(BROWN, 0.8, 50 - reach, y, 50 + reach, y)


def umbrella(card: Card) -> None:
    card.line(BROWN, 2.8, 50, 13, 50, 83, 48, 87, 43, 88, 39, 86, 38, 82)
    for colour, wide in ((PURPLE, 37), (YELLOW, 23), (PURPLE, 8)):
        card.dome(colour, 50, 52, wide, 34)
    for x, y in ((12, 20), (86, 16), (16, 68), (82, 66), (72, 85)):
        card.oval(BLUE, x, y, 2.5)
        card.shape(BLUE, x - 2.3, y - 1, x, y - 6, x + 2.3, y - 1)


def train(card: Card) -> None:
    for x, y, size in ((72, 24, 4), (62, 16, 5.5), (47, 13, 7)):
        card.oval(WHITE, x, y, size)
    card.shape(INK, 68, 32, 82, 32, 79, 52, 71, 52)
    card.box(GREEN, 30, 49, 87, 73, 6)
    card.box(BLUE, 13, 35, 43, 73)
    card.box(RED, 9, 30, 47, 37, 2)
    card.box(YELLOW, 20, 42, 36, 55, 2)
    card.wheel(28, 74, 11)
    card.wheel(56, 78, 7)
    card.wheel(75, 78, 7)


def duck(card: Card) -> None:
    card.shape(YELLOW, 66, 58, 90, 48, 80, 74)
    card.oval(YELLOW, 54, 68, 28, 18)
    card.oval(ORANGE, 20, 41, 10, 4)
    card.oval(YELLOW, 37, 38, 15)
    card.dome(ORANGE, 58, 63, 14, -11)
    card.eye(33, 34, 3.6)
    card.dome(GREEN, 39, 26, 10, 10)
    card.line(GREEN, 2.5, 24, 26, 48, 26)


def mushroom(card: Card) -> None:
    card.box(WHITE, 38, 45, 62, 88, 8)
    card.dome(RED, 50, 53, 37, 38)
    for x, y, size in ((28, 42, 5), (42, 27, 5), (53, 43, 5.5), (63, 29, 4), (75, 44, 4)):
        card.oval(WHITE, x, y, size)
    card.box(BROWN, 45, 71, 55, 88, 4)
    card.oval(BLUE, 50, 62, 3.3)


def robot(card: Card) -> None:
    card.line(INK, 1.4, 50, 10, 50, 50)
    card.oval(RED, 50, 10, 3.3)
    for side, hand in ((-1, 72), (1, 38)):
        card.line(GREY, 5, 50, 55, 50 + side * 28, 57, 50 + side * 31, hand)
        card.line(INK, 7, 50 + side * 9, 74, 50 + side * 9, 89, 50 + side * 14, 89)
    card.box(GREY, 34, 18, 66, 43, 5)
    card.box(BLUE, 31, 46, 69, 78, 4)
    card.eye(43, 28, 4.3)
    card.eye(57, 28, 4.3)
    card.smile(50, 32, 7)
    for colour, x in ((RED, 40), (YELLOW, 50), (GRASS, 60)):
        card.oval(colour, x, 60, 3.5)


def cake(card: Card) -> None:
    card.oval(WHITE, 50, 84, 42, 6)
    card.box(BROWN, 18, 60, 82, 84, 3)
    card.box(PINK, 27, 42, 73, 61, 3)
    for x in range(26, 82, 16):
        card.dome(WHITE, x, 60, 8, -7)
    for colour, x in ((BLUE, 38), (GREEN, 50), (PURPLE, 62)):
        card.box(colour, x - 1.8, 27, x + 1.8, 42)
        card.oval(ORANGE, x, 22, 2.4, 4)
        card.oval(RED, x, 51, 2.7)


def turtle(card: Card) -> None:
    for pair in zip(around(10, 78, 21, 11), around(10, 78, 21, 15), strict=True):
        card.line(ORANGE, 1.4, *pair[0], *pair[1])
    card.oval(YELLOW, 78, 21, 8)
    card.line(GRASS, 10, 38, 83, 38, 70, 68, 70, 68, 83)
    card.line(GRASS, 9, 32, 70, 20, 60)
    card.oval(GRASS, 18, 56, 10)
    card.dome(GREEN, 55, 75, 30, 33)
    for x, y in ((38, 66), (55, 66), (72, 66), (47, 53), (63, 53)):
        card.oval(YELLOW, x, y, 4.5)
    card.eye(16, 53)
    card.smile(15, 57, 4.5)


def owl(card: Card) -> None:
    card.line(GREEN, 4, 8, 86, 92, 82)
    card.shape(BROWN, 27, 45, 26, 11, 50, 27, 74, 11, 73, 45)
    card.oval(BROWN, 50, 52, 27, 31)
    card.oval(SAND, 50, 66, 15, 15)
    for side in (-1, 1):
        card.oval(YELLOW, 50 + side * 11, 37, 10)
        card.eye(50 + side * 11, 37, 7)
        card.oval(ORANGE, 50 + side * 8, 83, 4.5, 3)
    card.shape(ORANGE, 46, 45, 54, 45, 50, 54)
    for x, y in ((44, 62), (56, 62), (50, 69)):
        card.smile(x, y, 3.3)


def kite(card: Card) -> None:
    card.cloud(20, 16)
    card.line(INK, 0.7, 56, 66, 48, 77, 34, 79, 24, 89, 10, 90)
    for colour, x, y in ((RED, 34, 7), (YELLOW, 78, 7), (BLUE, 34, 66), (GREEN, 78, 66)):
        card.shape(colour, 56, 31, x, 31, 56, y)
    for colour, x, y in ((PURPLE, 48, 77), (ORANGE, 34, 79), (PINK, 22, 89)):
        card.shape(colour, x - 3, y - 5, x + 3, y + 5, x - 3, y + 5, x + 3, y - 5)


PICTURES: list[tuple[Callable[[Card], None], str, str | None]] = [
    *((draw, SKY, GRASS) for draw in (house, tree, mushroom)),
    *((draw, SKY, None) for draw in (balloons, ice_cream, kite, butterfly)),
    *((draw, SKY, SEA) for draw in (boat, duck)),
    *((draw, SKY, SAND) for draw in (train, turtle)),
    *((draw, SAND, GREY) for draw in (car, cat, robot)),
    *((draw, SAND, None) for draw in (umbrella, cake)),
    *((draw, NIGHT, None) for draw in (rocket, owl)),
    (fish, SEA, SAND),
    (snowman, SEA, SKY),
]

if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for draw, background, ground in PICTURES:
        card = Card(background, ground)
        draw(card)
        card.save(FOLDER / f"{draw.__name__}.png")
