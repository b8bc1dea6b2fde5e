"""The one setting that chooses how any pipeline treats eye artefacts, and the settings of the benchmark."""

from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from analysis.settings import Settings
from analysis.simulation.settings import SimulatedEegSettings

Correction = Literal["regression", "ica", "adaptive", "pca", "wavelet", "source-model"]
EyeMethod = Literal["auto", "reject", Correction]


def eye_removal_field(default: EyeMethod) -> Any:
    return Field(
        default,
        title="Eye artefacts",
        description="How blinks and eye movements are removed. auto picks a method that suits the electrodes; "
        "reject corrects nothing, and leaves them to the amplitude limits.",
    )


class EyeSettings(Settings):
    eye_removal: EyeMethod = eye_removal_field("auto")


class _Comparison(Settings):
    recording: Path | None = Field(
        None, title="Real recording", description="Optional: the methods are tried on its blinks too."
    )
    simulations: int = Field(
        3, ge=1, le=50, title="Simulations", description="The scores are means over so many simulated recordings."
    )
    dipole_error_mm: float = Field(
        5,
        ge=1,
        le=30,
        title="Dipole error (mm)",
        description="How far the source model's dipoles are from the true ones.",
    )
    dipole_error_degrees: float = Field(
        10, ge=1, le=90, title="Dipole error (°)", description="How far the source model's dipoles are turned."
    )


class OcularBenchmarkSettings(SimulatedEegSettings, _Comparison):
    pass
