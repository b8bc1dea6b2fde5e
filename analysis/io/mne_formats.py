"""The formats that MNE reads: BrainVision, EDF, BDF, GDF, EEGLAB and FIF. Samples stay on disk until needed."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np

from analysis.errors import InputError
from analysis.io import assemble
from analysis.io.channels import canonical_names, channel_type
from analysis.io.options import ReadOptions
from analysis.io.recording import Marker, Recording
from analysis.io.units import VOLTS, amplitude, choose_unit, unit_of

_BIOSEMI_CODE_BITS = 0xFFFF  # the bits above them report on the amplifier
_CUT_SIGNS = ("does not match the file size", "outside data range", "Invalid tag with only")


def read_brainvision(path: Path, options: ReadOptions) -> Recording:
    return read_through_mne(path, "BrainVision", lambda: mne.io.read_raw_brainvision(path), options)


def read_edf(path: Path, options: ReadOptions) -> Recording:
    def read() -> mne.io.BaseRaw:
        try:
            return mne.io.read_raw_edf(path, infer_types=True)
        except Exception as error:
            if "latin1" not in str(error):
                raise
            return mne.io.read_raw_edf(path, infer_types=True, encoding="latin1")

    return read_through_mne(path, "EDF", read, options)


def read_bdf(path: Path, options: ReadOptions) -> Recording:
    return read_through_mne(path, "BDF", lambda: mne.io.read_raw_bdf(path, infer_types=True), options)


def read_gdf(path: Path, options: ReadOptions) -> Recording:
    return read_through_mne(path, "GDF", lambda: mne.io.read_raw_gdf(path), options)


def read_eeglab(path: Path, options: ReadOptions) -> Recording:
    return read_through_mne(path, "EEGLAB", lambda: mne.io.read_raw_eeglab(path), options)


def read_fif(path: Path, options: ReadOptions) -> Recording:
    return read_through_mne(path, "FIF", lambda: mne.io.read_raw_fif(path), options)


def read_through_mne(
    path: Path, file_format: str, read: Callable[[], mne.io.BaseRaw], options: ReadOptions
) -> Recording:
    raw, cut = _open(path, file_format, read)
    assemble.check_layout(path, len(raw.ch_names), raw.info["sfreq"])
    _name_channels(path, raw, options)
    recording = Recording(raw, path, file_format, [], declared_rate=raw.info["sfreq"])
    if cut:
        recording.warnings.append("The file is shorter than its header or markers say; it may have been cut short.")
    if options.rate and options.rate != raw.info["sfreq"]:
        recording.warnings.append(f"The file's own rate, {raw.info['sfreq']:g} Hz, is used, not the one given.")
    _take_annotations(recording, options)
    assemble.add_trigger_channels(recording, options, _BIOSEMI_CODE_BITS if file_format == "BDF" else None)
    _check_units(recording, options)
    return recording


def _open(path: Path, file_format: str, read: Callable[[], mne.io.BaseRaw]) -> tuple[mne.io.BaseRaw, bool]:
    """The file, and whether MNE saw signs that it was cut."""
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("WARNING"), mne.utils.catch_logging():
        warnings.simplefilter("always")
        try:
            raw = read()
            raw.get_data(start=raw.n_times - 1)
        except InputError:
            raise
        except FileNotFoundError as error:
            missing = Path(error.filename).name if error.filename else str(error)
            raise InputError(f"{path} needs a file that is missing ({missing}). Keep its files together.") from error
        except Exception as error:  # MNE raises many kinds for a damaged file
            raise InputError(
                f"{path} cannot be read as continuous {file_format} data: it is cut short, damaged or of another "
                f"kind ({str(error).strip()[:200] or type(error).__name__}). Copy or export it again."
            ) from error
    return raw, any(sign in str(warning.message) for warning in caught for sign in _CUT_SIGNS)


def _name_channels(path: Path, raw: mne.io.BaseRaw, options: ReadOptions) -> None:
    names = canonical_names(assemble.chosen_labels(path, raw.ch_names, options))
    raw.rename_channels(dict(zip(raw.ch_names, names, strict=True)))
    kinds = zip(names, raw.get_channel_types(), strict=True)
    told = {name: channel_type(name) for name, kind in kinds if kind in ("eeg", "misc") and channel_type(name) != "eeg"}
    raw.set_channel_types(told, on_unit_change="ignore")


def _take_annotations(recording: Recording, options: ReadOptions) -> None:
    raw = recording.raw
    sample = 1 / raw.info["sfreq"]
    notes = raw.annotations
    for time, duration, text in zip(notes.onset, notes.duration, notes.description, strict=True):
        onset, label = float(time - raw.first_time), str(text).strip()
        if stretch := assemble.break_for(label, onset, float(duration)):
            if onset > sample or stretch.duration > sample:
                recording.breaks.append(replace(stretch, duration=max(stretch.duration, sample)))
        elif label and not assemble.wants_no_markers(options):
            recording.markers.append(Marker(onset, label))


def _check_units(recording: Recording, options: ReadOptions) -> None:
    raw = recording.raw
    picks = mne.pick_types(raw.info, eeg=True, exclude=())
    if len(picks) == 0:
        return
    if options.units != "auto":
        stored = _stored_unit(raw, raw.ch_names[picks[0]])
        voltages = np.flatnonzero(np.isin(raw.get_channel_types(), assemble.VOLTAGE_TYPES))
        raw.load_data().apply_function(lambda volts: volts * VOLTS[options.units] / stored, picks=voltages)
    stretch = assemble.middle(raw.n_times, raw.info["sfreq"])
    size = amplitude(raw.get_data(picks, stretch.start, stretch.stop).T, raw.info["sfreq"])
    unit = options.units if options.units != "auto" else _unit_name(_stored_unit(raw, raw.ch_names[picks[0]]))
    if doubt := choose_unit(unit, size / VOLTS[unit])[1]:
        recording.warnings.append(doubt)


def _stored_unit(raw: mne.io.BaseRaw, name: str) -> float:
    """The volts that MNE took one stored unit to be."""
    declared = unit_of(getattr(raw, "_orig_units", {}).get(name))
    return VOLTS[declared or ("uV" if type(raw).__name__ == "RawEEGLAB" else "V")]


def _unit_name(volts: float) -> str:
    return next(unit for unit, size in VOLTS.items() if size == volts)
