"""What a BIDS dataset's tables say about one of its recordings. They overrule the recording's own file."""

import json
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from analysis.io import assemble
from analysis.io.channels import canonical
from analysis.io.markers import CodedMarker
from analysis.io.options import ReadOptions
from analysis.io.recording import Break, Marker, Recording
from analysis.io.tables import read_table
from analysis.io.text import parse_number

_TYPES = {"eeg": "eeg", "eog": "eog", "heog": "eog", "veog": "eog", "ecg": "ecg", "emg": "emg", "trig": "stim"}


def apply_sidecars(recording: Recording, options: ReadOptions) -> None:
    """Does nothing to a file that is not named as BIDS names it."""
    stem = recording.path.stem
    if not (stem.startswith("sub-") and stem.endswith("_eeg")):
        return
    channels, events = (recording.path.with_name(f"{stem[:-4]}_{name}.tsv") for name in ("channels", "events"))
    if channels.is_file() or events.is_file():
        recording.file_format = f"BIDS ({recording.file_format})"
    if channels.is_file():
        _apply_channels(recording, channels)
    if events.is_file() and not options.marker_column:
        _apply_events(recording, events)


def _apply_channels(recording: Recording, path: Path) -> None:
    raw = recording.raw
    rows = read_table(path, ("name", "type"))
    by_name = {canonical(row["name"]): row for row in rows}
    if not set(raw.ch_names) <= set(by_name) and len(rows) == len(raw.ch_names):
        by_name = dict(zip(raw.ch_names, rows, strict=True))
    known = {name: by_name[name] for name in raw.ch_names if name in by_name}
    kinds = {name: _TYPES.get(row["type"].lower(), "misc") for name, row in known.items() if row["type"]}
    raw.set_channel_types(kinds, on_unit_change="ignore")
    raw.info["bads"] = [name for name, row in known.items() if row.get("status", "").lower() == "bad"]


def _apply_events(recording: Recording, path: Path) -> None:
    rows = [row for row in read_table(path, ("onset",)) if row["onset"]]
    values: dict[str, set[str]] = {}
    for row in rows:
        values.setdefault(row.get("trial_type", ""), set()).add(row.get("value", ""))
    markers: list[Marker] = []
    for row in rows:
        kind, value = row.get("trial_type", ""), row.get("value", "")
        label = f"{kind}/{value}" if kind and value and len(values[kind]) > 1 else kind or value or "event"
        onset = _seconds(path, row["onset"])
        if (stretch := assemble.break_for(label, onset, _seconds(path, row.get("duration") or "0"))) is None:
            markers.append(CodedMarker(onset, label, _own_fields(row), parse_number(value)))
        elif stretch.onset > 0 or stretch.duration > 0:
            _add_break(recording, stretch)
    if rows:
        recording.markers = markers


def _add_break(recording: Recording, stretch: Break) -> None:
    if not any(abs(stretch.onset - other.onset) < 2 / recording.raw.info["sfreq"] for other in recording.breaks):
        recording.breaks.append(stretch)


def _seconds(path: Path, text: str) -> float:
    if (seconds := parse_number(text)) is None:
        raise InputError(f"{path}: '{text}' is not a time in seconds. Write it with a decimal point, as in 1.25.")
    return seconds


def _own_fields(row: dict[str, str]) -> dict[str, Any]:
    """Our own export keeps all that each marker carried."""
    try:
        fields = json.loads(row.get("evokelab_marker") or "{}")
    except ValueError:
        return {}
    return fields if isinstance(fields, dict) else {}
