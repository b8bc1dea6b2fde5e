"""The thesis's preparation and averages as a plain MNE script: the peer of `benchmarks.facecar`."""

import math
from pathlib import Path

import mne
import numpy as np
import pandas as pd


def prepare(header: Path) -> mne.BaseEpochs:
    """The kept epochs. ICA gets as few samples, as many rounds and as loose a tolerance as evokelab gives it."""
    # The ECG passes as a second EOG, since the ICA of MNE takes no ECG channel.
    raw = mne.io.read_raw_brainvision(header, preload=True).set_channel_types({"31": "eog", "32": "eog"})
    raw.resample(500)
    raw.set_eeg_reference("average")
    raw.apply_function(lambda row: row - row.mean(), picks="all")
    elliptic = {"ftype": "ellip", "rp": 0.1, "rs": 40, "output": "sos"}
    raw.filter(0.5, None, picks="all", method="iir", iir_params=elliptic | {"order": 5})
    raw.filter(52, 48, picks="all", method="iir", iir_params=elliptic | {"order": 3})

    ica = mne.preprocessing.ICA(method="picard", fit_params={"ortho": False, "tol": 1e-4}, max_iter=200, random_state=0)
    ica.fit(raw, picks=["eeg", "eog"], decim=math.ceil(raw.n_times / 30_000))
    closest = np.max([np.abs(ica.score_sources(raw, target=name)) for name in ("31", "32")], axis=0)
    ica.apply(raw, exclude=np.flatnonzero(closest > 0.6).tolist())

    events, _ = mne.events_from_annotations(raw, lambda text: int(text[-3:]) if text.startswith("Stimulus") else None)
    events = events[(events[:, 2] > 10) & (events[:, 2] < 50)]
    table = pd.read_csv(header.with_name(f"{header.stem}_behaviour.csv"))
    epochs = mne.Epochs(raw, events, None, -1.05, 1.95, (-0.2, 0), picks="eeg", metadata=table, preload=True)
    epochs.drop(np.abs(epochs.get_data()).max(axis=(1, 2)) > 1000e-6)
    limit, rounds = 5.0, 0
    while rounds < 8:
        power = epochs.get_data().var(axis=2)
        beyond = (power - power.mean(axis=0) > limit * power.std(axis=0, ddof=1)).any(axis=1)
        if not beyond.any():
            break
        if beyond.mean() > 0.05:
            limit += 0.5
        else:
            epochs.drop(beyond)
            limit, rounds = max(5, limit - 0.5), rounds + 1
    return epochs["correct == 1"]


def n170_uv(epochs: mne.BaseEpochs, channels: list[str]) -> float:
    face, car = (epochs[f"category == '{name}'"].average(channels).crop(0.13, 0.2) for name in ("face", "car"))
    return float(1e6 * (face.data - car.data).mean())
