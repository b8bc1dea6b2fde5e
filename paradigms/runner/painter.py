"""Screen elements as PsychoPy stimuli."""

from collections import OrderedDict
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageColor
from psychopy import visual

from paradigms.picture_files import as_rgba, open_picture
from paradigms.runner import lettering
from paradigms.runner.geometry import Geometry
from paradigms.runner.settings import Corner
from paradigms.screens import Disc, Element, Picture, Polygon, Screen, Text

_PATCH_CM = 2.5
_TEXT_SHARE = 0.92  # of the window
_RECENT = 64
_DISCS = 24


class Painter:
    """Keeps what was loaded for the whole task, and the most recent of the rest."""

    def __init__(self, window: Any, geometry: Geometry, corner: Corner) -> None:
        self._window = window
        self._geometry = geometry
        self._loaded: dict[Element, Any] = {}
        self._recent: OrderedDict[Element, Any] = OrderedDict()
        # One array for many discs: a shape each would take longer than a frame.
        self._discs = visual.ElementArrayStim(
            window, nElements=_DISCS, elementTex=None, elementMask="circle", texRes=256, colorSpace="rgb255"
        )
        self._patch = None if corner == "off" else self._make_patch(corner)

    def _units(self, *pixels: float) -> list[float]:
        """In heights of the window, which mean the same on high-density monitors."""
        return [length / self._geometry.window[1] for length in pixels]

    def _make_patch(self, corner: Corner) -> Any:
        side = _PATCH_CM * self._geometry.pixels_per_cm
        x, y = ((length - side) / 2 for length in self._geometry.window)
        place = self._units(x if "right" in corner else -x, y if "top" in corner else -y)
        return visual.Rect(self._window, size=self._units(side, side), pos=place, lineColor=None, fillColor="white")

    def _image(self, image: Image.Image, x: float, y: float, strict: bool) -> Any:
        if strict:
            self._geometry.require_room(abs(x) + image.width / 2, abs(y) + image.height / 2)
        return visual.ImageStim(self._window, image, pos=self._units(round(x), round(y)), size=self._units(*image.size))

    def _text(self, text: Text, strict: bool) -> Any:
        """A stimulus keeps its true size. Other text gives way to a small window."""
        width, height = (_TEXT_SHARE * length for length in self._geometry.window)
        size = self._geometry.span(0, text.height)[1]
        image = lettering.render(text.text, size, width, text.colour)
        while not strict and size > 8 and (image.width > width + 4 or image.height > 0.7 * height):
            size *= 0.85
            image = lettering.render(text.text, size, width, text.colour)
        return self._image(image, self._geometry.pixels(text.x), self._geometry.pixels(text.y), strict)

    def _picture(self, picture: Picture) -> Any:
        image = as_rgba(open_picture(Path(picture.path)))
        (x, width), y = self._geometry.span(picture.x, picture.width), self._geometry.pixels(picture.y)
        height = width * image.height / image.width
        self._geometry.require_room(abs(x) + width / 2, abs(y) + height / 2)
        size = max(2, 2 * round(width / 2)), max(2, 2 * round(height / 2))
        return self._image(image.resize(size, Image.Resampling.LANCZOS), x, y, strict=False)

    def _polygon(self, polygon: Polygon, strict: bool) -> Any:
        points = [(self._geometry.pixels(x), self._geometry.pixels(y)) for x, y in polygon.points]
        if strict:
            self._geometry.require_room(max(abs(x) for x, _ in points), max(abs(y) for _, y in points))
        vertices = [self._units(*point) for point in points]
        return visual.ShapeStim(self._window, vertices=vertices, fillColor=polygon.colour, lineColor=None)

    def _make(self, element: Text | Picture | Polygon, strict: bool) -> Any:
        if isinstance(element, Picture):
            return self._picture(element)
        return self._text(element, strict) if isinstance(element, Text) else self._polygon(element, strict)

    def load(self, element: Element) -> None:
        if isinstance(element, Disc):
            reach = (self._geometry.pixels(abs(centre) + element.radius) for centre in (element.x, element.y))
            self._geometry.require_room(*reach)
        elif element not in self._loaded:
            self._loaded[element] = self._make(element, strict=True)
        self.draw((element,))  # the first drawing is the slow one

    def _stimulus(self, element: Text | Picture | Polygon) -> Any:
        if element in self._loaded:
            return self._loaded[element]
        self._recent[element] = self._recent.pop(element, None) or self._make(element, strict=False)
        if len(self._recent) > _RECENT:
            self._recent.popitem(last=False)
        return self._recent[element]

    def _draw_discs(self, discs: list[Disc]) -> None:
        rows = np.zeros((_DISCS, 7))
        for row, disc in zip(rows, discs, strict=False):
            (x, width), (y, height) = (self._geometry.span(at, 2 * disc.radius) for at in (disc.x, disc.y))
            row[:] = *self._units(x, y, width, height), *ImageColor.getrgb(disc.colour)
        self._discs.xys, self._discs.sizes, self._discs.colors = np.hsplit(rows, [2, 4])
        self._discs.draw()

    def draw(self, screen: Screen) -> None:
        discs: list[Disc] = []
        for element in (*screen, None):
            if discs and (len(discs) == _DISCS or not isinstance(element, Disc)):
                self._draw_discs(discs)
                discs = []
            if isinstance(element, Disc):
                discs.append(element)
            elif element:
                self._stimulus(element).draw()

    def light_patch(self) -> None:
        if self._patch:
            self._patch.draw()
