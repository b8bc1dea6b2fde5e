"""The recorder process. It alone writes the session folder, and closes it properly even if its parent dies.

It is sent `record`, then any `note`, `store`, `update` and `catch_up`, then `stop`. It answers `attached` (it holds
every stream), `recording` (samples are on disk), `saved` (more are), `caught_up` (the file reaches the time asked for),
`missing` (which streams are lost), and `stopped` or `error`.
"""

import math
import os
import signal
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import IO, Any

from analysis.errors import InputError
from analysis.io.session import create_folder, write_events, write_session
from app.acquisition import lsl
from app.acquisition.child import run_child
from app.acquisition.disk import refuse_full_disk
from app.acquisition.streams import Stream
from app.acquisition.tape import Tape, Track
from app.processes import Link, Message

_CYCLE = 0.2  # seconds between writes
_HURRIED_CYCLE = 0.03  # while a verdict waits for the last trial's samples
_FIRST_SAMPLE_PATIENCE = 10
_TAIL = 0.4  # recorded after `stop`, for samples still on their way
_LONGEST_TAIL = 20
_LAST_TRIES = 5  # at writing how the session ended
_EVENTS_EVERY = 5  # seconds; a crash leaves events.tsv this far behind the recording
_RESERVE = 1_000_000  # bytes held back, so that session.json can still be written once the disk is full


