"""The default method's model, in two parts: coordinates that need no labels, and weights in closed form.

In the coordinates, noise is white and each axis has a prior variance for the difference between conditions. The
weights are then the posterior mean of that difference, so refitting to shuffled labels costs one matrix product.
"""

from __future__ import annotations

import numpy as np
from scipy import fft, linalg, special

WINDOW_S = (-0.1, 0.9)
HIGHEST_HZ = 20.0
MOST_COMPONENTS = 16
_MOST_SOURCES = 8  # past this, more electrodes are not expected to hold more of the response
_SPATIAL_RIDGE = 0.01
_SHRINKAGE = 0.05
# Prior on the difference wave, as (variance, centre, spread, smoothness), times in seconds: slow waves, and
# brief early ones. Each is zero-mean, so neither sign is favoured.
_WAVES = ((0.05, 0.45, 0.3, 0.06), (0.015, 0.25, 0.2, 0.015))
_EARLIEST_S = 0.08


class EvokedSpace:
    """Learns from trials × channels × times, without labels. `prior` holds the variance for each axis."""

    def __init__(self, trials: np.ndarray, times: np.ndarray) -> None:
        self._resampler, coarse_times = _resampler(times)
        coarse = trials @ self._resampler
        self._unmixing, strengths = _principal_components(coarse)
        steadied = _steady(self._unmixing @ coarse)
        self._mean = steadied.mean(axis=0)
        scale = (steadied - self._mean).std() or 1.0
        noise = _stationary_covariance((steadied - self._mean) / scale)
        spatial_prior = np.sqrt(strengths) / np.sqrt(strengths).sum() * min(len(strengths), _MOST_SOURCES)
        shapes = np.kron(np.diag(np.sqrt(spatial_prior)), _likely_waves(coarse_times))
        matched = linalg.cho_solve(linalg.cho_factor(noise), shapes)
        self.prior, axes = np.linalg.eigh(shapes.T @ matched)
        self._projection = matched @ axes / np.sqrt(self.prior) / scale

    def transform(self, trials: np.ndarray) -> np.ndarray:
        steadied = _steady(self._unmixing @ (trials @ self._resampler))
        return (steadied - self._mean).reshape(len(trials), -1) @ self._projection


def posterior_difference(covariation: np.ndarray, information: np.ndarray | float, prior: np.ndarray) -> np.ndarray:
    """The expected difference between the conditions, a row for each labelling.

    With centred 0/1 labels y, `covariation` is y @ coordinates and `information` is y @ y.
    """
    return covariation * prior / (1 + np.asarray(information)[..., None] * prior)


def _resampler(times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A matrix that crops to the window, removes the mean and resamples to twice the highest frequency."""
    inside = (times >= WINDOW_S[0]) & (times <= WINDOW_S[1])
    first, last = times[inside][[0, -1]]
    count = min(round(2 * HIGHEST_HZ * (last - first)), inside.sum())
    cosines = fft.dct(np.eye(len(times))[:, inside], norm="ortho")[:, :count]
    cosines[:, 0] = 0
    return fft.idct(cosines, norm="ortho"), first + (np.arange(count) + 0.5) * (last - first) / count


def _principal_components(trials: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The whitening matrix of the strongest spatial components, and their variances."""
    sizes = 1.48 * np.median(np.abs(trials), axis=(0, 2))
    sizes = np.maximum(sizes, 1e-6 * sizes.max() or 1.0)
    scaled = trials / sizes[:, None]
    power = np.mean(scaled**2, axis=(1, 2))
    scaled /= np.sqrt(np.maximum(1, power / 4))[:, None, None]  # so that a few wild trials do not set the axes
    covariance = np.tensordot(scaled, scaled, axes=([0, 2], [0, 2])) / scaled[:, 0].size
    variances, vectors = np.linalg.eigh(covariance + _SPATIAL_RIDGE * np.eye(len(sizes)))
    variances, vectors = variances[-MOST_COMPONENTS:], vectors[:, -MOST_COMPONENTS:]
    return (vectors / np.sqrt(variances)).T / sizes, variances


def _steady(trials: np.ndarray) -> np.ndarray:
    """Divide each trial by a blend of its own spatial covariance and the usual one, which mutes its artefacts."""
    own = trials @ trials.transpose(0, 2, 1) / trials.shape[2]
    trust = min(0.5, 4 / (4 + trials.shape[1]))  # one trial says less about a larger matrix
    return np.linalg.solve(trust * own + (1 - trust) * np.eye(trials.shape[1]), trials)


def _stationary_covariance(trials: np.ndarray) -> np.ndarray:
    """The covariance of flattened trials, taking it to depend on time only through the lag (block-Toeplitz)."""
    count, channels, length = trials.shape
    spectra = fft.rfft(trials, 2 * length).transpose(2, 1, 0)
    by_lag = fft.irfft(spectra @ spectra.conj().transpose(0, 2, 1), axis=0) / (count * length)
    lags = np.subtract.outer(np.arange(length), np.arange(length))
    blocks = by_lag[lags] * (1 - np.abs(lags) / length)[..., None, None]
    covariance = blocks.transpose(2, 0, 3, 1).reshape(channels * length, -1)
    return (1 - _SHRINKAGE) * covariance + _SHRINKAGE * np.eye(len(covariance))


def _likely_waves(times: np.ndarray) -> np.ndarray:
    """Columns whose outer product is the prior covariance of the difference wave over time."""
    covariance = np.zeros((len(times), len(times)))
    for variance, centre, spread, smoothness in _WAVES:
        envelope = np.exp(-0.25 * ((times - centre) / spread) ** 2) * special.expit((times - _EARLIEST_S) / 0.02)
        nearness = np.exp(-0.5 * (np.subtract.outer(times, times) / smoothness) ** 2)
        covariance += variance * np.outer(envelope, envelope) * nearness
    variances, waves = np.linalg.eigh(covariance)
    used = variances > 1e-3 * variances[-1]
    return waves[:, used] * np.sqrt(variances[used])
