"""Where electrodes sit on the spherical head, as unit vectors. Fpz, T7 and Oz lie 92° from Cz, as on BioSemi caps."""

import re
from functools import cache

import numpy as np

from analysis.errors import InputError
from analysis.simulation.head import unit

TEN_TWENTY = "Fp1,Fp2,F7,F3,Fz,F4,F8,T7,C3,Cz,C4,T8,P7,P3,Pz,P4,P8,O1,O2"
_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8", "m1": "tp9", "m2": "tp10"}


def direction(from_top: float | np.ndarray, from_nose: float | np.ndarray) -> np.ndarray:
    """The unit vector at these angles in degrees; `from_nose` is positive to the right."""
    polar, azimuth = np.radians(from_top), np.radians(from_nose)
    return np.array([np.sin(polar) * np.sin(azimuth), np.sin(polar) * np.cos(azimuth), np.cos(polar)])


def read_montage(text: str) -> dict[str, np.ndarray]:
    """The electrodes of `10-20`, of one of MNE's standard montages, or of a list of names."""
    names = [name for name in re.split(r"[,;\s]+", TEN_TWENTY if text.strip() == "10-20" else text) if name]
    if len(names) == 1 and names[0].lower() in _standard_montages():
        return _standard(_standard_montages()[names[0].lower()])
    found = {name: find_electrode(name) for name in names}
    unknown = [name for name, site in found.items() if site is None]
    if unknown or not names:
        raise InputError(
            f"The simulator knows no electrode or montage named {(unknown or [text])[0][:40]!r}. Give 10-05 names "
            f"separated by commas, 10-20, or one of: {', '.join(_standard_montages().values())}."
        )
    if len({name.lower() for name in names}) < len(names):
        raise InputError("The simulator's montage names an electrode twice. Give each once.")
    return {name: electrode(name) for name in names}


def electrode(name: str) -> np.ndarray:
    site = find_electrode(name)
    if site is None:
        raise InputError(f"There is no standard electrode named {name!r}. Use a name of the 10-05 system.")
    return site


def find_electrode(name: str) -> np.ndarray | None:
    key = _OLD_NAMES.get(name.lower(), name.lower())
    for montage in ("biosemi64", "easycap-m1", "spherical_1005"):
        if montage in _standard_montages() and key in _by_lower_name(montage):
            return _by_lower_name(montage)[key]
    return None


def fit_to_sphere(points: np.ndarray) -> np.ndarray:
    """Directions from the centre of the sphere that fits the points best."""
    centre = np.linalg.lstsq(np.column_stack([2 * points, np.ones(len(points))]), (points**2).sum(axis=1))[0][:3]
    return unit(points - centre)


@cache
def _standard_montages() -> dict[str, str]:
    from mne.channels import get_builtin_montages

    return {name.lower(): name for name in get_builtin_montages() if not name.startswith("artinis")}


@cache
def _by_lower_name(montage: str) -> dict[str, np.ndarray]:
    return {name.lower(): site for name, site in _standard(_standard_montages()[montage]).items()}


@cache
def _standard(montage: str) -> dict[str, np.ndarray]:
    from mne.channels import make_standard_montage

    positions = make_standard_montage(montage).get_positions()["ch_pos"]
    sites = fit_to_sphere(np.array(list(positions.values())))
    if montage.startswith("spherical"):
        # These put the nasion on the equator, and so Fpz at 72°.
        polar = np.degrees(np.arccos(sites[:, 2].clip(-1, 1))) * 92 / 72
        sites = direction(polar, np.degrees(np.arctan2(sites[:, 0], sites[:, 1]))).T
    return dict(zip(positions, sites, strict=True))
