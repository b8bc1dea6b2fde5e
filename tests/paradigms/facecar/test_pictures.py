from collections import Counter

import numpy as np
import pytest
from PIL import Image

from paradigms.errors import SetupError
from paradigms.facecar.pictures import built_in_folder, read_picture, read_set, scramble


@pytest.fixture(scope="module")
def face():
    return read_picture(built_in_folder() / "faces" / "02-front.png")


def test_the_built_in_set_has_18_matched_pictures_a_category_in_three_views():
    pictures = np.array(list(read_set(None).values()))
    assert pictures.shape == (2, 18, 256, 256)
    assert np.ptp(pictures.mean(axis=(2, 3))) < 0.1 and np.ptp(pictures.std(axis=(2, 3))) < 0.1
    views = Counter((path.parent.name, path.stem[3:]) for path in built_in_folder().glob("*/*.png"))
    assert len(views) == 6 and set(views.values()) == {6}


@pytest.mark.parametrize("coherence", [0, 0.5, 0.9])
def test_scrambling_keeps_the_amplitudes_and_mixes_the_phases_as_dakin_does(face, coherence):
    own, found = np.fft.fft2(face), np.fft.fft2(scramble(face, coherence, 4))
    np.testing.assert_allclose(np.abs(found), np.abs(own), atol=1e-5)
    phase, noise = np.angle(own), np.angle(np.fft.fft2(np.random.default_rng(4).random(face.shape)))
    mixed = np.arctan2(*(coherence * part(phase) + (1 - coherence) * part(noise) for part in (np.sin, np.cos)))
    np.testing.assert_allclose(found[1:128], (np.abs(own) * np.exp(1j * mixed))[1:128], atol=1e-4)


def test_scrambling_is_seeded_and_full_coherence_is_the_picture(face):
    np.testing.assert_allclose(scramble(face, 1, 0), face, atol=1e-9)
    assert np.array_equal(scramble(face, 0.5, 1), scramble(face, 0.5, 1))
    assert not np.allclose(scramble(face, 0.5, 1), scramble(face, 0.5, 2))


def test_pictures_are_read_alike_however_they_were_saved(face, tmp_path):
    grey = Image.fromarray(face.astype(np.uint8))
    upright = Image.Exif()
    upright[0x0112] = 6
    grey.rotate(90).save(tmp_path / "turned.png", exif=upright)
    Image.fromarray((face * 257).astype(np.uint16)).save(tmp_path / "deep.png")
    grey.convert("CMYK").save(tmp_path / "print.jpg", quality=95)
    Image.fromarray(np.pad(face, [(0, 0), (60, 60)]).astype(np.uint8)).convert("RGBA").save(tmp_path / "wide.png")
    for path in tmp_path.iterdir():
        assert np.corrcoef(read_picture(path).ravel(), face.ravel())[0, 1] > 0.995, path.name


def test_a_blank_or_damaged_picture_is_named(tmp_path):
    Image.new("L", (50, 50), 9).save(tmp_path / "blank.png")
    (tmp_path / "cut.png").write_bytes((built_in_folder() / "cars" / "01-left.png").read_bytes()[:3000])
    for name, cause in {"blank.png": "is blank", "cut.png": "cannot be read"}.items():
        with pytest.raises(SetupError, match=f"{name} {cause}"):
            read_picture(tmp_path / name)
