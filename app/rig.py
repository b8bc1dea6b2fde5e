"""What this computer remembers of its bench: study folder, monitors and timing calibrations."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, Field

from analysis.errors import InputError
from app.home import home
from paradigms.runner.settings import DisplaySettings

if TYPE_CHECKING:
    from app.acquisition.streams import Stream
    from app.session.plan import SessionPlan

RIG_FORMAT = 1
FIRST_MONITOR = "Default"
_LARGEST_FILE = 1_000_000
_SAME_REFRESH = 0.02


class MonitorProfile(BaseModel):
    display: DisplaySettings = DisplaySettings()
    refresh_hz: float | None = None  # as last measured; None before the first run, or without vsync


class Calibration(BaseModel):
    """How long light follows a marker, as the amplifier sees it. It holds for one `setup` and one refresh rate."""

    model_config = ConfigDict(allow_inf_nan=False)

    setup: str
    refresh_hz: float | None = None
    lag_ms: float = Field(ge=-1000, le=1000)
    jitter_ms: float
    flashes: int
    measured: str


class Rig(BaseModel):
    format: int = RIG_FORMAT
    study: Path = Field(default_factory=lambda: Path.home() / "evokelab-study")
    paradigm: str = ""
    amplifier: str = ""  # the name of the last LSL stream used
    monitor: str = FIRST_MONITOR
    monitors: dict[str, MonitorProfile] = Field({FIRST_MONITOR: MonitorProfile()}, min_length=1)
    calibrations: list[Calibration] = []

    @property
    def profile(self) -> MonitorProfile:
        return self.monitors.get(self.monitor) or next(iter(self.monitors.values()))

    def calibration(self, setup: str) -> Calibration | None:
        return next((known for known in self.calibrations if known.setup == setup), None)


def rig_file() -> Path:
    return home() / "rig.json"


def load_rig() -> Rig:
    path = rig_file()
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise ValueError("it is over 1 MB")
        stored = json.loads(path.read_bytes())
        newer = stored["format"] > RIG_FORMAT
        rig = None if newer else Rig.model_validate(stored)
    except (FileNotFoundError, NotADirectoryError):
        return Rig()
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{path} cannot be read ({cause}). Restore it, or delete it and calibrate again.") from error
    if rig is None:
        raise InputError(
            f"{path} has format {stored['format']}, and this evokelab reads {RIG_FORMAT}. Update evokelab."
        )
    return rig


@contextmanager
def changing_rig() -> Iterator[Rig]:
    """Load the rig, and store it after the block. A file that cannot be read is never replaced."""
    from analysis.io.session import replace_file

    rig = load_rig()
    yield rig
    try:
        home().mkdir(parents=True, exist_ok=True)
        replace_file(rig_file(), rig.model_dump_json(indent=2) + "\n")
    except OSError as error:
        raise InputError(
            f"Cannot save {rig_file()} ({error.strerror}). Set EVOKELAB_HOME to another folder."
        ) from error


def store_calibration(calibration: Calibration) -> None:
    with changing_rig() as rig:
        rig.calibrations = [calibration, *(known for known in rig.calibrations if known.setup != calibration.setup)]


def setup_name(plan: SessionPlan, stream: Stream) -> str:
    """The amplifier and monitor, in the words by which a calibration is found again."""
    display = DisplaySettings.model_validate(plan.settings.get("display", {}))
    amplifier = f"{stream.name} on {stream.host} at {stream.rate:g} Hz"
    if plan.source == "simulator":
        amplifier = f"Simulator with a lag of {plan.settings.get('simulator', {}).get('display_lag_ms', 0):g} ms"
    return f"{amplifier}, monitor {display.screen} {'in full screen' if display.full_screen else 'in a window'}"


def rig_facts(plan: SessionPlan, stream: Stream, monitor: Mapping[str, Any]) -> dict[str, Any]:
    """The `rig` of session.json. The analysis moves every stimulus by `lag_ms`; None means uncalibrated."""
    if plan.paradigm == "flash" or plan.source.startswith("replay:"):
        return {"lag_ms": None}
    try:
        calibration = load_rig().calibration(setup_name(plan, stream))
    except InputError as error:  # the checklist has said so; a participant is waiting
        return {"lag_ms": None, "note": str(error)}
    if calibration is None:
        return {"lag_ms": None}
    then, now = calibration.refresh_hz or 0, monitor.get("refresh_hz") or 0
    if abs(then - now) > _SAME_REFRESH * then:
        return {"lag_ms": None, "note": "The refresh rate has changed since the calibration, so it was not applied."}
    return calibration.model_dump()
