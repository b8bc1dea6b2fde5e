"""The task's own LSL streams: markers out, and the virtual participant's keys in."""

import json
import time
from typing import Any

from app.acquisition import lsl
from paradigms.runner.console import Console
from paradigms.stage import Marker

MARKER_STREAM_NAME = "evokelab markers"
_KEYS_PATIENCE_S = 60


class MarkerOutlet:
    def __init__(self, marker_id: str) -> None:
        pylsl = lsl.library()
        info = pylsl.StreamInfo(MARKER_STREAM_NAME, "Markers", 1, pylsl.IRREGULAR_RATE, "string", marker_id)
        info.desc().append_child("evokelab").append_child_value("format", "1")
        self._outlet = pylsl.StreamOutlet(info)

    def send(self, marker: Marker, stamp: float) -> None:
        self._outlet.push_sample([json.dumps(dict(marker))], stamp)


def open_inlet(predicate: str, console: Console, patience: float, **options: Any) -> Any:
    """An open inlet on the stream that matches, or None. The wait can be aborted from the console."""
    pylsl = lsl.library()
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        console.listen()
        if found := pylsl.resolve_bypred(predicate, 1, 1.0):
            inlet = pylsl.StreamInlet(found[0], **options)
            inlet.open_stream(patience)
            return inlet
    return None


class VirtualKeys:
    """Call it for the keys that the simulator has pressed since the last call."""

    def __init__(self, marker_id: str, console: Console) -> None:
        self._inlet = open_inlet(f"source_id='{marker_id}-keys'", console, _KEYS_PATIENCE_S)
        if self._inlet is None:
            raise RuntimeError("The simulator's keyboard did not appear.")

    def __call__(self) -> list[str]:
        return [self._inlet.pull_sample(0.0)[0][0] for _ in range(self._inlet.samples_available())]
