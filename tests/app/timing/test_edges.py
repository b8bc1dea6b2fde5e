import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from app.timing.edges import find_edges

ONSETS = 1 + np.cumsum(np.random.default_rng(0).uniform(0.7, 0.85, 30))


def light(rate, lags, onsets=ONSETS):
    times = np.arange(round((onsets[-1] + 2) * rate)) / rate
    return sum((times >= lit) & (times < lit + 0.15) for lit in onsets + lags).astype(float)


def noise(values, size):
    return np.random.default_rng(1).normal(0, size, len(values))


@given(
    rate=st.sampled_from([128, 250, 256, 1000, 2048]),
    lag=st.floats(-0.08, 0.29),
    gain=st.sampled_from([-3e-3, 1e-4, 4096]),
    offset=st.floats(-50, 50),
)
def test_the_lag_is_found_within_a_sample_whatever_the_sensor(rate, lag, gain, offset):
    values = light(rate, lag)
    edges = find_edges(gain * (values + offset + noise(values, 0.03)), rate, ONSETS)
    assert len(edges.found) == len(ONSETS)
    assert edges.found == pytest.approx(lag, abs=1 / rate)


def test_each_flash_has_its_own_lag():
    lags = 0.023 + np.resize([0, 0, 1 / 60], len(ONSETS))  # every third is a frame late
    assert find_edges(light(1000, lags), 1000, ONSETS).lags == pytest.approx(lags, abs=0.0006)


@pytest.mark.parametrize("cut_off", [0.5, 10])
def test_a_high_pass_filter_in_the_amplifier_does_not_move_the_edge(cut_off):
    values = signal.lfilter(*signal.butter(1, cut_off, "highpass", fs=1000), light(1000, 0.023))
    assert find_edges(values, 1000, ONSETS).found.mean() == pytest.approx(0.023, abs=0.001)


def test_flashes_past_the_end_or_in_missing_samples_are_left_out():
    values = light(500, 0.023)[: round(ONSETS[-1] * 500)]
    values[round(ONSETS[3] * 500) :][:20] = np.nan
    edges = find_edges(values, 500, ONSETS)
    assert np.flatnonzero(np.isnan(edges.lags)).tolist() == [3, 29]


@pytest.mark.parametrize("kind", ["flat", "noise", "hum", "counter", "missing", "faint", "too late", "half dark"])
def test_a_channel_that_does_not_follow_the_flashes_gives_no_lag(kind):
    lit = light(500, 0.023)
    steps = np.arange(len(lit))
    values = {
        "flat": 0 * lit,
        "noise": np.cumsum(noise(lit, 1)),
        "hum": np.sin(2 * np.pi * 50 * steps / 500),
        "counter": steps.astype(float),
        "missing": np.nan * lit,
        "faint": lit + noise(lit, 1),
        "too late": light(500, 0.45),
        "half dark": lit * (steps < len(lit) / 2),
    }
    assert find_edges(values[kind], 500, ONSETS) is None
