"""What a session's controller tells the window or the command line."""

from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any


class State(Enum):
    IDLE = "idle"
    CONNECTING = "connecting"
    CHECKING = "checking"  # the signal check: the monitor is live, nothing is recorded
    STARTING = "starting"
    RUNNING = "running"  # entered only once samples are on disk
    PAUSED = "paused"  # the task waits; recording goes on
    STOPPING = "stopping"
    FINISHED = "finished"


@dataclass(frozen=True)
class StateChanged:
    state: State


@dataclass(frozen=True)
class Waiting:
    """What a slow step, while connecting or starting, is waiting for."""

    message: str


@dataclass(frozen=True)
class Progressed:
    done: int
    total: int
    seconds_left: float


@dataclass(frozen=True)
class ScreenShown:
    """What the participant sees: `paradigms.screens` elements as dicts, each with its `kind`."""

    elements: list[dict[str, Any]]
    size_deg: list[float]
    background: str


@dataclass(frozen=True)
class TaskMessage:
    """A message that is particular to one paradigm, such as its feedback."""

    message: dict[str, Any]


@dataclass(frozen=True)
class Alarm:
    """Needs the experimenter now. It stands until `AlarmCleared` or another alarm with the same key."""

    key: str
    message: str


@dataclass(frozen=True)
class AlarmCleared:
    key: str


@dataclass(frozen=True)
class Failed:
    """Connecting failed (the state returns to IDLE) or starting did (to CHECKING). Nothing was recorded."""

    message: str
    bad_input: bool


@dataclass(frozen=True)
class TrialsRecorded:
    """Every trial is in the file, which stays open for the task's ending. Not told of a replay."""

    folder: Path


@dataclass(frozen=True)
class Finished:
    """The recording is closed and can be analysed. `message` says why, unless the status is `complete`."""

    folder: Path
    status: str  # complete, aborted or interrupted
    message: str = ""


Event = (
    StateChanged
    | Waiting
    | Progressed
    | ScreenShown
    | TaskMessage
    | Alarm
    | AlarmCleared
    | Failed
    | TrialsRecorded
    | Finished
)
