"""A simulated cohort in the study's MATLAB layout, whose responders have six channels coupled."""

from pathlib import Path

import numpy as np
import scipy.io

from analysis.preprocessing.wavelet_chain import band_filter

CHANNELS = (
    *("Fp1", "Fp2", "AF3", "AF4", "F7", "F3", "Fz", "F4", "F8", "FC5", "FC1", "FC2", "FC6", "T7", "C3", "Cz"),
    *("C4", "T8", "CP5", "CP1", "CP2", "CP6", "P7", "P3", "Pz", "P4", "P8", "PO3", "PO4", "O1", "Oz", "O2"),
)
PLANTED = ("F3", "Fz", "F4", "C3", "Cz", "C4")


def planted_trials(random: np.random.Generator, responds: bool, rate: int = 500, trials: int = 20) -> np.ndarray:
    """One child's trials × samples × channels. Each child has their own mixing, which gives them away."""
    size, samples = len(CHANNELS), round(1.1 * rate)
    mixing = np.eye(size) + 0.06 * random.standard_normal((size, size))
    data = mixing @ band_filter(random.standard_normal((trials, size, samples)), rate, (1, 45))
    shared = band_filter(random.standard_normal((trials, 1, samples)), rate, (1, 45))
    data[:, np.isin(CHANNELS, PLANTED)] += responds * random.uniform(0.6, 1.0) * shared
    return 30 * data.transpose(0, 2, 1)


def write_planted(path: Path, children: int = 60, rate: int = 500, trials: int = 20, seed: int = 0) -> Path:
    random = np.random.default_rng(seed)
    labels = np.arange(children) % 2
    data = np.concatenate([planted_trials(random, bool(label), rate, trials) for label in labels])
    scipy.io.savemat(path, {"data": data, "label": np.repeat(labels, trials)[:, None]})
    return path
