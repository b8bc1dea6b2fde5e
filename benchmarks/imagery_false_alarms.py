"""How often the neurofeedback verdict is `detected` with no true change, and how often it finds a true one."""

import argparse
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
from scipy import stats

from analysis.feedback.measure import Measure
from analysis.io.readers import ReadOptions, load
from analysis.io.recording import Marker, Recording
from analysis.pipelines.imagery.change import judge_change
from analysis.pipelines.imagery.periods import choose_measure, find_periods
from analysis.pipelines.imagery.settings import ImageryAnalysis
from analysis.pipelines.imagery.windows import Windows, measure_windows
from analysis.pipelines.pipeline import Job
from analysis.simulation.registry import make_simulator
from app.session.offline import simulate_session
from benchmarks.common import data_folder, report

SETTINGS = ImageryAnalysis()
PROTOCOLS = ("theta_beta", "alpha", "alpha_beta")
ADHD_CHANNELS = "Fp1,Fp2,F3,F4,C3,C4,P3,P4,O1,O2,F7,F8,T7,T8,P7,P8,Fz,Cz,Pz"
LONGEST_S = 480
SMALL_HEAD = {"montage": "Fp1,Cz", "sampling_hz": 128}


def windows_of(job: Job[ImageryAnalysis]) -> tuple[Windows, Measure]:
    measure, _ = choose_measure(job)
    return measure_windows(job, find_periods(job), measure, ()), measure


def public_recordings() -> Iterator[tuple[str, Recording, tuple[str, ...]]]:
    """Nobody in them was given feedback, and each person does one thing throughout."""
    data = data_folder()
    children = ReadOptions(rate=128, channels=tuple(ADHD_CHANNELS.split(",")))
    for path in sorted(data.glob("adhd-children/*/*.mat")):
        yield "adhd-children", load(path, children), ("Cz",)
    for path in [*sorted(data.glob("guess-the-number/*.vhdr")), *data.glob("eeglab-sample/*.set")]:
        yield "guess-the-number and eeglab-sample", load(path), ("Cz",)
    for path in sorted(data.glob("muse-*/*/*/*.csv*")):
        yield "Muse", load(path), ("TP9", "TP10")


def as_session(recording: Recording, protocol: str, channels: tuple[str, ...]) -> Job[ImageryAnalysis] | None:
    """The first third, or at most a minute, is called the baseline, and the rest training."""
    onsets = [marker.onset for marker in recording.markers]
    start, end = (min(onsets), max(onsets)) if len(onsets) > 20 else (0, recording.raw.times[-1])
    if (length := min(end - start, LONGEST_S)) < 45:
        return None
    baseline_s = min(60, length / 3)
    settings = ImageryAnalysis.model_validate(
        {"protocol": protocol, "trained_channels": channels, "baseline_s": baseline_s, "recall_s": length - baseline_s}
    )
    return Job([replace(recording, markers=[Marker(start + baseline_s, "go")])], {"recall": ["go"]}, settings)


def planted(windows: Windows, gains: np.ndarray) -> Windows:
    table = windows.table.copy()
    table.loc[table["kind"] != "baseline", "value"] *= gains
    return replace(windows, table=table)


def real() -> None:
    outcomes: dict[str, Counter[str]] = defaultdict(Counter)
    for collection, recording, channels in public_recordings():
        for job in filter(None, (as_session(recording, protocol, channels) for protocol in PROTOCOLS)):
            windows, measure = windows_of(job)
            verdict = judge_change(windows, measure, SETTINGS).verdict
            if verdict.p_value is None:
                continue
            for name in ("all", collection):
                outcomes[name][verdict.outcome] += 1
            clean = windows.table[windows.table["clean"]][::2]  # those that do not overlap
            plain = stats.ttest_ind(*(np.log(rows) for _, rows in clean.groupby("kind")["value"])).pvalue
            outcomes["all, by a plain t-test"]["detected" if plain < SETTINGS.alpha else "other"] += 1
            count = (windows.table["kind"] != "baseline").sum()
            for name, gains in (
                ("halved at once", np.full(count, 0.5)),
                ("falling to a quarter", np.geomspace(1, 0.25, count)),
            ):
                outcomes[f"all, {name}"][judge_change(planted(windows, gains), measure, SETTINGS).verdict.outcome] += 1
    report_false_alarms("Real EEG without feedback", outcomes.pop("all"))
    for name, counts in sorted(outcomes.items()):
        print(f"  {name}: {describe(counts)}", flush=True)


