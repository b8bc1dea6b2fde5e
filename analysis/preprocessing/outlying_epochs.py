"""Dropping outlying epochs in rounds, with a limit that gives way when it would drop too many."""

from typing import NamedTuple

import numpy as np

_STEP_SD = 0.5
_MOST_ROUNDS = 8


class Round(NamedTuple):
    limit_sd: float
    beyond: int
    dropped: bool  # if not, there were too many, and the limit was raised


def find_outliers(power: np.ndarray, limit_sd: float, most_share: float) -> tuple[np.ndarray, list[Round]]:
    """Mark the rows of epochs × channels that lie too far above the remaining rows' mean in any column."""
    outlying, limit = np.zeros(len(power), bool), limit_sd
    rounds: list[Round] = []
    while sum(each.dropped for each in rounds) < _MOST_ROUNDS and (~outlying).sum() > 2:
        left = power[~outlying]
        beyond = (left - left.mean(axis=0) > limit * left.std(axis=0, ddof=1)).any(axis=1)
        rounds.append(Round(limit, int(beyond.sum()), bool(beyond.sum() <= max(1, most_share * len(left)))))
        if not beyond.any():
            break
        if rounds[-1].dropped:
            outlying[np.flatnonzero(~outlying)[beyond]] = True
            limit = max(limit_sd, limit - _STEP_SD)
        else:
            limit += _STEP_SD
    return outlying, rounds
