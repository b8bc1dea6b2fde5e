"""How long the experimenter waits for the default verdict. Needs a display, such as xvfb-run's.

`live` runs a standard oddball session through the window. `stored` opens a standard simulated session of each
paradigm in a panel whose worker is ready, as it is at the end of a run.
"""

import argparse
import json
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyxdf
from PyQt5.QtCore import QEventLoop, QTimer
from PyQt5.QtWidgets import QApplication

from app.acquisition import lsl
from app.session.offline import simulate_session
from app.ui.main_window import MainWindow
from benchmarks.common import report
from paradigms.oddball import OddballSettings
from paradigms.registry import PARADIGMS


def _wait(condition: Callable[[], object]) -> None:
    loop, timer = QEventLoop(), QTimer()
    timer.timeout.connect(lambda: loop.quit() if condition() else None)
    timer.start(10)
    loop.exec()


def _page(window: MainWindow, name: str) -> Any:
    window.show_page(name)
    _wait(lambda: name in window.pages)
    return window.pages[name]


def live(window: MainWindow, scratch: Path, repeats: int) -> None:
    window.workspace.set_study(scratch)
    (scratch / "preset.toml").write_text(f"[task]\nrepeats = {repeats}\n", encoding="utf-8")
    panel, setup = _page(window, "results"), _page(window, "setup")
    _wait(lambda: setup.settings.ready)
    setup.subject.setText("P01")
    setup.load_preset(scratch / "preset.toml")
    setup.proceed.click()
    _wait(lambda: "check" in window.pages and window.pages["check"].start.isEnabled())
    window.pages["check"].start.click()
    _wait(lambda: panel.results)
    shown = lsl.now()
    (stream,), _ = pyxdf.load_xdf(next(scratch.glob("P01/*/recording.xdf")), select_streams=[{"type": "Markers"}])
    last = {
        json.loads(text)["event"]: at for (text,), at in zip(stream["time_series"], stream["time_stamps"], strict=True)
    }
    moments = {
        "the last stimulus leaving the screen": last["stimulus"] + OddballSettings().stimulus_s,
        "the participant's count": last["answer"],
        "the task's end": last["end"],
    }
    for name, moment in moments.items():
        report(f"From {name}", f"{shown - moment:.2f} s", "3 s", shown - moment < 3)


def stored(window: MainWindow, scratch: Path, repeats: int) -> None:
    panel = _page(window, "results")
    for paradigm in PARADIGMS:
        panel.area.job.shut_down()
        panel.warm_up(paradigm)
        folder = simulate_session(paradigm, scratch / paradigm)
        time.sleep(8)
        began = time.perf_counter()
        panel.open_session(folder)
        _wait(lambda: panel.results)
        seconds = time.perf_counter() - began
        report(f"From a closed {paradigm} recording", f"{seconds:.2f} s", "3 s", seconds < 3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["live", "stored"])
    parser.add_argument("--repeats", type=int, default=30, help="showings of each number in the live session")
    arguments, application = parser.parse_args(), QApplication([])
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["EVOKELAB_HOME"] = str(Path(temporary, "home"))
        main_window = MainWindow()
        main_window.show()
        {"live": live, "stored": stored}[arguments.part](main_window, Path(temporary), arguments.repeats)
        main_window.shut_down()
