"""How far a measured amplitude, latency or share may be off."""

import numpy as np

_RESAMPLES = 1000


def measure_trough(trials: np.ndarray, times_ms: np.ndarray, seed: int = 0) -> dict[str, float]:
    """Measure the average of trials × times, cut to the window, with standardised measurement errors.

    They are those of Luck and colleagues (2021). The peak's come from resampled averages.
    """
    count = len(trials)
    means, average = trials.mean(axis=1, dtype=float), trials.mean(axis=0, dtype=float)
    resampled = np.random.default_rng(seed).multinomial(count, np.full(count, 1 / count), _RESAMPLES) @ trials / count
    return {
        "mean_uv": means.mean(),
        "mean_sme_uv": means.std(ddof=1) / np.sqrt(count),
        "peak_uv": average.min(),
        "peak_sme_uv": resampled.min(axis=1).std(ddof=1),
        "latency_ms": times_ms[average.argmin()],
        "latency_sme_ms": times_ms[resampled.argmin(axis=1)].std(ddof=1),
        "at_edge": average.argmin() in (0, len(times_ms) - 1),
    }


def wilson(share: np.ndarray, count: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The 95% interval of a share."""
    spread = 1.96**2 / np.maximum(count, 1)
    half = np.sqrt(spread * share * (1 - share) + spread**2 / 4)
    return (share + spread / 2 - half) / (1 + spread), (share + spread / 2 + half) / (1 + spread)
