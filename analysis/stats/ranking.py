"""Which of several stimuli evokes the odd response? Nothing here is told the answer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.classifiers.response_model import ResponseModel, p300_sites
from analysis.errors import InputError
from analysis.preprocessing.trials import Trials
from analysis.progress import Progress, silent
from analysis.stats.detection import DetectionSettings, shuffles_needed
from analysis.stats.permutation import shuffled

FEWEST_STIMULI, MOST_STIMULI = 3, 64
_FEWEST_TRIALS = 2
_BATCH_VALUES = 1_000_000


@dataclass(frozen=True)
class Ranking:
    """`probabilities` assume that exactly one of `stimuli` is meaningful. `p_value` tests that none is."""

    stimuli: list[str]
    counts: np.ndarray
    probabilities: np.ndarray
    p_value: float

    @property
    def best(self) -> str:
        return self.stimuli[self.probabilities.argmax()]


def rank_stimuli(trials: Trials, settings: DetectionSettings, progress: Progress = silent) -> Ranking:
    """Each of the trials' conditions is one stimulus."""
    stimuli, clean = trials.conditions, trials.select(np.flatnonzero(trials.kept))
    codes = np.array([stimuli.index(name) for name in clean.table["condition"]], int)
    counts = np.bincount(codes, minlength=len(stimuli))
    if (counts >= _FEWEST_TRIALS).sum() < FEWEST_STIMULI:
        raise InputError(
            f"Ranking needs {FEWEST_STIMULI} stimuli with {_FEWEST_TRIALS} clean trials each, and {len(codes)} of "
            f"{len(trials.data)} trials are clean. Record a longer or cleaner session."
        )
    sites = p300_sites(clean.channels)
    data = clean.data[:, np.isin(clean.channels, sites)]
    model = ResponseModel(data, clean.times, sites)
    coordinates = model.coordinates(data)

    def evidence(orders: np.ndarray) -> np.ndarray:
        return model.log_bayes_factors(coordinates, orders[..., None, :] == np.arange(len(stimuli))[:, None])

    observed, random = evidence(codes), np.random.default_rng(settings.permutation_seed)
    total, beaten = shuffles_needed(settings), 0
    batch = max(1, _BATCH_VALUES // (len(stimuli) * max(len(codes), 8 * coordinates.shape[1])))
    for done in range(0, total, batch):
        progress(done / total, "Testing against shuffled stimuli")
        null = evidence(shuffled(codes, clean.table["run"].to_numpy(), min(batch, total - done), random))
        beaten += int((special.logsumexp(null, axis=1) >= special.logsumexp(observed) - 1e-9).sum())
    return Ranking(stimuli, counts, special.softmax(observed), (1 + beaten) / (1 + total))
