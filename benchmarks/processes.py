"""The time and memory of a whole command."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

EVOKELAB = [sys.executable, "-P", "-c", "from app.cli import main; main()"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float  # of all its processes together
    largest_mb: float  # of any one process
    printed: str


def measure(*command: str | Path | int) -> Cost:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    began, peak, largest = time.perf_counter(), 0, 0
    with psutil.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True, env=environment) as process:
        while True:
            with suppress(psutil.Error):
                sizes = [each.memory_info().rss for each in (process, *process.children(recursive=True))]
                peak, largest = max(peak, sum(sizes)), max(largest, *sizes)
            with suppress(subprocess.TimeoutExpired):
                printed, _ = process.communicate(timeout=0.1)
                break
    if process.returncode:
        sys.exit(f"{command} ended with status {process.returncode}.")
    return Cost(time.perf_counter() - began, peak / 1e6, largest / 1e6, printed)
