"""The live judgement of electrodes on real recordings: false alarms, and faults added to real EEG.

python -m benchmarks.signal_quality [--files N]
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from analysis.io.readers import load
from app.acquisition.quality import JUDGED_TYPES, WINDOW_S, assess
from benchmarks.common import data_folder

_SETS = {
    "guess-the-number": ("**/*.vhdr", {}),
    "eeglab-sample": ("**/*.*", {}),
    "gtec-p300": ("**/*.mat", {"units": "uV"}),
    "muse-p300": ("**/*.csv.gz", {}),
    "muse-n170": ("**/*.csv.gz", {}),
}
_ENDINGS = (".vhdr", ".set", ".edf", ".fif", ".mat", ".gz")
_Fault = Callable[[np.ndarray, np.ndarray], np.ndarray]  # of a channel's µV and their times
_FAULTS: dict[str, _Fault] = {
    "flat": lambda row, times: np.full_like(row, 12.5),
    "railed": lambda row, times: np.clip(3000 * np.sin(np.pi * times) + row - row.mean(), -1000, 1000),
    "missing": lambda row, times: np.full_like(row, np.nan),
    "mains": lambda row, times: row + 100 * np.sin(2 * np.pi * 50 * times),
    "noisy": lambda row, times: row + np.random.default_rng(0).normal(0, 100, len(row)),
}


def windows(path: Path, options: dict[str, str]) -> Iterator[tuple[np.ndarray, float, list[str], list[str]]]:
    """Arguments for `assess`, from the first marker to the last."""
    recording = load(path, options)
    raw = recording.raw
    rate, samples = raw.info["sfreq"], raw.get_data().T * 1e6
    onsets = [marker.onset for marker in recording.markers if "segment" not in marker.label.lower()]
    for start in np.arange(min(onsets, default=0), max(onsets, default=raw.times[-1]) - WINDOW_S, WINDOW_S):
        yield (
            samples[round(start * rate) : round((start + WINDOW_S) * rate)],
            rate,
            raw.ch_names,
            raw.get_channel_types(),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=1000, help="at most so many from each set")
    most = parser.parse_args().files
    named: dict[str, list[bool]] = {fault: [] for fault in _FAULTS}
    for name, (pattern, options) in _SETS.items():
        states: Counter[str] = Counter()
        paths = [path for path in sorted((data_folder() / name).glob(pattern)) if path.suffix in _ENDINGS][:most]
        for path in paths:
            for number, (samples, rate, channels, kinds) in enumerate(windows(path, options)):
                quality = assess(samples, rate, channels, kinds)
                states.update(quality.states.values())
                good = [channel for channel, state in quality.states.items() if state == "good"]
                if good and number % 10 == 0:
                    channel = good[number // 10 % len(good)]
                    row, times = samples[:, channels.index(channel)], np.arange(len(samples)) / rate
                    for fault, spoil in _FAULTS.items():
                        spoilt = assess(spoil(row, times)[:, None], rate, [channel], JUDGED_TYPES[:1])
                        named[fault].append(spoilt.states[channel] == fault)
        shares = ", ".join(f"{state} {count / states.total():.1%}" for state, count in states.most_common())
        print(f"{name}: {len(paths)} files, {states.total():,} judgements: {shares}", flush=True)
    for fault, hits in named.items():
        print(f"added fault “{fault}”: named in {sum(hits)} of {len(hits)}")


if __name__ == "__main__":
    main()
