"""Timestamped notes, before and during a run."""

from datetime import datetime

from PyQt5.QtWidgets import QLineEdit

from app.session.events import State
from app.ui.bench import Bench
from app.ui.controls import shortcut

_INVITATION = "Type a note and press Return; it is stored with the time (Ctrl+M)"


class NoteLine(QLineEdit):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        self.setMaxLength(2000)
        self.returnPressed.connect(self._add)
        shortcut(self, "Ctrl+M", self.setFocus)
        bench.state_changed.connect(self._follow_state)
        self._follow_state()

    def _add(self) -> None:
        if text := self.text().strip():
            self._bench.controller.add_note(text)
            self.clear()
            self.setPlaceholderText(f"Noted at {datetime.now():%H:%M:%S}: {text}")

    def _follow_state(self) -> None:
        self.setEnabled(self._bench.state in (State.CHECKING, State.RUNNING, State.PAUSED))
        if not self.isEnabled():
            self.setPlaceholderText(_INVITATION)