class Recorder:
    def __init__(self, link: Link, folder: Path, session: dict[str, Any], tape: Tape) -> None:
        self._link, self._folder, self._session, self._tape = link, folder, session, tape
        self._reserve: IO[bytes] | None = None  # has no name, so a crash cannot leave it behind
        self._terminated = threading.Event()
        self._reported = 0
        self._amended = False  # session.json lacks something
        self._awaited_time = math.inf
        self._missing: Message = {"markers": False, "others": []}
        self._clerk = ThreadPoolExecutor(1)  # events.tsv is written beside the recording, never in its way
        self._events_at = time.monotonic()
        signal.signal(signal.SIGTERM, lambda *_: self._terminated.set())

    def run(self) -> None:
        status, reason = "interrupted", "The recorder failed."
        try:
            self._begin()
            status, reason = self._record()
        except OSError as error:
            reason = f"Writing to {self._folder} failed ({error.strerror}). What was recorded until then is kept."
        finally:
            self._end(status, reason)

    def _begin(self) -> None:
        eeg = self._tape.eeg.follower
        self._session["source"].update(eeg_stream=eeg.stream.uid, clock="arrival" if eeg.foreign_clock else "lsl")
        write_session(self._folder, self._session)
        self._tape.declare()
        self._tape.write()
        with suppress(OSError):
            self._reserve = tempfile.TemporaryFile(dir=self._folder, buffering=0)  # noqa: SIM115
            self._reserve.write(os.urandom(_RESERVE))  # zeros would be compressed away

    def _record(self) -> tuple[str, str]:
        while not self._terminated.is_set():
            messages = self._link.receive(_HURRIED_CYCLE if self._hurried() else _CYCLE)
            self._write()
            for message in messages:
                if message["type"] == "closed":
                    return "interrupted", "The program that ran the session ended unexpectedly."
                if message["type"] == "stop":
                    self._save_amendments()
                    self._record_tail(message)
                    return message["status"], message["reason"]
                if message["type"] == "catch_up":
                    self._awaited_time = message["time"]
                else:
                    self._amend(message)
            self._save_amendments()
            self._report_missing()
            if time.monotonic() - self._events_at > _EVENTS_EVERY:
                self._events_at = time.monotonic()
                self._clerk.submit(self._write_events)
        return "interrupted", "The system ended the recorder."

    def _hurried(self) -> bool:
        return abs(lsl.now() - self._awaited_time) < 1

    def _write(self) -> None:
        self._tape.write()
        if self._tape.safe_count > self._reported:
            self._link.send("saved" if self._reported else "recording", samples=self._tape.safe_count)
            self._reported = self._tape.safe_count
        if self._tape.eeg.last_time >= self._awaited_time:
            self._awaited_time = math.inf
            self._link.send("caught_up")

    def _report_missing(self) -> None:
        missing = {"markers": self._tape.marker_track.follower.lost, "others": self._tape.missing()}
        if missing != self._missing:
            self._missing = missing
            self._link.send("missing", **missing)

    def _write_events(self) -> None:
        first = self._tape.eeg.first_time
        with suppress(OSError):
            write_events(self._folder, [replace(one, onset=one.onset - first) for one in list(self._tape.markers)])

    def _record_tail(self, stop: Message) -> None:
        """Wait for what the task or the replay says that it has sent."""
        tape, began = self._tape, time.monotonic()
        while (waited := time.monotonic() - began) < _LONGEST_TAIL:
            complete = tape.eeg.count >= stop.get("samples", 0) and len(tape.markers) >= stop.get("markers", 0)
            if "last_marker" in stop:
                complete &= any(marker.label == stop["last_marker"] for marker in tape.markers[-10:])
            if complete and waited >= _TAIL:
                return
            time.sleep(_CYCLE)
            self._write()

    def _amend(self, message: Message) -> None:
        if message["type"] == "note":
            onset = round(message["time"] - self._tape.eeg.first_time, 3)
            made = datetime.now() - timedelta(seconds=lsl.now() - message["time"])
            clock = made.astimezone().isoformat(timespec="seconds")
            self._session["notes"].append({"onset": onset, "time": clock, "by": message["by"], "text": message["text"]})
        elif message["type"] == "store":
            self._session.update(message["fields"])
        else:
            self._session["source"].update(message.get("source", {}))
            self._session["bad_channels"] = message["bad_channels"]
        self._amended = True

    def _save_amendments(self) -> None:
        """A failure here must not end the recording: Windows refuses to replace a file while anyone reads it."""
        if self._amended:
            with suppress(OSError):
                write_session(self._folder, self._session)
                self._amended = False

    def _end(self, status: str, reason: str) -> None:
        """Each step is tried whatever became of the one before."""
        with suppress(OSError):
            if self._reserve:
                self._reserve.close()
        try:
            self._tape.close()
        except OSError as error:
            if status != "interrupted":
                status, reason = "interrupted", f"The recording could not be closed ({error.strerror})."
        self._session.update(status=status, reason=reason)
        self._session["source"]["restarts"] = self._tape.eeg.follower.restarts
        self._session["source"].setdefault("warnings", []).extend(self._tape.warnings())
        self._amended = True
        for _ in range(_LAST_TRIES):
            self._save_amendments()
            if not self._amended:
                break
            time.sleep(_CYCLE)
        self._clerk.shutdown(cancel_futures=True)
        self._write_events()
        self._link.send("stopped", status=status, reason=reason)


def _await_samples(link: Link, eeg: Track) -> bool:
    """False if the start was called off."""
    deadline = lsl.now() + _FIRST_SAMPLE_PATIENCE
    while not eeg.has_samples:
        if link.receive(0.05):
            return False
        if lsl.now() > deadline:
            raise InputError(
                f"{eeg.follower.stream.name} is listed but delivers no samples, so nothing was recorded. "
                "Start the acquisition in the amplifier's program."
            )
    return True


def record(link: Link, order: Message) -> None:
    folder, streams = Path(order["folder"]), [Stream(**fields) for fields in order["streams"]]
    refuse_full_disk(folder, streams[0])
    lsl.library()
    with ThreadPoolExecutor(len(streams)) as opener:
        eeg, markers, *others = opener.map(lambda stream: Track(stream, stream is streams[0]), streams)
    link.send("attached")
    if not _await_samples(link, eeg):
        return
    path = create_folder(folder)
    try:
        tape = Tape(path, eeg, markers, others)
    except OSError as error:
        raise InputError(f"Cannot create {path} ({error.strerror}). Choose another folder.") from error
    Recorder(link, folder, order["session"], tape).run()


if __name__ == "__main__":
    run_child(record)
