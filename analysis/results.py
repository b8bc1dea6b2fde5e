"""What an analysis finds."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import mne
    import pandas as pd

    from analysis.pipelines.pipeline import Job
    from analysis.report.blocks import Block, Section

RESULTS_FORMAT = 1
Outcome = Literal["detected", "not_detected", "inconclusive"]


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The call on one session. The figures are None when there were too few trials to compute them."""

    outcome: Outcome
    p_value: float | None = None
    effect: float | None = None
    interval: tuple[float, float] | None = None
    effect_name: str = ""
    reasons: list[str] = field(default_factory=list)


@dataclass(kw_only=True)
class MethodResult:
    """One method's findings. Private."""

    summary: str  # one line for the table of methods
    metrics: dict[str, Any] = field(default_factory=dict)  # goes into results.json under the method's name
    sections: list[Section] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)  # each saved as <name>.tsv


@dataclass(kw_only=True)
class Findings:
    """What a pipeline's default analysis hands back. Private."""

    verdict: Verdict
    headline: str  # the verdict as one plain sentence
    trials: pd.DataFrame  # run, onset, condition, kept, reason, score, and any further columns
    default: MethodResult
    key_blocks: list[Block] = field(default_factory=list)  # the key ERP and topography, for page one
    methods_text: str = ""  # a methods paragraph, written from the settings used
    limits: list[str] = field(default_factory=list)  # what a reader must not conclude
    warnings: list[str] = field(default_factory=list)
    epochs: mne.BaseEpochs | None = None
    prepared: Any = None  # whatever the pipeline's other methods start from


@dataclass(frozen=True)
class Results:
    """The analysis of one session, as `analyze` returns it."""

    paradigm: str
    warnings: list[str]
    provenance: dict[str, Any]
    _job: Job[Any] = field(repr=False)
    _findings: Findings = field(repr=False)
    _methods: dict[str, MethodResult] = field(repr=False)

    @property
    def verdict(self) -> Verdict:
        return self._findings.verdict

    @property
    def headline(self) -> str:
        """The verdict as one plain sentence."""
        return self._findings.headline

    @property
    def trials(self) -> pd.DataFrame:
        """A row for every presented trial, as in trials.tsv."""
        return self._findings.trials

    @property
    def epochs(self) -> mne.BaseEpochs | None:
        """The kept trials, or None if none was kept."""
        return self._findings.epochs

    @property
    def conditions(self) -> dict[str, dict[str, int]]:
        """How many trials of each condition were presented and kept."""
        kept = {name: self.trials["kept"][self.trials["condition"] == name] for name in self._job.conditions}
        return {name: {"presented": len(rows), "kept": int(rows.sum())} for name, rows in kept.items()}

    @property
    def methods(self) -> dict[str, dict[str, Any]]:
        """Each method's figures, by name."""
        return {name: plain(result.metrics) for name, result in self._methods.items()}

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Measures and features, by name."""
        return {name: table for result in self._methods.values() for name, table in result.tables.items()}

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        return {
            "format": RESULTS_FORMAT,
            "paradigm": self.paradigm,
            "conditions": self.conditions,
            "verdict": {**plain(self.verdict), "headline": self.headline},
            "methods": self.methods,
            "warnings": list(self.warnings),
            "provenance": plain(self.provenance),
        }

    def save(self, folder: str | PurePath, *, pdf: bool = False) -> None:
        """Write results.json, trials.tsv, report.html and the MNE files into a folder, and report.pdf if asked."""
        from analysis.io.results_folder import save_results

        save_results(self, Path(folder), pdf=pdf)


def plain(value: Any) -> Any:
    """Turn NumPy values, paths, models and dataclasses into strict JSON data; NaN becomes None."""
    if hasattr(value, "__dataclass_fields__"):
        return plain(asdict(value))
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json")
    if isinstance(value, PurePath):
        return str(value)
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
