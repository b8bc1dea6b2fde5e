"""The pictures to recall: the built-in set, or a clinic's own."""

import random
from importlib.resources import files
from pathlib import Path

from paradigms.errors import SetupError
from paradigms.picture_files import open_picture, pictures_in
from paradigms.screens import Picture, Screen

_APART = 0.56  # from the centre to each picture's middle, in picture sizes


def list_pictures(folder: Path | None) -> list[Path]:
    folder = folder or Path(str(files("assets") / "pictures" / "imagery"))
    found = pictures_in(folder)
    if len(found) < 2:
        raise SetupError(f"A trial needs two pictures, and {folder} holds {len(found)}. Add PNG or JPEG files to it.")
    return found


def pairs(pictures: int, trials: int, seed: int) -> list[tuple[int, int]]:
    """Two different pictures a trial, dealt from a deck that is shuffled anew whenever it runs out."""
    rng, dealt = random.Random(seed), list[tuple[int, int]]()
    while len(dealt) < trials:
        deck = rng.sample(range(1, pictures + 1), pictures)
        deck.sort(key=lambda item: bool(dealt) and item in dealt[-1])  # those just seen go to the bottom
        dealt += zip(deck[::2], deck[1::2], strict=False)
    return dealt[:trials]


def side_by_side(left: Path, right: Path, size_deg: float) -> Screen:
    places = ((left, -_APART * size_deg), (right, _APART * size_deg))
    return tuple(Picture(str(path), size_deg * min(1, _aspect(path)), x) for path, x in places)


def _aspect(path: Path) -> float:
    width, height = open_picture(path, 256).size
    return width / height
