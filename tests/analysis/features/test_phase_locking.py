import numpy as np
import pytest
from scipy import signal, special

from analysis.features.phase_locking import plv_over_time, plv_over_trials

TIMES = np.arange(500) / 500


def pair(lags):
    """Two channels at 20 Hz, the second ahead by `lags` (trials × samples, or trials × 1)."""
    second = np.cos(2 * np.pi * 20 * TIMES + lags)
    return np.stack([np.broadcast_to(np.cos(2 * np.pi * 20 * TIMES), second.shape), second], axis=1)


@pytest.mark.parametrize("depth", [0, 0.8, 2])
def test_a_swaying_phase_gives_the_bessel_function(depth):
    data = pair(depth * np.sin(2 * np.pi * TIMES)[None])
    assert plv_over_time(data)[0, 0, 1] == pytest.approx(abs(special.j0(depth)), abs=1e-6)


def test_a_lag_that_differs_between_trials_lowers_only_the_value_over_trials():
    lags = np.random.default_rng(0).vonmises(1, 2, (1200, 1))
    data = pair(lags)
    np.testing.assert_allclose(plv_over_time(data), 1)
    over_trials = plv_over_trials(data, slice(100, 400))
    assert over_trials.shape == (300, 2, 2)
    np.testing.assert_allclose(over_trials[:, 1, 0], abs(np.exp(1j * lags).mean()))
    assert over_trials[0, 0, 1] == pytest.approx(special.i1(2) / special.i0(2), abs=0.03)


def test_a_flat_channel_locks_with_nothing():
    data = pair(np.zeros((3, 1))) * [[1], [0]]
    assert not plv_over_time(data)[:, 1].any()


@pytest.mark.parametrize("length", [200, 201])
def test_the_phases_are_those_of_scipys_hilbert_transform(length):
    data = np.random.default_rng(1).standard_normal((4, 2, length))
    phases = np.angle(signal.hilbert(data))
    expected = np.abs(np.exp(1j * (phases[:, 0] - phases[:, 1])).mean(axis=-1))
    np.testing.assert_allclose(plv_over_time(data)[:, 0, 1], expected)
