from itertools import groupby, permutations

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist
from sklearn.metrics import mutual_info_score

from analysis.features import compiled, embedding
from analysis.features.fuzzy_recurrence import fuzzy_recurrence_plot, texture_features
from analysis.features.recurrence import RECURRENCE_MEASURES, recurrence_measures, recurrence_plot
from benchmarks.gkt_speed import plain_fuzzy_plot, plain_texture


def wave(seed, length=500):
    return np.convolve(np.random.default_rng(seed).normal(size=length + 24), np.hanning(25), "valid")


def measured(plot):
    return dict(zip(RECURRENCE_MEASURES, recurrence_measures(plot), strict=True))


def by_brute_force(plot):
    def lengths(rows):
        return np.array([len(list(run)) for row in rows for on, run in groupby(row) if on])

    def entropy(values):
        return stats.entropy(np.unique(values, return_counts=True)[1])

    size = len(plot)
    diagonals = lengths(np.diagonal(plot, offset) for offset in range(1 - size, size) if offset)
    verticals = lengths(plot)
    first = np.concatenate([np.diff(np.flatnonzero(row)) for row in plot])
    second = np.concatenate([np.diff(np.flatnonzero(row & ~np.r_[False, row[:-1]])) for row in plot])
    paths, closed = np.zeros((2, size))
    for i, j in permutations(range(size), 2):
        for k in np.flatnonzero(plot[:, i]) if plot[i, j] else ():
            if k not in (i, j):
                paths[i] += 1
                closed[i] += plot[j, k]
    return [
        plot.mean(),
        diagonals[diagonals > 1].sum() / diagonals.sum(),
        diagonals[diagonals > 1].mean(),
        diagonals.max(),
        entropy(diagonals[diagonals > 1]),
        verticals[verticals > 1].sum() / verticals.sum(),
        verticals[verticals > 1].mean(),
        verticals.max(),
        first.mean(),
        second.mean(),
        entropy(second) / np.log(second.max()),
        np.mean(closed / np.maximum(paths, 1)),
        closed.sum() / paths.sum(),
    ]


def test_each_state_has_its_nearest_tenth_as_neighbours():
    states = embedding.embed(wave(0), 7, 3).states
    nearest = np.sort(np.argsort(cdist(states, states), axis=1)[:, : round(0.1 * len(states))], axis=1)
    np.testing.assert_array_equal([np.flatnonzero(row) for row in recurrence_plot(states)], nearest)


@pytest.mark.parametrize(
    "plot",
    [
        lambda: recurrence_plot(embedding.embed(wave(1, 90), 4, 2).states, 0.15),
        lambda: np.random.default_rng(0).random((64, 64)) < 0.3,
        lambda: np.random.default_rng(1).random((30, 30)) < np.linspace(-0.2, 0.9, 30)[:, None],
    ],
    ids=["smooth", "random", "empty rows"],
)
def test_the_thirteen_measures_agree_with_brute_force(plot):
    np.testing.assert_allclose(recurrence_measures(plot()), by_brute_force(plot()))


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_the_measures_agree_with_pyunicorn():
    """Its diagonals and its network measures take the plot to be symmetric, so a fixed radius is used."""
    timeseries = pytest.importorskip("pyunicorn.timeseries")
    states = embedding.embed(wave(2, 200), 6, 3).states
    options = {"metric": "euclidean", "threshold": 0.9, "silence_level": 3}
    plot, network = timeseries.RecurrencePlot(states, **options), timeseries.RecurrenceNetwork(states, **options)
    theirs = {
        "recurrence_rate": plot.recurrence_rate(),
        "determinism": plot.determinism(),
        "mean_diagonal": plot.average_diaglength(),
        "longest_diagonal": plot.max_diaglength(),
        "diagonal_entropy": plot.diag_entropy(),
        "laminarity": plot.laminarity(),
        "trapping_time": plot.trapping_time(),
        "longest_vertical": plot.max_vertlength(),
        "clustering": network.global_clustering(),
        "transitivity": network.transitivity(),
    }
    ours = measured(plot.recurrence_matrix())
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs)


@pytest.mark.parametrize("levels", [8, 256])
def test_the_fuzzy_plot_and_its_texture_agree_with_numpy_and_scikit_image(levels):
    states = embedding.embed(wave(3, 250)).states
    plot, plain = fuzzy_recurrence_plot(states, levels=levels), plain_fuzzy_plot(states)
    np.testing.assert_array_equal(plot, np.minimum(plain * levels, levels - 1).astype(int))
    np.testing.assert_allclose(texture_features(plot, levels), plain_texture(plain, levels))


def test_an_image_with_too_many_levels_is_refused():
    with pytest.raises(ValueError, match="below 8"):
        texture_features(np.full((4, 4), 8, np.uint8), 8)


def test_a_flat_signal_gives_finite_features():
    states = embedding.embed(np.zeros(200)).states
    assert np.isfinite(recurrence_measures(recurrence_plot(states))).all()
    assert np.isfinite(texture_features(fuzzy_recurrence_plot(states, levels=8), 8)).all()


def test_the_delay_is_the_first_minimum_of_the_mutual_information():
    signal = wave(4)
    bins = np.digitize(signal, np.histogram_bin_edges(signal, 10)[1:-1])
    expected = np.array([mutual_info_score(bins[:-lag], bins[lag:]) for lag in range(1, 41)]) / np.log(2)
    np.testing.assert_allclose([*embedding.mutual_information(signal, 40)], expected)
    assert embedding.choose_delay(signal) == 1 + np.flatnonzero(np.diff(expected) >= 0)[0]


def test_false_neighbours_agree_with_brute_force():
    signal, delay, expected = stats.zscore(wave(5, 200)), 5, []
    for dimension in (1, 2, 3):
        states = embedding.embed(signal, delay, dimension + 1).states
        places = np.arange(len(states))
        distances = np.where(np.abs(places[:, None] - places) > delay, cdist(states[:, :-1], states[:, :-1]), np.inf)
        near, jump = distances.min(axis=1), np.abs(states[:, -1] - states[distances.argmin(axis=1), -1])
        expected.append(np.mean((jump > 15 * near) | (np.hypot(near, jump) > 2)))
    np.testing.assert_allclose([*embedding.false_neighbours(signal, delay, 3)], expected)


def test_known_systems_get_their_dimension():
    henon = [0.1, 0.1]
    for _ in range(600):
        henon.append(1 - 1.4 * henon[-1] ** 2 + 0.3 * henon[-2])
    assert embedding.embed(np.array(henon[100:]), delay=1).dimension == 2
    assert embedding.embed(np.sin(np.arange(500) / 7.1), delay=11).dimension == 2


def test_code_with_nowhere_to_be_cached_is_compiled_all_the_same(monkeypatch):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    assert compiled.compiled(lambda number: 2 * number)(21) == 42
