"""A whole recording, filtered and without its faulty channels, for the tools that need no trials."""

import numpy as np

from analysis.errors import InputError
from analysis.io.recording import Recording
from analysis.ocular.layout import Layout
from analysis.preprocessing.bad_channels import find_faulty
from analysis.preprocessing.continuous import Continuous, band_pass, find_swings, read_stretch, splice, working_rate

LONGEST_S = 20 * 60
_SHORTEST_S = 10
_LOWEST_RATE = 64


def read_filtered(recording: Recording, low_hz: float, high_hz: float) -> tuple[Continuous, Layout, list[str]]:
    """The EEG and EOG of the first twenty minutes, and a note on each thing that was left out."""
    raw, name = recording.raw, recording.path.name
    rate, seconds = raw.info["sfreq"], raw.n_times / raw.info["sfreq"]
    if rate < _LOWEST_RATE or seconds < _SHORTEST_S:
        raise InputError(
            f"{name} has {seconds:.3g} s at {rate:.3g} Hz. Give at least {_SHORTEST_S} s at {_LOWEST_RATE} Hz or more."
        )
    whole = Layout.of(raw.info)
    if not len(whole.eeg):
        raise InputError(f"{name} has no EEG channel that is not marked bad. Give another recording.")
    run = read_stretch(recording, [whole.channels[row] for row in whole.used], 0, LONGEST_S, working_rate(rate))
    faults = find_faulty(run)
    rows = [row for row, channel in enumerate(run.channels) if channel not in faults]
    channels, types = [run.channels[row] for row in rows], [run.types[row] for row in rows]
    if "eeg" not in types:
        raise InputError(
            f"Every EEG channel of {name} is faulty ({next(iter(faults.values()))}). Give another recording."
        )
    mended = (splice(row, ~np.isfinite(row) | find_swings(row, run.rate)) for row in run.data[rows])
    data = np.array([band_pass(row, run.rate, low_hz, high_hz) for row in mended])
    notes = [f"Channel {channel} was left out: {why}." for channel, why in faults.items()]
    if seconds > LONGEST_S:
        notes.append(f"Only the first {LONGEST_S // 60} minutes were used.")
    layout = Layout(channels, types, run.rate, whole.sites)
    return Continuous(data, run.rate, run.start, channels, types), layout, notes
