"""Is the virtual participant as hard to read as a person, and is the simulator cheap enough to run live?"""

import argparse
import time
from pathlib import Path

import mne
import numpy as np

from analysis.io.recording import Marker, Recording
from analysis.preprocessing.trials import TrialSettings, prepare_trials
from analysis.simulation.registry import make_simulator
from analysis.stats.detection import DetectionSettings, detect
from benchmarks.common import report

CONDITIONS = {"target": ["target"], "nontarget": ["nontarget"]}


def oddball_recording(seed: int, **settings: object) -> Recording:
    """The standard session: 150 stimuli, 3 s apart, one in five a target."""
    simulator = make_simulator("oddball", settings, seed)
    labels = np.random.default_rng(seed).permutation(["target"] * 30 + ["nontarget"] * 120)
    markers = [Marker(3.0 * trial, str(label)) for trial, label in enumerate(labels, 1)]
    for marker in markers:
        simulator.perceive({"event": "stimulus", "condition": marker.label}, marker.onset)
    info = mne.create_info(simulator.channels, simulator.rate, simulator.channel_types)
    raw = mne.io.RawArray(simulator.read(round(453 * simulator.rate)).T * 1e-6, info, verbose="error")
    return Recording(raw, Path("simulated"), "simulated", markers)


def single_trial_auc(seed: int, **settings: object) -> float | None:
    trials = prepare_trials([oddball_recording(seed, **settings)], CONDITIONS, TrialSettings())
    return detect(trials, "target", "nontarget", DetectionSettings(permutations=99)).auc


def share_of_a_core() -> float:
    simulator = make_simulator("oddball", {"montage": "biosemi64", "sampling_hz": 5000}, 0)
    began = time.process_time()
    for _ in range(1000):
        simulator.read(50)
    return (time.process_time() - began) / 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, default=20)
    aucs = np.array([single_trial_auc(seed) for seed in range(parser.parse_args().sessions)])
    figure = f"mean {aucs.mean():.3f}, SD {aucs.std():.3f}, {aucs.min():.2f} to {aucs.max():.2f}"
    report("Single-trial AUC", figure, "mean 0.70 to 0.85", 0.7 <= aucs.mean() <= 0.85)
    share = share_of_a_core()
    report("64 channels at 5 kHz in chunks of 10 ms", f"{share:.1%} of a core", "under 10%", share < 0.1)
    began = time.process_time()
    oddball_recording(0)
    seconds = time.process_time() - began
    report("A standard oddball session", f"{seconds:.2f} s of CPU", "under 1 s", seconds < 1)


if __name__ == "__main__":
    main()
