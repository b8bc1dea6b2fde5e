"""MNE's own format."""

import struct
from pathlib import Path

import mne

from analysis.io.assemble import place_electrodes
from analysis.io.export import samples
from analysis.io.recording import Recording
from analysis.progress import Progress
from analysis.report.blocks import SIMULATED

_TAG = struct.Struct(">iiii")  # kind, type, size, next
_ID_TYPE = 31  # a version, then the computer's network address and the time, in 16 bytes


def write_fif(recording: Recording, path: Path, progress: Progress) -> list[str]:
    progress(0, "Writing the samples")
    raw = place_electrodes(recording.raw)
    if samples.is_simulated(recording):
        raw.info["description"] = SIMULATED
    with mne.use_log_level("ERROR"):
        for written in raw.save(path, split_naming="neuromag"):
            _blank_ids(written)
    return []


def _blank_ids(path: Path) -> None:
    """MNE stamps every file with the computer that wrote it, even an anonymised one."""
    with path.open("r+b") as file:
        while header := file.read(_TAG.size):
            _, tag_type, size, _ = _TAG.unpack(header)
            end = file.tell() + size
            if tag_type == _ID_TYPE:
                file.seek(4, 1)
                file.write(bytes(8) + struct.pack(">ii", *mne._fiff.write.DATE_NONE))
            file.seek(end)
