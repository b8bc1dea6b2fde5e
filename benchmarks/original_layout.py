"""Writes a simulated face or car session the way the original study stored its recordings."""

import csv
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

from analysis.io.readers import load

MONTAGE = (
    "Fp1,Fp2,F3,F4,C3,C4,P3,P4,O1,O2,F7,F8,T7,T8,P7,P8,Fz,Cz,Pz,Oz,FC1,FC2,CP1,CP2,FC5,FC6,CP5,CP6,TP9,TP10,"
    "F1,F2,C1,C2,P1,P2,AF3,AF4,FC3,FC4,CP3,CP4,PO3,PO4,F5,F6,C5,C6,P5,P6,AF7,AF8,FT7,FT8,TP7,TP8,PO7,PO8,Fpz,AFz,CPz,POz"
)
_UV_A_STEP = 0.1
_CHUNK, _OVERLAP = 10_000, 20


def write_original(session: Path, header: Path, upsampling: int = 10) -> None:
    """BrainVision with the EOG and an ECG as the unnamed channels 31 and 32, and NAME_behaviour.csv beside it."""
    recording = load(session)
    raw, names = recording.raw, recording.raw.copy().pick("eeg").ch_names
    eeg, eog = 1e6 * raw.get_data("eeg"), 1e6 * raw.get_data("VEOG")
    ecg = 900 * np.exp(-(((raw.times % 0.87 - 0.4) / 0.012) ** 2))
    eeg += np.random.default_rng(0).normal(0, 0.02, (len(eeg), 1)) * ecg
    data, names = np.vstack([eeg[:30], eog, ecg, eeg[30:]]), [*names[:30], "31", "32", *names[30:]]
    rate = raw.info["sfreq"] * upsampling

    with header.with_suffix(".eeg").open("wb") as file:
        for start in range(0, data.shape[1], _CHUNK):
            lead = min(start, _OVERLAP)
            fast = resample_poly(data[:, start - lead : start + _CHUNK + _OVERLAP], upsampling, 1, axis=1)
            np.rint(fast[:, lead * upsampling :][:, : _CHUNK * upsampling].T / _UV_A_STEP).astype("<i2").tofile(file)
    common = f"[Common Infos]\nCodepage=UTF-8\nDataFile={header.stem}.eeg\n"
    header.write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n{common}MarkerFile={header.stem}.vmrk\n"
        f"DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels={len(names)}\n"
        f"SamplingInterval={1e6 / rate:g}\n[Binary Infos]\nBinaryFormat=INT_16\n[Channel Infos]\n"
        + "".join(f"Ch{number}={name},,{_UV_A_STEP},µV\n" for number, name in enumerate(names, 1)),
        encoding="utf-8",
    )
    coded = [marker for marker in recording.markers if "code" in marker.fields]
    header.with_suffix(".vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n{common}[Marker Infos]\n"
        + "".join(
            f"Mk{number}=Stimulus,S{marker.fields['code']:3},{round(marker.onset * rate) + 1},1,0\n"
            for number, marker in enumerate(coded, 1)
        ),
        encoding="utf-8",
    )
    shown, answers = (
        [each.fields for each in coded if each.fields["event"] == kind] for kind in ("stimulus", "response")
    )
    with header.with_name(f"{header.stem}_behaviour.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [
            [one["trial"], one["condition"], int(answer["correct"])] for one, answer in zip(shown, answers, strict=True)
        ]
        csv.writer(file).writerows([["trial", "category", "correct"], *rows])
