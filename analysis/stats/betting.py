"""Evidence that stays valid however often it is looked at: a bet on each trial's condition, made from its EEG.

The odds are fair, since they are the chances with which the task drew the condition. If the EEG does not depend on
the condition, no way of betting gains on average, so by Ville's inequality the wealth ever reaches x with a
probability of at most 1/x. The model decides only how fast true evidence grows.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

import numpy as np
from scipy import special

from analysis.classifiers.response_model import ResponseModel
from analysis.preprocessing.bad_channels import find_noisy

_BOLDNESS = np.array([0.5, 1.0])  # half of the wealth trusts the model's odds in full, and half their square root
_HELD_BACK = 0.03  # of each stake, so that one wild trial cannot take everything
_FIRST_BET = 6
_REFIT_SHARE = 0.1
_MEMORY = 600
_MOST_LOG_EVIDENCE = 100.0


class Bettor:
    """Takes trials one at a time, as channels × times. Only `channels`, the first rows, are bet on; the rest veto."""

    def __init__(self, times: np.ndarray, channels: Sequence[str]) -> None:
        self._times, self._channels = times, np.array(channels)
        self._trials: deque[np.ndarray] = deque(maxlen=_MEMORY)
        self._faults: deque[np.ndarray] = deque(maxlen=_MEMORY)
        self._labels: deque[bool] = deque(maxlen=_MEMORY)
        self._log_wealth = np.zeros(len(_BOLDNESS))
        self._model: ResponseModel | None = None
        self._used = np.zeros(len(channels), bool)
        self._until_refit = 0.0
        self.clean_targets = self.clean_others = 0

    @property
    def evidence(self) -> float:
        """The wealth, from a start of 1."""
        return float(np.exp(np.minimum(self._log_wealth, _MOST_LOG_EVIDENCE)).mean())

    def observe(self, trial: np.ndarray, faulty: np.ndarray, is_target: bool, chance: float) -> None:
        """`faulty` marks the trial's unusable channels. `chance` is that of a target, given the stimuli before."""
        self._trials.append(trial[: len(self._channels)].astype(np.float32))
        self._faults.append(faulty)
        faults = np.array(self._faults)
        watched = ~find_noisy(faults)
        used, clean = watched[: len(self._channels)], faults[:, watched].sum(axis=1) == 0
        if clean[-1] and used.any():
            if clean.sum() >= _FIRST_BET and 0 < chance < 1:
                self._settle(self._log_odds(clean, used), is_target, chance)
            self.clean_targets += is_target
            self.clean_others += not is_target
        self._labels.append(is_target)

    def _log_odds(self, clean: np.ndarray, used: np.ndarray) -> float:
        """For the newest trial, whose label is not yet known here."""
        trials = np.array(self._trials, float)[clean][:, used]
        earlier = np.array(self._labels)[1 - len(clean) :]
        self._until_refit -= 1
        if self._model is None or self._until_refit <= 0 or (used != self._used).any():
            self._model = ResponseModel(trials, self._times, self._channels[used].tolist())
            self._used, self._until_refit = used, _REFIT_SHARE * len(trials)
        return self._model.log_odds(self._model.coordinates(trials), earlier[clean[:-1]])

    def _settle(self, log_odds: float, is_target: bool, chance: float) -> None:
        stake = special.expit(special.logit(chance) + _BOLDNESS * log_odds)
        payout = stake / chance if is_target else (1 - stake) / (1 - chance)
        self._log_wealth += np.log(_HELD_BACK + (1 - _HELD_BACK) * payout)
