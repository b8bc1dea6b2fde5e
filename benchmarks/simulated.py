"""Simulated oddball sessions in memory, for benchmarks and tests that need many of them."""

from typing import Any

import mne

from analysis.io.recording import Marker, Recording
from analysis.simulation.registry import make_simulator
from benchmarks.common import ROOT
from paradigms.oddball import OddballSettings, trials

CONDITIONS = {"target": ["stimulus/target"], "nontarget": ["stimulus/nontarget"]}


def oddball_session(seed: int, null: bool, repeats: int = 30, pace_s: float = 3.0, **head: Any) -> Recording:
    """The task's own trial order shown to the simulator; `head` holds the simulator's settings."""
    simulator = make_simulator("oddball", head, seed, null=null)
    markers = []
    for index, trial in enumerate(trials(OddballSettings(repeats=repeats), seed)):
        fields = {"event": "stimulus", "trial": index + 1, "condition": trial.condition, "item": trial.item}
        markers.append(Marker(2 + index * pace_s, f"stimulus/{trial.condition}", fields))
        simulator.perceive(fields, markers[-1].onset)
    samples = simulator.read(round((markers[-1].onset + 2) * simulator.rate))
    info = mne.create_info(simulator.channels, simulator.rate, simulator.channel_types)
    return Recording(mne.io.RawArray(samples.T * 1e-6, info, verbose="error"), ROOT / "simulated", "memory", markers)
