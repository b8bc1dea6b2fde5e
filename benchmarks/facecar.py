"""Time and peak memory of the thesis's pipeline beside a plain MNE script, on 64 channels at 5 kHz.

evokelab also gives its default verdict and computes the features with their tests; the script stops at the averages.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import ROOT, report

_TRIALS_A_MINUTE = 19.2  # 288 in 15 minutes
_SITES = ["TP9", "TP10", "PO7", "P8", "P7", "PO8"]


def write(header: Path, minutes: float) -> dict[str, float]:
    from app.session.offline import simulate_session
    from benchmarks.original_layout import MONTAGE, write_original

    task = {"trials_per_condition": 4 * max(1, round(minutes * _TRIALS_A_MINUTE / 16))}
    task |= {"longest_gap_s": 3.3, "practice_trials": 0, "rest_s": 0}
    settings = {"task": task, "simulator": {"montage": MONTAGE, "line_noise_uv": 5}}
    write_original(simulate_session("facecar", header.parent / "session", seed=1, settings=settings), header)
    return {"minutes": header.with_suffix(".eeg").stat().st_size / (2 * 64 * 5000 * 60)}


def evokelab(header: Path, minutes: float) -> dict[str, float]:
    from analysis import analyze

    settings = {"original_markers": True, "eog_channels": ["31"], "ecg_channels": ["32"]}
    methods = analyze(header, "facecar", methods=["preparation", "erps", "features"], settings=settings).methods
    return {"kept": methods["preparation"]["kept"], "n170_uv": methods["erps"]["n170"]["difference_uv"]}


def plain_mne(header: Path, minutes: float) -> dict[str, float]:
    import mne

    from benchmarks.plain_mne_thesis import n170_uv, prepare

    mne.set_log_level("ERROR")
    epochs = prepare(header)
    return {"kept": len(epochs), "n170_uv": n170_uv(epochs, _SITES)}


def measure(step: str, header: Path, minutes: float) -> dict[str, float]:
    """In a process of its own, on one thread, imports included."""
    command = [sys.executable, "-m", "benchmarks.facecar", f"--minutes={minutes}", "--step", step, str(header)]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT, env=one_thread) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"The step {step} failed.")
    figures = json.loads(output.splitlines()[-1]) | {"wall_s": time.perf_counter() - began}
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    figures |= {"cpu_s": usage.ru_utime + usage.ru_stime, "peak_mb": megabytes}
    print(f"{step}: " + ", ".join(f"{name} {value:.4g}" for name, value in figures.items()), flush=True)
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=15, help="the recording's length")
    parser.add_argument("--step", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.step:
        step = {each.__name__: each for each in (write, evokelab, plain_mne)}[options.step[0]]
        print(json.dumps(step(Path(options.step[1]), options.minutes)))
        return
    with tempfile.TemporaryDirectory() as folder:
        header = Path(folder) / "original.vhdr"
        _, ours, theirs = (measure(step, header, options.minutes) for step in ("write", "evokelab", "plain_mne"))
    for key, name in {"wall_s": "Time", "cpu_s": "CPU time", "peak_mb": "Peak memory"}.items():
        ratio = ours[key] / theirs[key]
        report(name, f"{ratio:.2f} of the plain script's", "0.5 or less", ratio <= 0.5)


if __name__ == "__main__":
    main()
