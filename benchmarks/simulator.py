"""Is the virtual participant as hard to read as a person, and is the simulator cheap enough to run live?"""

import argparse

import numpy as np

from analysis.preprocessing.trials import TrialSettings, prepare_trials
from analysis.simulation.registry import make_simulator
from analysis.stats.detection import DetectionSettings, detect
from benchmarks.common import cpu_seconds, report
from benchmarks.simulated import CONDITIONS, oddball_session


def single_trial_auc(seed: int) -> float | None:
    trials = prepare_trials([oddball_session(seed, null=False)], CONDITIONS, TrialSettings())
    return detect(trials, "target", "nontarget", DetectionSettings(permutations=99)).auc


def share_of_a_core() -> float:
    """Over ten seconds of signal."""
    simulator = make_simulator("oddball", {"montage": "biosemi64", "sampling_hz": 5000}, 0)
    return cpu_seconds(lambda: [simulator.read(50) for _ in range(1000)]) / 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, default=20)
    aucs = np.array([single_trial_auc(seed) for seed in range(parser.parse_args().sessions)])
    figure = f"mean {aucs.mean():.3f}, SD {aucs.std():.3f}, {aucs.min():.2f} to {aucs.max():.2f}"
    report("Single-trial AUC", figure, "mean 0.70 to 0.85", 0.7 <= aucs.mean() <= 0.85)
    share = share_of_a_core()
    report("64 channels at 5 kHz in chunks of 10 ms", f"{share:.1%} of a core", "under 10%", share < 0.1)
    seconds = cpu_seconds(lambda: oddball_session(0, null=False))
    report("A standard oddball session", f"{seconds:.2f} s of CPU", "under 1 s", seconds < 1)


if __name__ == "__main__":
    main()
