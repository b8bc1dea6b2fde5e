"""Recording in, results out.

The names in `__all__` are evokelab's public Python interface. Every module inside this package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from analysis.cohort.course import analyze_course
    from analysis.cohort.engine import analyze_cohort
    from analysis.engine import analyze
    from analysis.errors import InputError
    from analysis.inverse.fit import fit_dipoles
    from analysis.io.readers import read_recording
    from analysis.ocular.benchmark import ocular_benchmark
    from analysis.responders.prediction import Prediction, predict
    from analysis.results import Results, Verdict
    from analysis.simulation.simulated_eeg import simulate_eeg

# Imported on first use: the window and `evokelab --help` must not wait for MNE.
_HOMES = {
    "InputError": "analysis.errors",
    "Prediction": "analysis.responders.prediction",
    "Results": "analysis.results",
    "Verdict": "analysis.results",
    "analyze": "analysis.engine",
    "analyze_cohort": "analysis.cohort.engine",
    "analyze_course": "analysis.cohort.course",
    "fit_dipoles": "analysis.inverse.fit",
    "ocular_benchmark": "analysis.ocular.benchmark",
    "predict": "analysis.responders.prediction",
    "read_recording": "analysis.io.readers",
    "simulate_eeg": "analysis.simulation.simulated_eeg",
}
__all__ = [
    "InputError",
    "Prediction",
    "Results",
    "Verdict",
    "analyze",
    "analyze_cohort",
    "analyze_course",
    "fit_dipoles",
    "ocular_benchmark",
    "predict",
    "read_recording",
    "simulate_eeg",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'analysis' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
