"""The experimenter's side of a running task: commands in, news out."""

from collections import deque
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Protocol

from paradigms.errors import Aborted
from paradigms.screens import Screen

BACKGROUND = "#000000"


class Link(Protocol):
    def send(self, kind: str, /, **fields: Any) -> None: ...

    def receive(self, timeout: float | None = 0) -> list[dict[str, Any]]: ...


class Console:
    """With no link nobody is watching, and the task starts at once."""

    def __init__(self, link: Link | None = None) -> None:
        self._link = link
        self.started = link is None
        self.finish_early = False
        self.handlers: dict[str, Callable[[dict[str, Any]], None]] = {}  # for further commands, by type
        self._pause_commanded = False
        self._pause_keyed = False
        self._waiting: deque[dict[str, Any]] = deque()
        self._closed = False

    @property
    def pause_wanted(self) -> bool:
        return (self._pause_commanded or self._pause_keyed) and not self.finish_early

    def tell(self, kind: str, /, **fields: Any) -> None:
        if self._link:
            self._link.send(kind, **fields)

    def mirror(self, screen: Screen, size_deg: tuple[float, float]) -> None:
        if self._link:
            elements = [{"kind": type(element).__name__.lower(), **asdict(element)} for element in screen]
            self._link.send("screen", elements=elements, size_deg=size_deg, background=BACKGROUND)

    def toggle_pause(self) -> None:
        """The pause key cannot end a commanded pause, which may be waiting for lost EEG."""
        self._pause_keyed = not self._pause_keyed and not self._pause_commanded

    def await_command(self, kind: str) -> dict[str, Any] | None:
        """Pass over commands until one of this kind comes. None if the link closes first."""
        while self._link and not self._closed:
            command = self._next(None)
            if command and command["type"] == kind:
                return command
        return None

    def _next(self, timeout: float | None) -> dict[str, Any] | None:
        if self._link and not self._waiting:
            self._waiting.extend(self._link.receive(timeout))
        if not self._waiting:
            return None
        self._closed |= self._waiting[0]["type"] == "closed"
        return self._waiting.popleft()

    def listen(self) -> None:
        """Act on the commands that have come."""
        while command := self._next(0):
            match command["type"]:
                case "abort" | "closed":
                    raise Aborted
                case "start":
                    self.started = True
                case "pause":
                    self._pause_commanded = True
                case "resume":
                    self._pause_commanded = self._pause_keyed = False
                case "finish_early":
                    self.finish_early = True
                case kind if kind in self.handlers:
                    self.handlers[kind](command)
