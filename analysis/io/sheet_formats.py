"""Which program wrote a table of samples, and so what its columns mean."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.errors import InputError
from analysis.io.channels import canonical, channel_type
from analysis.io.options import ReadOptions
from analysis.io.recording import Recording
from analysis.io.sheet import Sheet, read_sheet
from analysis.io.sheet_recording import Meaning, estimate_rate, to_recording
from analysis.io.tables import column_key
from analysis.io.text import parse_number
from analysis.io.units import unit_of

_MUSE = {"TP9", "AF7", "AF8", "TP10"}
_MUSE_RATES = (256.0, 220.0, 500.0)
_OPENBCI_RATES = {4: 200.0, 8: 250.0, 16: 125.0}
_BRAINFLOW_CHANNELS = {14: 4, 15: 4, 23: 8, 24: 8, 31: 16, 32: 16}  # by the number of columns
_TIME = re.compile(r"(lsl|unix)?[ _]?(time[ _]?(stamps?)?|times|t|seconds?)[ _(\[]*(s|sec|seconds|ms|msec)?[)\]]?")
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[]([^)\]]+)[)\]]|_([uµμm]V))")


def read_table_recording(path: Path, options: ReadOptions) -> Recording:
    sheet = read_sheet(path)
    if len(sheet.columns[0]) < 2:
        raise InputError(f"{path} holds no samples. Choose another file.")
    meaning = _openbci(sheet) or _brainflow(sheet) or _mind_monitor(sheet) or _plain(sheet, options)
    recording = to_recording(sheet, _as_muse_lsl(meaning), options)
    if recording.file_format == "muse-lsl CSV" and _only_marker_is_at_an_end(recording):
        recording.warnings.append(
            "The only marker is on the first or last sample. muse-lsl writes that when the EEG and the markers were "
            "stamped by different clocks; the other markers are then not in the file."
        )
    return recording


def _only_marker_is_at_an_end(recording: Recording) -> bool:
    samples = [round(marker.onset * recording.raw.info["sfreq"]) for marker in recording.markers]
    return samples in ([0], [recording.raw.n_times - 1])


def _openbci(sheet: Sheet) -> Meaning | None:
    signals = [index for index, name in enumerate(sheet.names) if re.match(r"E[XE]G Channel", name, re.IGNORECASE)]
    if not signals and ("%openbci" not in sheet.preamble.lower() or any(sheet.names)):
        return None
    numeric = [index for index in range(1, len(sheet.names)) if sheet.is_numeric(index)]
    clock = next((index for index in reversed(numeric) if _unix_scale(sheet.numbers(index))), None)
    if not signals:  # before version 5 the columns have no names
        room = len([index for index in numeric if index != clock])
        fitting = max((count for count in _OPENBCI_RATES if count <= room), default=room)
        signals = numeric[: int(_stated(sheet, "Number of channels") or fitting)]
    markers = _marker_columns(sheet.names)
    if clock is not None and sheet.names[clock + 1 : clock + 2] == ["Other"]:  # the marker column's name in version 5
        markers.append(clock + 1)
    return _board(sheet, "OpenBCI GUI text", signals, clock, markers)


def _brainflow(sheet: Sheet) -> Meaning | None:
    """From version 5 the OpenBCI GUI also saves BrainFlow's own table, which has no header at all."""
    width = len(sheet.names)
    if any(sheet.names) or width not in _BRAINFLOW_CHANNELS:
        return None
    clock = width - 2 if width in (15, 24, 32) else width - 1
    if not (sheet.is_numeric(clock) and _unix_scale(sheet.numbers(clock))):
        return None
    signals = list(range(1, _BRAINFLOW_CHANNELS[width] + 1))
    return _board(sheet, "OpenBCI BrainFlow CSV", signals, clock, list(range(clock + 1, width)))


def _board(sheet: Sheet, title: str, signals: list[int], clock: int | None, markers: list[int]) -> Meaning:
    stamps = None if clock is None else sheet.numbers(clock) * _unix_scale(sheet.numbers(clock))
    return Meaning(
        title,
        signals,
        [sheet.names[index] or f"EXG Channel {number}" for number, index in enumerate(signals)],
        markers,
        rate=_stated(sheet, "Sample Rate") or _OPENBCI_RATES.get(len(signals)),
        unit="uV",
        stamps=stamps,
        counter=sheet.numbers(0) if signals[:1] == [1] else None,
        held=False,
    )


def _mind_monitor(sheet: Sheet) -> Meaning | None:
    keys = [column_key(name).replace("time_stamp", "timestamp") for name in sheet.names]
    if "timestamp" not in keys or not {"raw_tp9", "delta_tp9"} & set(keys):
        return None
    signals = [index for index, key in enumerate(keys) if key.startswith(("raw_", "aux_")) and sheet.is_numeric(index)]
    if not signals:
        raise InputError(f"{sheet.path} has Mind Monitor's band powers but no raw EEG. Record with the RAW columns on.")
    stamps = _seconds(sheet, keys.index("timestamp"))
    found = None if stamps is None else estimate_rate(stamps[np.isfinite(sheet.numbers(signals[0]))])
    if found and found < 100:
        raise InputError(
            f"{sheet.path} is a Mind Monitor file with {found:.2g} rows a second, so it holds no raw EEG. "
            "Record again with Mind Monitor's recording interval set to Constant."
        )
    markers = [index for index, key in enumerate(keys) if key == "elements"]
    labels = [sheet.names[index] for index in signals]
    return Meaning("Mind Monitor CSV", signals, labels, markers, _muse_rate(found), "uV", stamps, held=False)


