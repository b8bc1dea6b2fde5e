"""The task's pictures: reading, cropping, matching and phase scrambling. A picture is an array of grey levels."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from paradigms.errors import SetupError
from paradigms.picture_files import SUFFIXES, open_picture, pictures_in

SIZE = 256
FOLDERS = {"face": "faces", "car": "cars"}
MOST_PICTURES = 200
LUMINANCE, CONTRAST = 120.0, 42.0  # scrambled levels are near normal, and stay in range to almost 3 SD
_SUFFIXES = (*SUFFIXES, ".pgm", ".ppm", ".avif", ".heic")
_BACKDROP = (128, 128, 128, 255)
_MATCHING_ROUNDS = 50


def built_in_folder() -> Path:
    return Path(str(files("assets"))) / "stimuli" / "facecar"


def list_pictures(folder: Path) -> list[Path]:
    found = pictures_in(folder, _SUFFIXES)
    if not 2 <= len(found) <= MOST_PICTURES:
        raise SetupError(
            f"{folder} must hold 2 to {MOST_PICTURES} pictures (such as PNG or JPEG), and it holds {len(found)}."
        )
    return found


def read_picture(path: Path, crop: float = 1, pad: bool = False) -> np.ndarray:
    """The central `crop` share of a picture, upright, grey and 256 × 256. `pad` adds grey in place of cutting."""
    image = _grey(open_picture(path))
    image = ImageOps.crop(image, tuple(int(length * (1 - crop) / 2) for length in image.size))
    if pad:
        side = max(image.size)
        square = (
            Image.new("L", (side, side), round(np.asarray(image).mean())) if side <= 16 * min(image.size) else image
        )
        square.paste(image, ((square.width - image.width) // 2, (square.height - image.height) // 2))
        image = square
    picture = np.asarray(ImageOps.fit(image, (SIZE, SIZE), Image.Resampling.LANCZOS), float)
    if picture.std() < 1:
        raise SetupError(f"The picture {path} is blank. Remove it.")
    return picture


def _grey(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I") or image.mode == "F":  # a plain conversion would clip these to white
        levels = np.nan_to_num(np.asarray(image, float)).clip(0)
        return Image.fromarray((levels * 255 / (levels.max() or 1)).astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, _BACKDROP), image.convert("RGBA"))
    return image.convert("L")


def read_set(folder: Path | None) -> dict[str, list[np.ndarray]]:
    """A prepared set, or the built-in one, by category."""
    root = folder or built_in_folder()
    if not all((root / name).is_dir() for name in FOLDERS.values()):
        raise SetupError(
            f"{root} is no set of stimuli: it must hold the folders faces and cars. Make one on the Stimuli page or "
            "with `evokelab stimuli`, or clear stimulus_folder."
        )
    return {category: [*map(read_picture, list_pictures(root / name))] for category, name in FOLDERS.items()}


def save_picture(picture: np.ndarray, path: Path) -> None:
    Image.fromarray(eight_bit(picture)).save(path)


def eight_bit(picture: np.ndarray) -> np.ndarray:
    return np.rint(picture).clip(0, 255).astype(np.uint8)


def match(picture: np.ndarray, luminance: float = LUMINANCE, contrast: float = CONTRAST) -> np.ndarray:
    """Give a picture this mean and standard deviation, again and again, since clipping takes some of each back."""
    for _ in range(_MATCHING_ROUNDS):
        scaled = luminance + (picture - picture.mean()) * contrast / picture.std()
        picture = scaled.clip(0, 255)
        if abs(picture.std() - contrast) + abs(picture.mean() - luminance) < 0.01:
            break
    # Plain rounding would move a uniform background, and so the mean, by up to half a level.
    return np.floor(picture + np.random.default_rng(int(picture.sum())).random(picture.shape)).clip(0, 255)


def scramble(picture: np.ndarray, coherence: float, seed: int | Sequence[int]) -> np.ndarray:
    """Weighted mean phase (Dakin and colleagues 2002). The result is not clipped to the range of a display."""
    spectrum = np.fft.rfft2(picture)
    noise = np.fft.rfft2(np.random.default_rng(seed).random(picture.shape))
    own = _direction(spectrum, 1)
    mixed = coherence * own + (1 - coherence) * _direction(noise, 1)
    return np.fft.irfft2(np.abs(spectrum) * _direction(mixed, own), picture.shape)


def _direction(values: np.ndarray, if_zero: np.ndarray | float) -> np.ndarray:
    size = np.abs(values)
    return np.where(size > 1e-9, values / np.maximum(size, 1e-9), if_zero)
