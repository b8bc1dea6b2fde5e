"""Render the built-in faces and cars: python -m scripts.render_stimuli"""

import argparse
from pathlib import Path

import numpy as np
from PIL import Image

from paradigms.facecar.pictures import SIZE, built_in_folder, match, save_picture
from scripts.render_stimuli import cars, faces

_VIEWS = {"left": 1, "front": 0, "right": -1}  # the way that it faces
_GAMMA = 1.8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=built_in_folder())
    parser.add_argument("--count", type=int, default=18, help="pictures of each category")
    parser.add_argument("--pixels", type=int, default=2 * SIZE, help="the width at which they are rendered")
    options = parser.parse_args()
    for folder, render in {"faces": faces.render, "cars": cars.render}.items():
        (options.out / folder).mkdir(parents=True, exist_ok=True)
        for number in range(options.count):
            name, view = list(_VIEWS.items())[number % len(_VIEWS)]
            levels = 255 * render(number, view, options.pixels).clip(0, 1) ** (1 / _GAMMA)
            small = Image.fromarray(levels.astype(np.float32)).resize((SIZE, SIZE), Image.Resampling.LANCZOS)
            save_picture(match(np.asarray(small, float)), options.out / folder / f"{number + 1:02}-{name}.png")


main()
