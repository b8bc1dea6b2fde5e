"""Timestamped notes during a run."""

from datetime import datetime

from PyQt5.QtGui import QKeySequence
from PyQt5.QtWidgets import QLineEdit, QShortcut

from app.session.events import State
from app.ui.bench import Bench

_INVITATION = "Type a note and press Return; it is stored with the time (Ctrl+M)"


class NoteLine(QLineEdit):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        self.setMaxLength(2000)
        self.returnPressed.connect(self._add)
        QShortcut(QKeySequence("Ctrl+M"), self).activated.connect(self.setFocus)
        bench.state_changed.connect(self._follow_state)
        self._follow_state()

    def _add(self) -> None:
        if text := self.text().strip():
            self._bench.controller.add_note(text)
            self.clear()
            self.setPlaceholderText(f"Noted at {datetime.now():%H:%M:%S}: {text}")

    def _follow_state(self) -> None:
        self.setEnabled(self._bench.state in (State.RUNNING, State.PAUSED))
        if not self.isEnabled():
            self.setPlaceholderText(_INVITATION)
