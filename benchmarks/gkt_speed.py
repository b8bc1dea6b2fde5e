"""The recurrence features against their peers on 500-sample trials, and all methods on a whole session."""

import argparse
import multiprocessing
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from analysis import analyze
from analysis.features.embedding import embed
from analysis.features.fuzzy_recurrence import fuzzy_recurrence_plot, texture_features
from analysis.features.recurrence import recurrence_measures, recurrence_plot
from analysis.preprocessing.continuous import band_pass
from analysis.simulation.registry import make_simulator
from app.session.offline import simulate_session
from benchmarks.common import report

LEVELS = 8
HEAD = {"montage": "Fz, Cz, Pz"}


def pyunicorn_measures(states: np.ndarray) -> list[float]:
    """The nearest that it has to each of the 13 measures, from one recurrence network."""
    from pyunicorn.timeseries import RecurrenceNetwork

    plot = RecurrenceNetwork(states, metric="euclidean", local_recurrence_rate=0.1, silence_level=3)
    names = "recurrence_rate determinism average_diaglength max_diaglength diag_entropy laminarity trapping_time "
    names += "max_vertlength mean_recurrence_time white_vert_entropy global_clustering transitivity"
    return [getattr(plot, name)() for name in names.split()]


def plain_fuzzy_plot(states: np.ndarray, clusters: int = 10) -> np.ndarray:
    """The textbook steps in NumPy, with the same start and the same stopping rule."""
    centres = states[np.random.default_rng(0).choice(len(states), clusters, replace=False)]
    previous = np.inf
    for _ in range(101):
        distances = ((states[:, None] - centres) ** 2).sum(axis=2) + 1e-12
        memberships = 1 / distances / (1 / distances).sum(axis=1, keepdims=True)
        weights = memberships**2
        objective = (weights * distances).sum()
        if previous - objective < 1e-5:
            break
        centres, previous = weights.T @ states / weights.sum(axis=0)[:, None], objective
    plot = np.minimum(memberships[:, None], memberships).max(axis=2)
    np.fill_diagonal(plot, 1)
    return plot


def plain_texture(plot: np.ndarray, levels: int = LEVELS) -> np.ndarray:
    from skimage.feature import graycomatrix, graycoprops

    matrix = graycomatrix(np.minimum(plot * levels, levels - 1).astype(np.uint8), [1], [0], levels, normed=True)
    features = [graycoprops(matrix, name).item() for name in ("ASM", "contrast", "correlation", "entropy")]
    return np.array(features) / [1, 1, 1, np.log(2)]


def milliseconds(ways: list[Callable[[np.ndarray], object]], trials: list[np.ndarray]) -> np.ndarray:
    """CPU time a trial for each way: the best of three rounds, taken in turn, after a warm-up."""
    rounds = np.zeros((3, len(ways)))
    for way in ways:
        way(trials[0])
    for row, column in np.ndindex(rounds.shape):
        start = time.process_time()
        for states in trials:
            ways[column](states)
        rounds[row, column] = time.process_time() - start
    return 1000 * rounds.min(axis=0) / len(trials)


def features(count: int) -> None:
    signal = band_pass(make_simulator("gkt", HEAD, seed=0).read(500 * count)[:, 1].astype(float), 500, 0.1, 30)
    trials = [embed(trial).states for trial in signal.reshape(count, 500)]

    ours, theirs = milliseconds(
        [lambda states: recurrence_measures(recurrence_plot(states)), pyunicorn_measures], trials
    )
    figure = f"{ours:.2f} ms a trial, pyunicorn {theirs:.1f} ms: {theirs / ours:.1f} times as fast"
    report("Recurrence plot and measures", figure, "5 times", theirs >= 5 * ours)

    ways = [
        lambda states: texture_features(fuzzy_recurrence_plot(states, levels=LEVELS), LEVELS),
        lambda states: plain_texture(plain_fuzzy_plot(states)),
    ]
    np.testing.assert_allclose(*([way(states) for states in trials] for way in ways), rtol=1e-6)
    ours, theirs = milliseconds(ways, trials)
    figure = f"{ours:.2f} ms a trial, NumPy and scikit-image {theirs:.1f} ms: {theirs / ours:.1f} times as fast"
    report("Fuzzy plot and texture, with the same result", figure, "10 times", theirs >= 10 * ours)


def _analyse_and_save(session: Path) -> tuple[float, float, float]:
    """Seconds, CPU seconds and the peak memory in GB."""
    start, cpu = time.perf_counter(), time.process_time()
    with threadpool_limits(1):
        analyze(session, methods="all").save(session / "analysis")
    return time.perf_counter() - start, time.process_time() - cpu, _peak_bytes() / 1e9


def _peak_bytes() -> float:
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if psutil.MACOS else 1024)


def whole_session() -> None:
    """In a fresh process, with the report written, and with the compiled loops already on disk."""
    with tempfile.TemporaryDirectory() as folder:
        head = HEAD | {"blinks_per_minute": 0, "eye_movements_per_minute": 0}  # so that all 180 trials are kept
        session = simulate_session("gkt", Path(folder) / "session", settings={"simulator": head})
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            seconds, cpu, gigabytes = pool.submit(_analyse_and_save, session).result()
    figure = f"{seconds:.1f} s ({cpu:.1f} s of CPU), {gigabytes:.2f} GB"
    report("All methods on 180 trials at three channels", figure, "20 s and 1 GB", seconds < 20 and gigabytes < 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=40, help="for the comparison of the features")
    with threadpool_limits(1):
        features(parser.parse_args().trials)
    whole_session()