def resting() -> Counter[str]:
    """The only rest among the public recordings: one person with closed eyes, at each of eight electrodes."""
    path = data_folder() / "formats" / "openbci" / "OpenBCI_GUI-v6-blinks-jawClench-alpha.txt"
    recording = load(path)
    rest = replace(recording, raw=recording.raw.copy().crop(19, 75), markers=[], breaks=[])
    names = [name for name, kind in zip(rest.raw.ch_names, rest.raw.get_channel_types(), strict=True) if kind == "eeg"]
    jobs = (as_session(rest, protocol, (name,)) for name in names for protocol in PROTOCOLS)
    return Counter(judge_change(*windows_of(job), SETTINGS).verdict.outcome for job in filter(None, jobs))


def closed_loop(seed: int, sham: bool = False) -> Recording:
    """A session of the default length. Few electrodes make it quicker."""
    settings = {"task": {"protocol": PROTOCOLS[seed % 3], "sham": sham}, "simulator": SMALL_HEAD}
    with tempfile.TemporaryDirectory() as folder:
        return load(simulate_session("imagery", Path(folder) / "session", seed=seed, settings=settings))


def null_session(model: Recording, seed: int) -> Recording:
    """A participant who cannot learn ignores the reward, so another session's markers serve, with no loop."""
    simulator = make_simulator("imagery", SMALL_HEAD, seed, null=True)
    for marker in model.markers:
        if marker.label != "rewarded":
            simulator.perceive(marker.fields, marker.onset)
    volts = simulator.read(model.raw.n_times).T * 1e-6
    return replace(model, raw=mne.io.RawArray(volts, model.raw.info, verbose="error"))


def outcomes_of(recordings: Iterable[Recording]) -> Counter[str]:
    jobs = (Job([recording], {"recall": ["stimulus/recall"]}, SETTINGS) for recording in recordings)
    return Counter(judge_change(*windows_of(job), SETTINGS).verdict.outcome for job in jobs)


def describe(outcomes: Counter[str]) -> str:
    return f"{outcomes['detected'] / outcomes.total():.1%} of {outcomes.total()} detected {dict(outcomes)}"


def report_false_alarms(name: str, outcomes: Counter[str]) -> None:
    low, high = stats.binomtest(outcomes["detected"], outcomes.total()).proportion_ci()
    figure = f"{describe(outcomes)}, 95% interval {low:.1%} to {high:.1%}"
    report(name, figure, f"consistent with {SETTINGS.alpha:.0%} or less", low <= SETTINGS.alpha)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nulls", type=int, default=200, help="simulated sessions with no learning")
    parser.add_argument("--learners", type=int, default=12, help="simulated learners, with true feedback and in a sham")
    parser.add_argument("--no-real", action="store_true", help="skip the public recordings")
    options = parser.parse_args()
    if not options.no_real:
        real()
        print(f"Real rest, one person: {describe(resting())}", flush=True)
    if options.nulls:
        models = [closed_loop(seed) for seed in range(len(PROTOCOLS))]
        nulls = (null_session(models[seed % len(models)], seed) for seed in range(options.nulls))
        report_false_alarms("Simulated null sessions", outcomes_of(nulls))
    for name, sham in (
        (("Simulated learners", False), ("The same learners in a sham", True)) if options.learners else ()
    ):
        print(
            f"{name}: {describe(outcomes_of(closed_loop(seed, sham) for seed in range(options.learners)))}", flush=True
        )
