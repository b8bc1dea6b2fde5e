import mne
import numpy as np
import pytest


@pytest.fixture(scope="session")
def noise():
    """Makes EEG-sized noise in µV, samples × channels, with three decimals so that text holds it exactly."""
    return lambda samples, channels=3: np.random.default_rng(0).normal(0, 15, (samples, channels)).round(3)


@pytest.fixture(scope="session")
def markers_of():
    """A recording's markers as (sample, label)."""
    return lambda recording: [(round(m.onset * recording.raw.info["sfreq"]), m.label) for m in recording.markers]


@pytest.fixture
def raw(noise):
    """Ten seconds of Fz, Cz and Pz at 250 Hz."""
    return mne.io.RawArray(noise(2500).T * 1e-6, mne.create_info(["Fz", "Cz", "Pz"], 250, "eeg"), verbose="error")
