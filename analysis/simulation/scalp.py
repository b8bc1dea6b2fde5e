"""Electrodes on the spherical head, and what a dipole gives at each of them."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from analysis.errors import InputError
from analysis.simulation.dipoles import Dipole
from analysis.simulation.head import HEAD
from analysis.simulation.montages import direction, electrode, read_montage
from analysis.simulation.settings import Reference

_EARLOBES = np.array([direction(125, 90), direction(125, -90)])
# Each is the first site less the second: above and below the right eye, and beside the right and the left eye.
EOG_SITES = {"VEOG": (direction(94, 22), direction(130, 22)), "HEOG": (direction(110, 48), direction(110, -48))}


class Scalp:
    """The EEG channels of a montage, then VEOG and HEOG if wanted. A pattern is one number for each channel."""

    def __init__(self, montage: str, reference: Reference = "earlobes", eog: bool = True) -> None:
        electrodes = read_montage(montage)
        if reference == "average" and len(electrodes) < 2:
            raise InputError("One electrode against the average is always zero. Add electrodes, or use the earlobes.")
        pairs = EOG_SITES if eog else {}
        self.channels = [*electrodes, *pairs]
        self.channel_types = ["eeg"] * len(electrodes) + ["eog"] * len(pairs)
        self.electrodes = np.array(list(electrodes.values()))
        self._reference = _EARLOBES if reference == "earlobes" else self.electrodes
        self._eog_sites = np.array(list(pairs.values())).reshape(-1, 3)
        self._average = reference == "average"

    def lead_field(self, places: np.ndarray) -> np.ndarray:
        """µV per nA·m, as channels × places × 3."""
        count = len(self.electrodes)
        field = HEAD.lead_field(np.vstack([self.electrodes, _EARLOBES, self._eog_sites]), places)
        eeg, ears, eog = field[:count], field[count : count + 2], field[count + 2 :]
        return np.concatenate([eeg - (eeg if self._average else ears).mean(axis=0), eog[::2] - eog[1::2]])

    def project(self, dipoles: Sequence[Dipole]) -> np.ndarray:
        """Each dipole's potential in µV, as channels × dipoles."""
        field = self.lead_field(np.array([dipole.place for dipole in dipoles]))
        return np.einsum("cdk,dk->cd", field, np.array([dipole.moment for dipole in dipoles]))

    def pattern(self, dipoles: Sequence[Dipole], unit_at: str) -> np.ndarray:
        """The dipoles' joint pattern, scaled to 1 at a 10-10 site, which the montage need not have."""
        field = HEAD.lead_field(
            np.vstack([electrode(unit_at), self._reference]), np.array([dipole.place for dipole in dipoles])
        )
        potential = np.einsum("cdk,dk->c", field, np.array([dipole.moment for dipole in dipoles]))
        return self.project(dipoles).sum(axis=1) / (potential[0] - potential[1:].mean())

    def only(self, names: Sequence[str]) -> np.ndarray:
        """1 at those of the named channels that exist and 0 elsewhere: no physics, but an exact truth for tests."""
        wanted = {name.lower() for name in names}
        return np.array([float(channel.lower() in wanted) for channel in self.channels])


@cache
def scalp_of(montage: str, reference: Reference, eog: bool) -> Scalp:
    return Scalp(montage, reference, eog)
