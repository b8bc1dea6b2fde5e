"""The recurrence plot with a fixed share of nearest neighbours, and its 13 measures (Marwan and colleagues, 2007).

Row i of a plot marks the neighbours of state i, so the plot need not be symmetric. What the literature calls a
vertical line, a stretch of time spent near one state, runs along a row.
"""

import numpy as np

from analysis.features.compiled import compiled, count_bits

RECURRENCE_MEASURES = (
    "recurrence_rate",
    "determinism",
    "mean_diagonal",
    "longest_diagonal",
    "diagonal_entropy",
    "laminarity",
    "trapping_time",
    "longest_vertical",
    "recurrence_time_1",
    "recurrence_time_2",
    "period_entropy",
    "clustering",
    "transitivity",
)
_SHORTEST_LINE = 2


def recurrence_plot(states: np.ndarray, share: float = 0.1) -> np.ndarray:
    """Mark each state's nearest `share` of all states by Euclidean distance, itself and any ties included."""
    farthest = max(1, round(share * len(states))) - 1
    distances = _squared_distances(np.ascontiguousarray(states.T, float))
    return distances <= np.partition(distances, farthest, axis=1)[:, farthest, None]


def recurrence_measures(plot: np.ndarray) -> np.ndarray:
    """In the order of RECURRENCE_MEASURES. Lengths and times are in samples; a measure of nothing is 0."""
    plot = np.ascontiguousarray(plot, bool)
    size = len(plot)
    diagonals, verticals, first_times, second_times = _histograms(plot, np.flatnonzero(plot))
    determinism, mean_diagonal, longest_diagonal = _line_measures(diagonals)
    laminarity, trapping_time, longest_vertical = _line_measures(verticals)
    longest_period = np.flatnonzero(second_times).max(initial=1)
    closed, possible = _triangles(plot)
    return np.array(
        [
            np.count_nonzero(plot) / size**2,
            determinism,
            mean_diagonal,
            longest_diagonal,
            _entropy(diagonals[_SHORTEST_LINE:]),
            laminarity,
            trapping_time,
            longest_vertical,
            _mean(first_times),
            _mean(second_times),
            _entropy(second_times) / (np.log(longest_period) or 1),
            np.mean(closed / np.maximum(possible, 1)),
            closed.sum() / max(possible.sum(), 1),
        ]
    )


def _line_measures(histogram: np.ndarray) -> tuple[float, float, float]:
    """The share of points that lie on lines, the lines' mean length, and the longest."""
    points = np.arange(len(histogram)) * histogram
    on_lines, lines = points[_SHORTEST_LINE:].sum(), histogram[_SHORTEST_LINE:].sum()
    return on_lines / max(points.sum(), 1), on_lines / max(lines, 1), np.flatnonzero(histogram).max(initial=0)


def _mean(histogram: np.ndarray) -> float:
    return float(np.arange(len(histogram)) @ histogram / max(histogram.sum(), 1))


def _entropy(histogram: np.ndarray) -> float:
    shares = histogram[histogram > 0] / histogram.sum()
    return float(shares @ np.log(1 / shares))


def _triangles(plot: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each state, the paths k → i → j through it with j ≠ k that j → k closes, and all such paths."""
    adjacency = np.zeros((-(-len(plot) // 64) * 64,) * 2, bool)
    adjacency[: len(plot), : len(plot)] = plot
    np.fill_diagonal(adjacency, False)
    leaving, arriving = (np.packbits(links, axis=1).view(np.uint64) for links in (adjacency, adjacency.T.copy()))
    ways_out, ways_in, both = (
        np.bitwise_count(bits).sum(axis=1, dtype=int) for bits in (leaving, arriving, leaving & arriving)
    )
    closed = _closed_paths(leaving, arriving, np.flatnonzero(adjacency))
    return closed[: len(plot)], (ways_out * ways_in - both)[: len(plot)]


@compiled
def _squared_distances(coordinates: np.ndarray) -> np.ndarray:
    count = coordinates.shape[1]
    distances = np.zeros((count, count))
    for i in range(count):
        row = distances[i]
        for axis in range(len(coordinates)):
            values, here = coordinates[axis], coordinates[axis, i]
            for j in range(count):
                row[j] += (values[j] - here) * (values[j] - here)
    return distances


@compiled
def _histograms(plot: np.ndarray, points: np.ndarray) -> np.ndarray:
    """By length: diagonals but the main one, verticals, times between points, and times between verticals' starts."""
    size = len(plot)
    counts = np.zeros((4, size + 1), np.int64)
    running = np.zeros(2 * size, np.int64)  # the length so far of the line on each diagonal
    i, last_point, last_start = 0, -1, -1
    for point in points:
        while point >= (i + 1) * size:
            i, last_point, last_start = i + 1, -1, -1
        j = point - i * size
        if i != j:
            running[size + j - i] += 1
            if max(i, j) == size - 1 or not plot[i + 1, j + 1]:
                counts[0, running[size + j - i]] += 1
                running[size + j - i] = 0
        if last_point >= 0:
            counts[2, j - last_point] += 1
        if last_point < 0 or j > last_point + 1:
            if last_start >= 0:
                counts[3, j - last_start] += 1
            last_start = j
        if j == size - 1 or not plot[i, j + 1]:
            counts[1, j - last_start + 1] += 1
        last_point = j
    return counts


@compiled
def _closed_paths(leaving: np.ndarray, arriving: np.ndarray, links: np.ndarray) -> np.ndarray:
    size, words = leaving.shape
    closed = np.zeros(size, np.int64)
    i = 0
    for link in links:
        while link >= (i + 1) * size:
            i += 1
        ahead, behind, count = leaving[link - i * size], arriving[i], np.int64(0)
        for word in range(words):
            count += np.int64(count_bits(ahead[word] & behind[word]))
        closed[i] += count
    return closed
