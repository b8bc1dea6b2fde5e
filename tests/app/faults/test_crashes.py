"""Processes that are killed, and an experimenter who closes the window."""

import shutil
import signal

import numpy as np
import pandas as pd
import pylsl
import pytest
import pyxdf

from analysis import analyze
from analysis.io.readers import load
from analysis.io.session import read_session
from benchmarks.amplifier import counter_of
from tests.app.lab import family, gone, kill, member, report_of, stimuli_on_disk, stored, until

pytestmark = pytest.mark.live


def strike(processes, victims, folder, design):
    """Kill during the trials, and check all that must hold whichever process it was."""
    until(lambda: stimuli_on_disk(folder) >= 8)
    shown, killed_at = stimuli_on_disk(folder), design.sample_at(pylsl.local_clock())
    kill(victims)
    until(lambda: gone(processes))
    assert read_session(folder)["status"] == "interrupted"
    counter = counter_of(load(folder))
    assert set(np.diff(counter)) == {1}
    assert counter[-1] > killed_at - design.rate, "at most a second is lost"
    results = analyze(folder)
    assert len(results.trials) >= shown
    assert results.trials["kept"].any()
    assert "was interrupted" in report_of(results, folder / "analysis")
    assert pyxdf.load_xdf(folder / "recording.xdf")[0]


@pytest.mark.parametrize(
    ("module", "reason"), [("app.session.task_process", "The task ended"), ("app.acquisition.recorder", "The recorder")]
)
def test_a_killed_child_leaves_a_session(lab, module, reason):
    amplifier = lab.amplifier()
    run = lab.run(f"lsl:{amplifier.uid}")
    run.await_text("Recording\n")
    processes = family(run.process.pid)
    strike(processes, [member(processes, module)], lab.session_folder, amplifier.design)
    assert run.status() == 1
    assert reason in run.output
    assert reason in stored(lab.session_folder)["reason"]
    assert (lab.session_folder / "events.tsv").exists()
    assert not list(lab.session_folder.glob(".*"))


def test_all_are_killed_and_the_file_ends_in_mid_chunk(lab):
    amplifier, folder = lab.amplifier(), lab.session_folder
    run = lab.run(f"lsl:{amplifier.uid}")
    run.await_text("Recording\n")
    processes = family(run.process.pid)
    until(lambda: stimuli_on_disk(folder) >= 8)
    assert read_session(folder)["status"] == "recording"
    member(processes, "app.acquisition.recorder").send_signal(signal.SIGSTOP)  # so that it cannot see the others die
    strike(processes, processes, folder, amplifier.design)
    assert stored(folder)["status"] == "recording"

    whole, torn = counter_of(load(folder)), shutil.copytree(folder, lab.folder / "torn")
    (torn / "recording.xdf").write_bytes((folder / "recording.xdf").read_bytes()[:-300])
    kept = counter_of(load(torn))
    assert list(kept) == list(whole[: len(kept)])
    assert len(whole) - len(kept) < amplifier.design.rate
    assert "ends in mid-chunk" in report_of(analyze(torn), torn / "analysis")


def test_the_window_is_killed_then_closed_on_the_same_subject(lab):
    amplifier = lab.amplifier()
    window, first = lab.window(amplifier)
    processes = family(window.channel.process.pid)
    strike(processes, processes[:1], first, amplifier.design)
    recorded = (first / "recording.xdf").read_bytes()

    window, second = lab.window(amplifier)
    processes = family(window.channel.process.pid)
    until(lambda: stimuli_on_disk(second))
    window.send("close")
    until(lambda: gone(processes))
    assert stored(second)["status"] == "aborted"
    assert len(analyze(second).trials) == len(pd.read_csv(second / "events.tsv", sep="\t")) > 0

    refused = lab.run(f"lsl:{amplifier.uid}", out=first)
    assert refused.status() == 2
    assert "never overwritten" in refused.output
    assert second != first
    assert (first / "recording.xdf").read_bytes() == recorded
