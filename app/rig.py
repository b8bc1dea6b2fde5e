"""What this computer remembers of its bench: study folder, monitors and timing calibrations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, Field

from analysis.errors import InputError
from app.home import home
from app.stored import read_stored
from paradigms.runner.settings import DisplaySettings

if TYPE_CHECKING:
    from app.acquisition.streams import Stream
    from app.session.plan import SessionPlan

RIG_FORMAT = 1
FIRST_MONITOR = "Default"
_SAME_REFRESH = 0.02


class MonitorProfile(BaseModel):
    display: DisplaySettings = DisplaySettings()
    refresh_hz: float | None = None  # as last measured; None before the first run, or without vsync


class Calibration(BaseModel):
    """How long light follows a marker, as the amplifier sees it. It holds for one `setup` in one display mode."""

    model_config = ConfigDict(allow_inf_nan=False)

    setup: str
    refresh_hz: float | None = None
    pixels: list[int] | None = None
    computer: str | None = None  # that showed the flashes; None for this one
    lag_ms: float = Field(ge=-1000, le=1000)
    jitter_ms: float
    flashes: int
    measured: str

    @property
    def summary(self) -> str:
        return f"lag {self.lag_ms:.1f} ms, jitter {self.jitter_ms:.1f} ms, measured on {self.measured[:10]}"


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

    def forget(self, setup: str) -> None:
        self.calibrations = [known for known in self.calibrations if known.setup != setup]


def rig_file() -> Path:
    return home() / "rig.json"


def load_rig() -> Rig:
    return read_stored(rig_file(), Rig, RIG_FORMAT, "set the study folder, the monitor and the timing again")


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
        rig.forget(calibration.setup)
        rig.calibrations.insert(0, calibration)


def setup_name(plan: SessionPlan, stream: Stream) -> str:
    """The amplifier and monitor, in the words by which a calibration is found again."""
    if plan.source == "simulator":
        return f"Simulator with a lag of {plan.settings.get('simulator', {}).get('display_lag_ms', 0):g} ms"
    display = DisplaySettings.model_validate(plan.settings.get("display", {}))
    amplifier = f"{stream.name} on {stream.host} at {stream.rate:g} Hz"
    manner = "in full screen" if display.full_screen else "in a window"
    return f"{amplifier}; monitor {display.screen}, {display.monitor_width_cm:g} cm wide, {manner}"


def with_monitor(chosen: Mapping[str, Mapping[str, Any]], name: str = "") -> dict[str, Mapping[str, Any]]:
    """Lay the user's settings, by group, over a monitor profile: the named one, or the one used last."""
    rig = load_rig()
    if name and name not in rig.monitors:
        raise InputError(f"There is no monitor profile “{name}”. Choose one of: {', '.join(rig.monitors)}.")
    profile = rig.monitors[name] if name else rig.profile
    return {**chosen, "display": {**profile.display.model_dump(mode="json"), **chosen.get("display", {})}}


def rig_facts(plan: SessionPlan, stream: Stream, monitor: Mapping[str, Any]) -> dict[str, Any]:
    """The `rig` of session.json. The analysis moves every stimulus by `lag_ms`; None means uncalibrated."""
    if plan.paradigm == "flash" or plan.is_replay:
        return {"lag_ms": None}
    try:
        calibration = load_rig().calibration(setup_name(plan, stream))
    except InputError as error:  # the checklist has said so; a participant is waiting
        return {"lag_ms": None, "note": str(error)}
    if calibration is None:
        return {"lag_ms": None}
    if changed := _changed_since(calibration, monitor):
        return {"lag_ms": None, "note": f"The {changed} has changed since the calibration, so it was not applied."}
    return calibration.model_dump()


def _changed_since(calibration: Calibration, monitor: Mapping[str, Any]) -> str:
    then, now = calibration.refresh_hz or 0, monitor.get("refresh_hz") or 0
    changes = {
        "task's computer": calibration.computer != monitor.get("computer"),
        "resolution": calibration.pixels and calibration.pixels != list(monitor.get("pixels", ())),
        "refresh rate": abs(then - now) > _SAME_REFRESH * then,
    }
    return next((what for what, changed in changes.items() if changed), "")
