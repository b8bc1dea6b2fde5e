"""The pictures to recall: the built-in set, or a clinic's own."""

import random
from importlib.resources import files
from pathlib import Path

from PIL import Image, ImageOps

from paradigms.errors import SetupError
from paradigms.screens import Picture, Screen

_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp", ".tif", ".tiff")
_MOST_PIXELS = 60_000_000
_APART = 0.56  # from the centre to each picture's middle, in picture sizes


def list_pictures(folder: Path | None) -> list[Path]:
    """In the order of their names, by which markers number them from 1."""
    folder = folder or Path(str(files("assets") / "pictures" / "imagery"))
    try:
        found = [path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES and path.name[0] != "."]
    except OSError as error:
        raise SetupError(f"The picture folder {folder} cannot be read ({error.strerror}). Choose another.") from error
    if len(found) < 2:
        raise SetupError(f"A trial needs two pictures, and {folder} holds {len(found)}. Add PNG or JPEG files to it.")
    return sorted(found, key=lambda path: (path.name.casefold(), path.name))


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
    try:
        with Image.open(path) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise ValueError(f"it has over {_MOST_PIXELS // 10**6} million pixels")
            image.draft(None, (256, 256))
            width, height = ImageOps.exif_transpose(image).size
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise SetupError(f"The picture {path} cannot be read ({error}). Replace or remove it.") from error
    return width / height
