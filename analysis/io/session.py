"""The session folder: its creation, session.json and events.tsv."""

import json
import os
import platform
import tempfile
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from analysis.errors import InputError
from analysis.io.recording import Marker
from analysis.io.tables import MISSING, guarded

FORMAT = 1
RECORDING_FILE = "recording.xdf"
SESSION_FILE = "session.json"
EVENTS_FILE = "events.tsv"

_LARGEST_SESSION_FILE = 20_000_000
_REPLACE_TRIES, _REPLACE_PAUSE_S = 50, 0.02
_LIBRARIES = ("evokelab", "psychopy-lib", "pylsl", "numpy", "mne")
_CONTAINERS: dict[str, type] = {
    **dict.fromkeys(("settings", "conditions", "source", "monitor", "rig"), dict),
    **dict.fromkeys(("notes", "bad_channels"), list),
}


def check_folder(folder: Path) -> None:
    """Refuse a folder that holds a recording or cannot be written. Changes nothing."""
    try:
        if (folder / RECORDING_FILE).exists() or (folder / SESSION_FILE).exists():
            raise InputError(f"{folder} already holds a recording, which is never overwritten. Choose a new folder.")
        nearest = nearest_existing(folder)
        if not nearest.is_dir():
            raise InputError(f"{nearest} is a file, not a folder. Choose another folder for the session.")
        with tempfile.TemporaryFile(dir=nearest):
            pass
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise _unwritable(folder, error) from error


def nearest_existing(folder: Path) -> Path:
    folder = folder.absolute()
    return next(path for path in (folder, *folder.parents) if path.exists())


def create_folder(folder: Path) -> Path:
    """Make a new session's folder. Returns the path that its recording is to have."""
    check_folder(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from error
    return folder / RECORDING_FILE


def _unwritable(folder: Path, error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or error
    return InputError(f"Cannot write to {folder} ({cause}). Choose another folder.")


def new_session(*, subject: str, paradigm: str, seed: int, settings: Mapping[str, Any], **rest: Any) -> dict[str, Any]:
    """The contents of session.json at the start. `rest` sets further keys, such as `source` and `monitor`."""
    return {
        "format": FORMAT,
        "subject": subject,
        "paradigm": paradigm,
        "started": datetime.now().astimezone().isoformat(timespec="seconds"),
        "status": "recording",
        "seed": seed,
        "settings": settings,
        **{key: kind() for key, kind in _CONTAINERS.items() if key != "settings"},
        "versions": _versions(),
        **rest,
    }


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version(), "system": platform.platform()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[library] = metadata.version(library)
    return versions


def write_session(folder: Path, session: Mapping[str, Any]) -> None:
    """Replace session.json atomically. While the status is `recording` it names this process as the writer."""
    stored = {key: value for key, value in session.items() if key != "writer"}
    if session.get("status") == "recording":
        stored["writer"] = {"pid": os.getpid(), "created": psutil.Process().create_time()}
    replace_file(folder / SESSION_FILE, json.dumps(stored, indent=2, ensure_ascii=False, default=str) + "\n")


def replace_file(path: Path, text: str) -> None:
    """Whatever happens, `path` holds either all of its old text or all of the new."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.new")
    try:
        with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        _move_over(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError):  # Windows cannot open a folder, and does not need to
        descriptor = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _move_over(draft: Path, path: Path) -> None:
    """Windows refuses to replace a file for as long as another process is reading it."""
    for _ in range(_REPLACE_TRIES):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_REPLACE_PAUSE_S)
    draft.replace(path)


def read_session(folder: Path) -> dict[str, Any]:
    """Read session.json. A session whose writer died before finishing it comes back as `interrupted`."""
    path = folder / SESSION_FILE
    session = _parse(path)
    if session["format"] > FORMAT:
        raise InputError(f"{path} has format {session['format']}, and this evokelab reads {FORMAT}. Update evokelab.")
    for key, kind in _CONTAINERS.items():
        if session.get(key) is None:
            session[key] = kind()
        elif not isinstance(session[key], kind):
            raise _damaged(path, f"“{key}” has the wrong type")
    if session.get("status") == "recording" and not _is_alive(session.get("writer")):
        session["status"] = "interrupted"
    return session


def _parse(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > _LARGEST_SESSION_FILE:
            raise _damaged(path, f"it is larger than {_LARGEST_SESSION_FILE // 10**6} MB")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path} ({error.strerror}). Choose the folder of a session.") from error
    try:
        session = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise _damaged(path, str(error)) from error
    if not isinstance(session, dict) or not isinstance(session.get("format"), int):
        raise _damaged(path, "it has no format number")
    return session


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is damaged: {cause}. Restore it, or move it away and open {RECORDING_FILE} itself.")


def _is_alive(writer: Any) -> bool:
    try:
        process = psutil.Process(writer["pid"])
        return abs(process.create_time() - writer["created"]) < 2 and process.status() != psutil.STATUS_ZOMBIE
    except (psutil.Error, KeyError, TypeError, ValueError):
        return False


def own_marker(onset: float, fields: Mapping[str, Any]) -> Marker:
    """One of evokelab's JSON markers, `onset` seconds after the first sample."""
    event = str(fields.get("event", ""))
    label = f"stimulus/{fields.get('condition')}" if event == "stimulus" else event
    return Marker(onset, label, dict(fields))


def write_events(folder: Path, markers: Iterable[Marker]) -> None:
    """Write events.tsv: a row for each of our stimuli or, if there are none, for each of another program's markers."""
    markers = sorted(markers, key=lambda marker: marker.onset)
    rows = _trial_rows(markers) or [
        {"onset": marker.onset, "duration": 0, "trial_type": marker.label} for marker in markers if not marker.fields
    ]
    columns = list(dict.fromkeys(["onset", "duration", "trial_type", *(key for row in rows for key in row)]))
    lines: list[list[Any]] = [columns, *([row.get(column) for column in columns] for row in rows)]
    replace_file(folder / EVENTS_FILE, "".join("\t".join(map(_cell, line)) + "\n" for line in lines))


def _trial_rows(markers: list[Marker]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    latest: dict[str, dict[str, Any]] = {}
    for marker in markers:
        fields = dict(marker.fields)
        event, trial = fields.pop("event", None), str(fields.get("trial"))
        if event == "stimulus":
            latest[trial] = {"onset": marker.onset, "trial_type": fields.pop("condition", None), **fields}
            rows.append(latest[trial])
        elif event == "practice":  # numbered apart, so its responses belong to no row
            latest.pop(trial, None)
        elif event == "response" and trial in latest:
            latest[trial].update(response=fields.get("key"), response_time=fields.get("rt"))
            latest[trial].update(correct=fields.get("correct"))
        elif event == "late" and trial in latest:
            latest[trial]["late_frames"] = latest[trial].get("late_frames", 0) + fields.get("frames", 0)
    return rows


def _cell(value: Any) -> str:
    if value is None or value == "":
        return MISSING
    if isinstance(value, int | float):
        return str(int(value) if isinstance(value, bool) else round(value, 6))
    return guarded(" ".join(str(value).split()).replace('"', "'"))
