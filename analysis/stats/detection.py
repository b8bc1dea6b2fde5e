"""Do two conditions evoke different responses? The default method's verdict."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from analysis.preprocessing.trials import Trials
from analysis.progress import Progress, silent
from analysis.results import Verdict
from analysis.settings import Settings


class DetectionSettings(Settings):
    alpha: float = Field(
        0.05,
        ge=0.001,
        le=0.2,
        title="False-alarm rate (alpha)",
        description="With no true effect, 'detected' comes up at most this often.",
    )
    smallest_auc: float = Field(
        0.65,
        gt=0.5,
        lt=1,
        title="Smallest effect (AUC)",
        description="'Not detected' needs evidence that the single-trial AUC is below this.",
    )
    min_trials: int = Field(
        8, ge=4, le=10_000, title="Fewest trials", description="With fewer kept in a condition there is no verdict."
    )
    folds: int = Field(
        10, ge=2, le=20, title="Folds", description="Stretches of the session that are held out in turn."
    )
    permutations: int = Field(
        999, ge=99, le=100_000, title="Permutations", description="Shuffles of the labels behind the p-value."
    )
    permutation_seed: int = Field(0, ge=0, lt=2**32, title="Seed", description="Makes the shuffles repeatable.")


@dataclass(frozen=True)
class Detection:
    """`scores` has one out-of-fold value for each row of the table, higher for the positive condition.

    With too few trials to fit anything, the scores are NaN and the AUCs None.
    """

    verdict: Verdict
    scores: np.ndarray
    auc: float | None  # over all presented trials of the two conditions
    auc_kept: float | None  # the verdict's effect
    threshold: float  # a score above it counts as the positive condition
    methods_text: str


def detect(
    trials: Trials, positive: str, negative: str, settings: DetectionSettings, progress: Progress = silent
) -> Detection:
    """Score every trial out of fold, and test the kept trials of the two conditions against shuffled labels."""
    raise NotImplementedError