def _as_muse_lsl(meaning: Meaning) -> Meaning:
    if meaning.file_format != "table" or meaning.stamps is None or not set(map(canonical, meaning.labels)) >= _MUSE:
        return meaning
    rate = _muse_rate(estimate_rate(meaning.stamps))
    return replace(meaning, file_format="muse-lsl CSV", rate=rate, unit=meaning.unit or "uV", held=False)


def _muse_rate(found: float | None) -> float | None:
    return next((rate for rate in _MUSE_RATES if found is None or abs(found / rate - 1) < 0.05), None)


def _plain(sheet: Sheet, options: ReadOptions) -> Meaning:
    if not any(sheet.names) and len(options.channels) == len(sheet.names):
        sheet.names = list(options.channels)
    clock = next((index for index, name in enumerate(sheet.names) if _TIME.fullmatch(name.lower())), None)
    stamps = None if clock is None else _seconds(sheet, clock)
    if stamps is not None and stamps[0] <= 0 and (np.diff(np.flatnonzero(stamps == stamps[0])) > 10).any():
        raise InputError(
            f"{sheet.path} holds epochs or averages, not a continuous recording: its time starts again from "
            f"{stamps[0]:g} s. Choose the recording that they came from."
        )
    markers = _marker_columns(sheet.names)
    others = [index for index in range(len(sheet.names)) if index != clock and index not in markers]
    signals = [index for index in others if sheet.is_numeric(index) and not _is_row_number(sheet, index)]
    texts = [sheet.names[i] or str(i + 1) for i in others if sheet.columns[i].dtype == object and i not in signals]
    if texts and not (markers or options.marker_column):
        listed = ", ".join(texts)[:200]
        sheet.warnings.append(f"Columns of text were not read: {listed}. Name one with markers (file.marker_column).")
    parts = [_name_and_unit(sheet.names[index]) for index in signals]
    units = {unit for name, unit in parts if channel_type(name) != "misc" and unit}
    if len(units) > 1:
        raise InputError(f"{sheet.path} mixes units ({', '.join(sorted(units))}). Save all channels in one unit.")
    rate = _stated(sheet, r"(?:sampl\w+[ _](?:rate|frequency)|\bfs|\bsrate|\bsfreq)")
    return Meaning("table", signals, [name for name, _ in parts], markers, rate, next(iter(units), None), stamps)


def _marker_columns(names: list[str]) -> list[int]:
    return [index for index, name in enumerate(names) if channel_type(name) == "stim"]


def _name_and_unit(name: str) -> tuple[str, str | None]:
    found = _WITH_UNIT.fullmatch(name)
    unit = unit_of(found[2] or found[3]) if found else None
    return (found[1], unit) if found and unit else (name, None)


def _is_row_number(sheet: Sheet, index: int) -> bool:
    return index == 0 and bool((np.diff(sheet.numbers(0)) == 1).all())


def _stated(sheet: Sheet, key: str) -> float | None:
    """The number that the text above the table gives for a key. None if it is ambiguous, like `1,000`."""
    found = re.search(rf"{key}\s*[=:]\s*(\d+(?:[.,' ]\d+)*(?:e[+-]?\d+)?) *(kHz)?", sheet.preamble, re.IGNORECASE)
    if not found or (number := parse_number(re.sub(r"[' ](?=\d{3}\b)", "", found[1]))) is None:
        return None
    return number * 1000 if found[2] else number


def _unix_scale(values: np.ndarray) -> float:
    """The seconds in one unit, if the values are Unix times of this century; else 0."""
    typical = np.median(np.nan_to_num(values))
    return next((scale for scale in (1, 1e-3, 1e-6, 1e-9) if 9e8 < typical * scale < 4.2e9), 0.0)


def _seconds(sheet: Sheet, index: int) -> np.ndarray | None:
    """A time column in seconds; None if it cannot be read, or if its unit cannot be known."""
    if sheet.is_numeric(index):
        values = sheet.numbers(index)
        in_ms = re.search(r"(ms|msec)[)\]]?$", sheet.names[index].lower())
        scale = 1e-3 if in_ms else _unix_scale(values) or 1.0
        return values * scale if scale != 1 or (estimate_rate(values) or np.inf) > 10 else None
    if sheet.columns[index].dtype != object:  # it is empty
        return None
    import pandas as pd

    cells = pd.Series(sheet.columns[index], dtype=str)
    times = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
    if times.isna().mean() > 0.5:
        times = pd.to_timedelta(cells.str.split().str[-1], errors="coerce")
    if times.isna().mean() > 0.5:
        return None
    if (wrong := (times.isna() & (cells != "")).to_numpy()).any():
        row = int(wrong.argmax())
        raise InputError(
            f"{sheet.path}, data row {row + 1}: '{cells[row][:40]}' is not a time. Correct or delete that row."
        )
    return (times - times.min()).dt.total_seconds().to_numpy()
