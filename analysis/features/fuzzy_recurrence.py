"""The fuzzy recurrence plot (Pham, 2016), and four texture features of its grey-level co-occurrence matrix."""

import numpy as np

from analysis.features.compiled import compiled
from analysis.features.fuzzy_cmeans import fuzzy_cmeans

TEXTURE_FEATURES = ("energy", "contrast", "correlation", "entropy")


def fuzzy_recurrence_plot(states: np.ndarray, clusters: int = 10, exponent: float = 2, levels: int = 256) -> np.ndarray:
    """Pixel (i, j) is the most that states i and j share of any cluster, in grey levels from 0 to `levels` − 1."""
    memberships = fuzzy_cmeans(states, min(clusters, len(states)), exponent).memberships
    # Rounding keeps order, so it may come before the minima and maxima, which then work on bytes.
    grey = np.minimum(memberships.T * levels, levels - 1).astype(np.uint8, order="C")
    plot = _max_min(grey)
    np.fill_diagonal(plot, levels - 1)
    return plot


def texture_features(plot: np.ndarray, levels: int) -> np.ndarray:
    """In the order of TEXTURE_FEATURES, from each pixel and its right-hand neighbour (Haralick, 1973).

    Energy is the sum of the squared shares, and entropy is in bits. A uniform image has a correlation of 1.
    """
    if plot.dtype != np.uint8 or plot.max() >= levels:
        raise ValueError(f"The image must hold bytes below {levels}.")
    shares = _co_occurrences(np.ascontiguousarray(plot), levels).sum(axis=0) / plot[:, 1:].size
    grey, left, right = np.arange(levels), shares.sum(axis=1), shares.sum(axis=0)
    off_left, off_right = grey - grey @ left, grey - grey @ right
    spread = np.sqrt((off_left**2 @ left) * (off_right**2 @ right))
    found = shares[shares > 0]
    return np.array(
        [
            found @ found,
            np.vdot(shares, np.subtract.outer(grey, grey) ** 2),
            off_left @ shares @ off_right / spread if spread > 1e-15 else 1,
            found @ np.log2(1 / found),
        ]
    )


@compiled
def _max_min(grey: np.ndarray) -> np.ndarray:
    count = grey.shape[1]
    plot = np.zeros((count, count), np.uint8)
    for i in range(count):
        row = plot[i]
        for cluster in range(len(grey)):
            members, own = grey[cluster], grey[cluster, i]
            if own:
                for j in range(count):
                    row[j] = max(row[j], min(members[j], own))
    return plot


@compiled
def _co_occurrences(plot: np.ndarray, levels: int) -> np.ndarray:
    """Four partial counts, taken in turn: in a smooth image, one counter would wait for itself at every pixel."""
    counts = np.zeros((4, levels, levels), np.int32)
    for i in range(len(plot)):
        left, right = plot[i], plot[i, 1:]
        for j in range(len(right)):
            counts[j & 3, left[j], right[j]] += 1
    return counts
