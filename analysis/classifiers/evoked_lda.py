"""The default classifier, as a scikit-learn estimator."""

from __future__ import annotations

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from analysis.classifiers.evoked_space import EvokedSpace, posterior_difference


class EvokedLDA(ClassifierMixin, BaseEstimator):
    """A Bayesian linear discriminant for two classes of trials × channels × times, sampled at `times` seconds."""

    def __init__(self, times: np.ndarray) -> None:
        self.times = times

    def fit(self, trials: np.ndarray, labels: np.ndarray) -> Self:
        self.classes_, codes = np.unique(labels, return_inverse=True)
        if len(self.classes_) != 2:
            raise ValueError(f"Two classes are needed, not {len(self.classes_)}.")
        self.space_ = EvokedSpace(trials, self.times)
        centred = codes - codes.mean()
        self.coef_ = posterior_difference(centred @ self.space_.transform(trials), centred @ centred, self.space_.prior)
        self.intercept_ = (codes.mean() - 0.5) * (self.coef_ @ self.coef_)
        return self

    def decision_function(self, trials: np.ndarray) -> np.ndarray:
        """The log likelihood ratio for the second class, as if both were equally frequent."""
        return self.space_.transform(trials) @ self.coef_ + self.intercept_

    def predict(self, trials: np.ndarray) -> np.ndarray:
        return self.classes_[(self.decision_function(trials) > 0).astype(int)]
