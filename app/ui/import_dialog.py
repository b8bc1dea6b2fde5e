"""Opens another program's recording: shows what it holds, and asks for what it lacks and what its markers mean."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import QDialog, QFileDialog, QLineEdit, QWidget

from analysis.errors import InputError
from analysis.io.options import ReadOptions
from analysis.io.paths import BINARY_ENDINGS, TABLE_ENDINGS, ending_of
from app.ui import theme
from app.ui.banner import Banner
from app.ui.card import Card
from app.ui.controls import STRETCH, button, column, holding, label, lay_out_page, row, scrolling
from app.ui.form.fields import Choice
from app.ui.job import Job
from app.ui.marker_mapping import MarkerMapping
from app.ui.preset_choice import PresetChoice
from app.ui.settings_form import SettingsForm
from app.ui.signal_preview import SignalPreview

_FILTER = f"Recordings ({' '.join(f'*{ending}' for ending in BINARY_ENDINGS + TABLE_ENDINGS)});;All files (*)"
_ONLY_FOR = {"rate": (".mat", ".xdf", *TABLE_ENDINGS), "variable": (".mat",), "stream": (".xdf",)}
_TYPING_MS = 600


class ImportDialog(QDialog):
    """Reading is done in another process. Each change asks it for the facts, and then for the stretch on view."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Open a recording")
        self.resize(1240, 700)
        self.paths: list[str] = []
        self.found: dict[str, Any] | None = None  # what the files hold, read with the options on view
        self._reading: dict[str, Any] = {}  # the paths, options and preset; a new object for each change
        self._asked: tuple[dict[str, Any], int | None] = {}, None
        self._mapped: object = None
        self.path, self.message, self.preview = QLineEdit(), Banner(), SignalPreview()
        self.task, self.mapping, self._hint = Choice(), MarkerMapping(), label("", "muted", wrap=True)
        self.form, self._form_place, self._facts = SettingsForm(ReadOptions), column(), column(gap=5)
        self.preset = PresetChoice()
        self.analyse = button("Analyse", self._accept_if_complete, "primary")
        self._job, self._typing = Job(self), QTimer(self)
        self._lay_out()
        self._connect()
        self._forget()

    @classmethod
    def ask(cls, parent: QWidget) -> dict[str, Any] | None:
        """The arguments for `analysis.analyze`, or None if the user gives up."""
        dialog = cls(parent)
        QTimer.singleShot(0, dialog._browse)
        request = dialog.request() if dialog.exec() else None
        dialog.deleteLater()
        return request

    def open_files(self, paths: Sequence[str | Path]) -> None:
        """Several are the runs of one session."""
        self.paths = [str(Path(path).expanduser().absolute()) for path in paths]
        self.path.setText("; ".join(self.paths))
        ending = ending_of(Path(self.paths[0]))
        self.form.hide()
        self.form.deleteLater()
        self.form = SettingsForm(
            ReadOptions, hidden=[n for n, kinds in _ONLY_FOR.items() if ending and ending not in kinds]
        )
        self.form.changed.connect(self._options_edited)
        self._form_place.addWidget(self.form)
        self._job.cancel()
        self.preview.set_length(0)
        self._read()

    def request(self) -> dict[str, Any]:
        assert self.found
        request = {"paths": self.paths, "paradigm": self.task.currentData(), **self.found["arguments"]}
        return request if self.found["facts"]["paradigm"] else {**request, "conditions": self.mapping.conditions()}

    def done(self, result: int) -> None:
        self._typing.stop()
        self._job.shut_down()
        super().done(result)

    def _lay_out(self) -> None:
        self.path.setPlaceholderText("A recording, or a folder of runs")
        self.mapping.setWordWrap(False)
        self.mapping.setTextElideMode(Qt.TextElideMode.ElideLeft)  # markers differ at their ends
        self._form_place.addWidget(self.form)
        facts, form = scrolling(self._facts), scrolling(self._form_place)
        cards = row(gap=theme.GAP)
        cards.addWidget(Card("In the file", facts, grow=facts), 6)
        cards.addWidget(Card("What the file lacks or gets wrong", form, grow=form), 9)
        cards.addWidget(Card("Task and markers", self.task, self.mapping, self._hint, grow=self.mapping), 8)
        self.preset.setFixedWidth(220)
        choosing = row(self.path, button("Files…", self._browse), button("Folder…", self._browse_folder), self.preset)
        signal, cancel = Card("", self.preview), button("Cancel", self.reject)
        ending = row(self.message, STRETCH, cancel, self.analyse)
        ending.setStretch(0, 1000)
        page = lay_out_page(self, choosing, signal, cards, ending)
        page.setStretchFactor(signal, 1)
        page.setStretchFactor(cards, 1)
        for made in self.findChildren(type(cancel)):
            made.setAutoDefault(False)  # Return in a field reads the file again; it must not close the dialog

    def _connect(self) -> None:
        self._typing.setSingleShot(True)
        self._typing.setInterval(_TYPING_MS)
        self._typing.timeout.connect(self._read)
        self.path.editingFinished.connect(self._path_typed)
        self.path.returnPressed.connect(self._read)
        self.task.currentIndexChanged.connect(self._offer_conditions)
        self.preset.currentIndexChanged.connect(self._read)
        self.preview.moved.connect(self._ask)
        self._job.finished.connect(self._take)
        self._job.failed.connect(lambda problem: self._take({"problem": problem}))
        self._job.warm_up("app.importing:warm_up")

    def _browse(self) -> None:
        if chosen := QFileDialog.getOpenFileNames(self, "Choose a recording, or its runs", "", _FILTER)[0]:
            self.open_files(chosen)

    def _browse_folder(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, "Choose a folder of runs, or a session of a BIDS dataset"):
            self.open_files([chosen])

    def _path_typed(self) -> None:
        typed = [path for part in self.path.text().split("; ") if (path := part.strip().strip('"'))]
        if typed and typed != self.paths:
            self.open_files(typed)

    def _options_edited(self) -> None:
        self.analyse.setEnabled(False)
        self._typing.start()

    def _forget(self) -> None:
        self.found = None
        for widget in (self.analyse, self.task, self.mapping):
            widget.setEnabled(False)

    def _read(self) -> None:
        if self.paths and (options := self.form.model()):
            given = options.model_dump(mode="json", exclude_defaults=True)
            self._reading = {"paths": self.paths, "options": given, "preset": self.preset.currentData()}
            self._forget()
            self.message.say("Reading…", "info")
            self._ask()

    def _ask(self) -> None:
        """One call at a time: `_take` asks again if the answer is out of date."""
        if self._job.running:
            return
        start = self.preview.slider.value() if self.found else None
        self._asked = self._reading, start
        if start is None:
            self._job.start("app.importing:preview", **self._reading)
        else:
            self._job.start("app.importing:stretch", **self._reading, start=start)

    def _take(self, answer: dict[str, Any]) -> None:
        reading, start = self._asked
        if reading is not self._reading:
            self._ask()
        elif "problem" in answer:
            self._refuse(answer["problem"], answer.get("wanted"))
        elif start is None:
            self._show(answer)
            self._ask()
        else:
            self.preview.show_stretch(answer)
            if start != self.preview.slider.value():
                self._ask()

    def _refuse(self, problem: str, wanted: str | None) -> None:
        self._forget()
        self.preview.set_length(0)
        self._list_facts([])
        self._mapped = None
        self.mapping.set_markers({})
        self._hint.clear()
        self.message.say(_in_this_dialog(problem), "warning" if wanted else "bad")
        if wanted and (line := self.form.editor(wanted).findChild(QLineEdit)):
            line.setFocus()

    def _show(self, found: dict[str, Any]) -> None:
        self.found, paradigm = found, found["facts"]["paradigm"] or found["arguments"].get("paradigm")
        self.preview.set_length(found["facts"]["seconds"])
        names = [("Names", ", ".join(found["facts"]["channels"]))]
        self._list_facts([*found["lines"], *names, *(("Warning", text) for text in found["warnings"][1:])])
        more = f" ({len(found['warnings']) - 1} more under “In the file”.)" if found["warnings"][1:] else ""
        self.message.say(_in_this_dialog("".join(found["warnings"][:1]) + more), "warning")
        self.task.blockSignals(True)
        if not self.task.count():
            for name, task in found["tasks"].items():
                self.task.addItem(task["title"], name)
        if paradigm:
            self.task.setCurrentIndex(max(self.task.findData(paradigm), 0))
        self.task.blockSignals(False)
        self._offer_conditions()
        self.analyse.setEnabled(not self._typing.isActive())
        self.task.setEnabled(not paradigm)
        self.mapping.setEnabled(not found["facts"]["paradigm"])

    def _list_facts(self, lines: Sequence[Sequence[str]]) -> None:
        while (item := self._facts.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        for title, text in lines:
            value = label(_in_this_dialog(text), wrap=True)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            heading = label(title, "muted", wrap=True)
            heading.setFixedWidth(76)
            heading.setAlignment(Qt.AlignmentFlag.AlignTop)
            self._facts.addWidget(holding(row(heading, value)))

    def _offer_conditions(self) -> None:
        """The user's choices stay for as long as the files, the task and the markers do."""
        if not self.found or self._mapped == (shown := (self.paths, self.task.currentData(), self.found["markers"])):
            return
        self._mapped, task = shown, self.found["tasks"][self.task.currentData()]
        self.mapping.set_markers(self.found["markers"])
        self.mapping.set_conditions(task["required"], task["optional"])
        for condition, markers in task["proposed"].items():
            for choice in filter(None, map(self.mapping.choices.get, markers)):
                choice.setCurrentText(condition)
        self._hint.setText(
            "No markers were found. If the file has them, name their column."
            if not self.found["markers"]
            else "Guessed from the counts. Check them." * task["guessed"]
        )

    def _accept_if_complete(self) -> None:
        try:
            self.request()
        except InputError as error:
            self.message.say(str(error))
        else:
            self.accept()


def _in_this_dialog(text: str) -> str:
    """The readers name settings as commands do."""
    for name, field in ReadOptions.model_fields.items():
        text = text.replace(f"(file.{name})", f"under “{field.title}”").replace(f"file.{name}", f"“{field.title}”")
    return text
