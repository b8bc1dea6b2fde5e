"""Ongoing EEG: Gaussian noise shaped to EEG spectra, from the brain's dipoles and from the cortex at large."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from analysis.simulation.dipoles import Dipole
from analysis.simulation.head import spread_evenly
from analysis.simulation.scalp import Scalp

_HOP_SECONDS = 2
_HIGHEST_HZ = 250
_DIFFUSE_UV = 6.5
_OWN_SHARE = 0.06  # of the diffuse power, which an electrode shares with no other
_AMPLIFIER_UV_PER_ROOT_HZ = 0.1


class Background:
    """Made in overlapping blocks of a fixed length, so the samples do not depend on how they are asked for.

    Each block is drawn and mixed as a spectrum, which keeps the cost low at high sampling rates.
    """

    def __init__(
        self, scalp: Scalp, brain: Sequence[Dipole], rate: float, size: float, rng: np.random.Generator
    ) -> None:
        self._rng = rng
        self._hop = round(_HOP_SECONDS * rate)
        hz = np.fft.rfftfreq(2 * self._hop, 1 / rate)[:-1]
        hz = hz[hz <= _HIGHEST_HZ]
        count = len(scalp.channels)
        alpha_hz = rng.uniform(9.3, 10.7)
        power = np.array(
            [_spectrum(hz, alpha_hz, *_rhythm_shares(dipole)) for dipole in brain]
            + [_spectrum(hz, alpha_hz, 0.05, 0.08, 0.06)] * count
            + [np.full(len(hz), hz[1] * _AMPLIFIER_UV_PER_ROOT_HZ**2)] * count
        )
        self._amplitudes = (np.sqrt(power) * self._hop).astype(np.float32)
        mixing = np.hstack([scalp.project(brain), _diffuse_mixing(scalp), np.eye(count)])
        self._mixing = (size * mixing).astype(np.float32)
        # The squares of overlapping halves add to 1, so the variance is the same at every sample.
        self._window = np.sin(np.pi * (np.arange(2 * self._hop) + 0.5) / (2 * self._hop)).astype(np.float32)
        self._tail = self._block()[self._hop :]
        self._ready = self._tail[:0]

    def read(self, count: int) -> np.ndarray:
        """The next samples in µV, as samples × channels."""
        pieces = [self._ready]
        for _ in range(-((len(self._ready) - count) // self._hop)):
            block = self._block()
            pieces.append(self._tail + block[: self._hop])
            self._tail = block[self._hop :]
        samples = np.concatenate(pieces) if len(pieces) > 1 else self._ready
        self._ready = samples[count:]
        return samples[:count].astype(np.float64)

    def _block(self) -> np.ndarray:
        real, imaginary = self._mixing @ (
            self._rng.standard_normal((2, *self._amplitudes.shape), dtype=np.float32) * self._amplitudes
        )
        return (np.fft.irfft(real + 1j * imaginary, 2 * self._hop) * self._window).T


def _spectrum(hz: np.ndarray, alpha_hz: float, alpha: float, theta: float, beta: float) -> np.ndarray:
    """Power in each bin, summing to 1: three rhythms with these shares, and the rest falling with frequency."""
    falling = hz**2 / (hz**2 + 0.3**2) / (1 + (hz / 2) ** 1.4) / (1 + (hz / 45) ** 2)
    power = (1 - alpha - theta - beta) * falling / falling.sum()
    for share, centre, width in ((alpha, alpha_hz, 1.0), (theta, 6, 1.3), (beta, 2 * alpha_hz, 4)):
        peak = np.exp(-0.5 * ((hz - centre) / width) ** 2)
        power += share * peak / peak.sum()
    return power


def _rhythm_shares(dipole: Dipole) -> tuple[float, float, float]:
    """Alpha grows towards the back of the head, theta towards the front, and beta towards the top."""
    _, forward, up = dipole.place
    return (
        float(np.interp(forward, (-45, 35), (0.6, 0.05))),
        float(np.interp(forward, (-10, 40), (0.03, 0.2))),
        float(np.interp(up, (0, 45), (0.04, 0.15))),
    )


@cache
def _diffuse_mixing(scalp: Scalp) -> np.ndarray:
    """Mixes independent noises into the field of dipoles all over the cortex, which no spatial filter can cancel."""
    field = scalp.lead_field(np.vstack([68 * spread_evenly(120, -0.5), 45 * spread_evenly(40, -0.5)]))
    field = field.reshape(len(field), -1)
    covariance = field @ field.T
    covariance /= covariance.diagonal().mean()
    return _DIFFUSE_UV * np.linalg.cholesky(covariance + _OWN_SHARE * np.eye(len(field)))
