"""Users' picture files, as cameras, scanners and editors save them."""

import warnings
from collections.abc import Collection
from pathlib import Path

from PIL import Image, ImageOps

from paradigms.errors import SetupError

SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".tif", ".tiff", ".webp")


def pictures_in(folder: Path, suffixes: Collection[str] = SUFFIXES) -> list[Path]:
    """In the order of their names, by which markers number them from 1."""
    try:
        found = [path for path in folder.iterdir() if path.suffix.lower() in suffixes and path.name[0] != "."]
    except (FileNotFoundError, NotADirectoryError) as error:
        raise SetupError(f"There is no folder {folder}. Choose a folder of pictures.") from error
    except OSError as error:
        raise SetupError(f"The picture folder {folder} cannot be read ({error.strerror}). Choose another.") from error
    return sorted(found, key=lambda path: (path.name.casefold(), path.name))


def open_picture(path: Path, enough_pixels: int | None = None) -> Image.Image:
    """Upright. A JPEG is read faster if `enough_pixels` says how short its sides may be."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", Image.DecompressionBombWarning)
            with Image.open(path) as stored:
                if enough_pixels:
                    stored.draft("RGB", (enough_pixels, enough_pixels))
                return ImageOps.exif_transpose(stored)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        limit = (Image.MAX_IMAGE_PIXELS or 0) // 10**6
        raise SetupError(f"The picture {path} has over {limit} megapixels. Scale it down.") from error
    except (OSError, ValueError, SyntaxError) as error:
        raise SetupError(f"The picture {path} cannot be read ({error}). Save it as PNG or JPEG.") from error


def as_rgba(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I;16"):  # a plain conversion would clip it to white
        image = image.point(lambda level: level / 257)
    return image.convert("RGBA")
