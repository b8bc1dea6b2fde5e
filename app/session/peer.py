"""Another process, as the controller talks to it."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol

from analysis.errors import InputError
from app.processes import Message

Checkpoint = Callable[[], None]
"""Called often during a wait. It may raise to call the wait off."""


class Channel(Protocol):
    def send(self, kind: str, /, **fields: Any) -> None: ...
    def receive(self, timeout: float | None = 0) -> list[Message]: ...
    def last_words(self) -> Iterable[str]: ...
    def close(self, patience: float = 5) -> None: ...


class Peer:
    def __init__(self, name: str, channel: Channel) -> None:
        self.name = name
        self.channel = channel
        self.send = channel.send
        self.close = channel.close
        self._backlog: deque[Message] = deque()
        self._gone = False

    def messages(self, timeout: float = 0) -> Iterator[Message]:
        """Those that wait. Any that the caller does not take wait on."""
        self._backlog += self.channel.receive(0 if self._backlog else timeout)
        while self._backlog:
            self._gone |= self._backlog[0]["type"] == "closed"
            yield self._backlog.popleft()

    def expect(self, kind: str, checkpoint: Checkpoint, patience: float = 120) -> Message:
        """Wait for a message, passing over others. The process's failure is raised here."""
        if self._gone:
            raise ChildProcessError(self.explain({"type": "closed"}))
        deadline = time.monotonic() + patience
        while time.monotonic() < deadline:
            checkpoint()
            for message in self.messages(0.05):
                if message["type"] == kind:
                    return message
                if message["type"] in ("error", "closed", "stopped"):
                    raise (InputError if message.get("bad_input") else ChildProcessError)(self.explain(message))
        raise ChildProcessError(f"The {self.name} did not answer within {patience:.0f} s.")

    def explain(self, message: Message) -> str:
        """An `error`, `stopped` or `closed` message in words."""
        if message["type"] != "closed":
            return str(message.get("message") or message.get("reason"))
        words = [line for line in self.channel.last_words() if "Error" in line or "rror:" in line]
        return f"The {self.name} ended unexpectedly." + (f" Its last error was: {words[-1]}" if words else "")
