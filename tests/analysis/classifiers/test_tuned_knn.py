import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from analysis.classifiers import tuned_knn
from analysis.classifiers.tuned_knn import TunedKNN

RNG = np.random.default_rng(0)


def test_the_search_agrees_with_scikit_learns(monkeypatch):
    distances = tuned_knn.DISTANCES[:4]
    monkeypatch.setattr(tuned_knn, "DISTANCES", distances)
    labels = np.tile(["irrelevant", "target"], 30)
    features = (RNG.normal(size=(60, 4)) + 0.7 * (labels == "target")[:, None]) * [1, 100, 0.01, 5]
    grid = {"kneighborsclassifier__metric": distances, "kneighborsclassifier__n_neighbors": [1, 3, 5, 7]}
    model = make_pipeline(StandardScaler(), KNeighborsClassifier(p=3))
    theirs = GridSearchCV(model, grid, cv=StratifiedKFold(5)).fit(features, labels)
    ours = clone(TunedKNN(most_neighbours=7)).fit(features, labels)
    assert ours.tuning_accuracy_ == pytest.approx(theirs.best_score_)
    model.set_params(kneighborsclassifier__metric=ours.distance_, kneighborsclassifier__n_neighbors=ours.neighbours_)
    fresh = RNG.normal(size=(50, 4)) * [1, 100, 0.01, 5]
    np.testing.assert_allclose(ours.predict_proba(fresh), model.fit(features, labels).predict_proba(fresh))


def test_mahalanobis_wins_when_the_classes_differ_across_a_shared_trend():
    labels = np.tile([0, 1], 20)
    features = 200 * RNG.normal(size=(40, 1)) + RNG.normal(size=(40, 2)) + np.outer(labels, [5, -5])
    assert TunedKNN().fit(features, labels).distance_ == "mahalanobis"


def test_the_commoner_class_is_not_favoured_and_a_constant_feature_does_no_harm():
    def noise(count):
        return np.column_stack([RNG.normal(size=(count, 3)), np.ones(count)])

    shares = [TunedKNN().fit(noise(150), np.arange(150) % 5 == 0).predict(noise(50)).mean() for _ in range(15)]
    assert np.mean(shares) == pytest.approx(0.5, abs=0.1)
