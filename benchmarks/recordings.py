"""The public evoked-response sessions, as the benchmarks use them."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from analysis.io.markers import match
from analysis.io.readers import load
from analysis.preprocessing.trials import Trials, TrialSettings, prepare_trials
from benchmarks.common import data_folder


@dataclass(frozen=True)
class PublicSession:
    collection: str
    name: str
    runs: list[Path]
    positive: list[int]
    negative: list[int]

    @property
    def conditions(self) -> dict[str, list[str]]:
        """`positive` and `negative` are in the yardstick's numbering, which differs from the g.tec files' own."""
        positive, negative = ([1], [-1]) if self.collection == "gtec-p300" else (self.positive, self.negative)
        return {"target": [*map(str, positive)], "nontarget": [*map(str, negative)]}

    def trials(self, **settings: Any) -> Trials:
        runs = [load(path) for path in self.runs]
        labels = {name: match(runs, markers) for name, markers in self.conditions.items()}
        return prepare_trials(runs, labels, TrialSettings(**settings))


def guess_the_number() -> list[PublicSession]:
    folder = data_folder() / "guess-the-number"
    with (folder / "labels.csv").open(encoding="utf-8") as labels:
        chosen = {row["recording"]: int(row["chosen_digit"]) for row in csv.DictReader(labels)}
    return [
        PublicSession(folder.name, name, [folder / f"{name}.vhdr"], [digit], sorted(set(range(1, 10)) - {digit}))
        for name, digit in chosen.items()
    ]


def _muse(collection: str) -> list[PublicSession]:
    return [
        PublicSession(collection, f"{folder.parent.name}/{folder.name}", sorted(folder.glob("*.csv*")), [2], [1])
        for folder in sorted((data_folder() / collection).glob("subject*/session*"))
    ]


def p300_sessions() -> list[PublicSession]:
    spellers = sorted((data_folder() / "gtec-p300").glob("*.mat"))
    gtec = [PublicSession("gtec-p300", path.stem, [path], [2], [1]) for path in spellers]
    return guess_the_number() + _muse("muse-p300") + gtec


def n170_sessions() -> list[PublicSession]:
    """Subject 10's files hold next to no markers."""
    return [session for session in _muse("muse-n170") if not session.name.startswith("subject10/")]
