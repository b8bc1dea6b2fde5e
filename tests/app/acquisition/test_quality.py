from collections import Counter

import numpy as np
import pytest
from scipy import signal

from app.acquisition.quality import advice, assess

RATE = 250
TIMES = np.arange(4 * RATE) / RATE
EEG = np.random.default_rng(0).normal(0, 8, len(TIMES))
BLINK = 250 * np.exp(-(((TIMES - 2) / 0.08) ** 2))


def judge(row, kind="eeg"):
    return assess(row[:, None], RATE, ["Cz"], [kind])


@pytest.mark.parametrize(
    ("state", "row"),
    [
        ("good", EEG),
        ("good", EEG + 40_000 + 300 * TIMES),
        ("good", EEG + BLINK),
        ("good", np.where(TIMES == 1, np.nan, EEG)),
        ("flat", np.zeros_like(EEG)),
        ("flat", np.where(TIMES < 2.9, EEG, 3)),
        ("railed", np.full_like(EEG, -187_500)),
        ("railed", np.clip(EEG + 2000 * np.sin(5 * TIMES), -1000, 1000)),
        ("missing", np.full_like(EEG, np.nan)),
        ("missing", np.full_like(EEG, np.inf)),
        ("noisy", 12 * EEG),
    ],
)
def test_each_state_is_named(state, row):
    assert judge(row).states == {"Cz": state}


@pytest.mark.parametrize("hertz", [50, 60])
def test_hum_is_named_with_its_frequency(hertz):
    quality = judge(EEG + 80 * np.sin(2 * np.pi * hertz * TIMES))
    assert advice(quality.faults(), 19, quality.mains_hz)[0].startswith(f"Cz: mains hum at {hertz} Hz. The contact")


def test_the_spectrum_is_welchs_with_the_median():
    frequencies, _, power = signal.spectrogram(EEG, RATE, "hann", RATE, RATE // 2, detrend="linear")
    quality = judge(EEG)
    assert quality.frequencies == pytest.approx(frequencies[1:101])
    assert quality.power[0] == pytest.approx(np.median(power, axis=1)[1:101])


def test_nothing_is_said_of_too_little_signal_or_of_other_sensors():
    assert judge(EEG[:100]) is None
    assert judge(EEG, "misc") is None


def test_when_all_fail_together_the_reference_is_suspected():
    (line,) = advice(dict.fromkeys("ABCDEFGH", "noisy"), 8, 50)
    assert line.startswith("A, B, C, D, E, F and 2 more: noisy.")
    assert "reference and ground" in line


def test_real_eeg_passes_and_a_real_humming_electrode_does_not(real_data):
    from benchmarks.signal_quality import windows

    def faults(path):
        judged = [assess(*window).faults().items() for window in windows(path, {})]
        return {fault: count / len(judged) for fault, count in Counter(f for one in judged for f in one).items()}

    assert faults(real_data / "eeglab-sample" / "eeglab_data.set") == {}
    assert faults(min((real_data / "muse-p300" / "subject1" / "session1").glob("*.gz"))) == {("TP9", "mains"): 1}
