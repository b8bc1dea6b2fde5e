"""The alarms that stand, and the watch on the signal that raises most of them."""

from collections.abc import Callable

from app.acquisition.monitor import LiveMonitor
from app.session.events import Alarm, AlarmCleared, Event

SILENCE_LIMIT = 1.5  # seconds; longer than the wait between any amplifier's packets


class Alarms:
    """Tells of each alarm once, however often it is found."""

    def __init__(self, emit: Callable[[Event], None]) -> None:
        self._emit = emit
        self.standing: dict[str, str] = {}

    def set(self, key: str, message: str) -> None:
        """Raise the alarm, or clear it if `message` is empty."""
        if message == self.standing.get(key, ""):
            return
        if message:
            self.standing[key] = message
        else:
            del self.standing[key]
        self._emit(Alarm(key, message) if message else AlarmCleared(key))

    def clear(self) -> None:
        for key in list(self.standing):
            self.set(key, "")


def signal_problem(monitor: LiveMonitor) -> str:
    name = monitor.stream.name
    if monitor.silent_for < SILENCE_LIMIT:
        return ""
    if monitor.change:
        return (
            f"{name} is back with {monitor.change}, so it cannot continue this recording. "
            "Restart it with its earlier settings, or begin a new session."
        )
    if not monitor.count:
        return f"{name} is listed but delivers no samples. Start the acquisition in the amplifier's program."
    return f"No samples are coming from {name}. Check its power, its cable and its program."
