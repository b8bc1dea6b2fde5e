import numpy as np
import pytest

from analysis.features.fuzzy_cmeans import fuzzy_cmeans

BLOBS = np.array([[0.0, 0], [10, 0], [0, 10]])
POINTS = np.repeat(BLOBS, 40, axis=0) + np.random.default_rng(0).normal(0, 0.5, (120, 2))


@pytest.mark.parametrize("exponent", [1.5, 2, 3])
def test_the_result_meets_both_conditions_of_a_minimum(exponent):
    found = fuzzy_cmeans(POINTS, 3, exponent, max_rounds=500, tolerance=1e-12)
    distances = np.linalg.norm(POINTS[:, None] - found.centres, axis=2)
    memberships = 1 / ((distances[:, :, None] / distances[:, None]) ** (2 / (exponent - 1))).sum(axis=2)
    np.testing.assert_allclose(found.memberships, memberships, atol=1e-8)
    for centre, weights in zip(found.centres, memberships.T**exponent, strict=True):
        np.testing.assert_allclose(centre, np.average(POINTS, axis=0, weights=weights), atol=1e-5)
    assert np.linalg.norm(BLOBS[:, None] - found.centres, axis=2).min(axis=1).max() < 0.3


def test_the_round_limit_and_the_tolerance_each_stop_it():
    assert fuzzy_cmeans(POINTS, 7, max_rounds=3, tolerance=0).rounds == 3
    assert fuzzy_cmeans(POINTS, 7, tolerance=1).rounds < fuzzy_cmeans(POINTS, 7, tolerance=1e-6).rounds


def test_identical_points_belong_to_every_cluster_alike():
    np.testing.assert_allclose(fuzzy_cmeans(np.ones((20, 3)), 4).memberships, 0.25)


def test_more_clusters_than_points_are_refused():
    with pytest.raises(ValueError, match="as many points"):
        fuzzy_cmeans(POINTS[:2], 3)
