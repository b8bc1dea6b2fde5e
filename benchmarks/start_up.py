"""From starting Python to the window's first paint, beside a bare PyQt5 window with one pyqtgraph plot.

xvfb-run python -m benchmarks.start_up [--rounds N]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.common import ROOT, report

# Both end once the paint events of their first frame have been handled, and print the processor time used.
_STOP = """
import os, time
def stop():
    print(time.process_time(), flush=True)
    os._exit(0)
def paint(self, event):
    from PyQt5.QtCore import QTimer
    QTimer.singleShot(0, stop)
"""
_BARE = """
from PyQt5.QtWidgets import QApplication, QVBoxLayout, QWidget
import pyqtgraph
application = QApplication([])
window = type("Window", (QWidget,), {"paintEvent": paint})()
QVBoxLayout(window).addWidget(pyqtgraph.PlotWidget())
window.resize(1280, 720)
window.show()
application.exec()
"""
_EVOKELAB = """
from app.cli import main
from app.ui.main_window import MainWindow
MainWindow.paintEvent = paint
main()
"""


def _time(script: str, home: str) -> tuple[float, float]:
    began = time.perf_counter()
    command, environment = [sys.executable, "-c", _STOP + script], {**os.environ, "EVOKELAB_HOME": home}
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT, env=environment)
    return time.perf_counter() - began, float(done.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9)
    with tempfile.TemporaryDirectory() as home:
        rounds = [(*_time(_EVOKELAB, home), *_time(_BARE, home)) for _ in range(parser.parse_args().rounds + 1)]
    ours, our_cpu, bare, bare_cpu = map(statistics.median, zip(*rounds[1:], strict=True))  # the first fills the caches
    print(f"evokelab: {ours:.2f} s ({our_cpu:.2f} s of processor time); bare window: {bare:.2f} s ({bare_cpu:.2f} s)")
    report("Start-up", f"{ours / bare:.2f} times the bare window's", "1.5 at most", ours <= 1.5 * bare)


if __name__ == "__main__":
    main()
