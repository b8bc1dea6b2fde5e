"""Chooses the methods and settings of an analysis."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QCheckBox, QDialog, QWidget

from analysis.errors import InputError
from analysis.pipelines.pipeline import Pipeline
from app.ui.card import Card
from app.ui.controls import STRETCH, button, column, holding, label, lay_out_page, row, scrolling
from app.ui.settings_form import SettingsForm


class OptionsDialog(QDialog):
    def __init__(
        self, parent: QWidget, pipeline: Pipeline[Any], settings: Mapping[str, Any], methods: Collection[str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Methods and settings")
        self.resize(1040, 620)
        self.form = SettingsForm(pipeline.settings, settings)
        self.boxes = {name: QCheckBox() for name in pipeline.methods}
        listed = []
        for name, box in self.boxes.items():
            box.setChecked(name in methods)
            box.setAccessibleName(title := pipeline.methods[name].title)
            line = row(box, gap=2)  # a box's own text cannot wrap
            line.addLayout(column(label(title, wrap=True), label(name, "muted"), gap=0), 1)
            line.setAlignment(box, Qt.AlignmentFlag.AlignTop)
            listed.append(holding(line))
        choices, form = scrolling(*listed, gap=8), scrolling(self.form)
        note = label("The default method always runs, and gives the verdict.", "muted", wrap=True)
        cards = row()
        cards.addWidget(Card("Methods", note, choices, grow=choices), 1)
        cards.addWidget(Card("Settings", form, grow=form), 2)
        caution = label(
            "Trying settings until a result appears voids its p-value. The report lists those used.", "muted"
        )
        analyse = button("Analyse", self._accept_if_valid, "primary")
        defaults = button("Defaults", lambda: self.form.set_values({}))
        lay_out_page(self, cards, row(caution, STRETCH, defaults, button("Cancel", self.reject), analyse), grow=cards)
        analyse.setDefault(True)

    def choices(self) -> dict[str, Any]:
        return {"settings": self.form.values(), "methods": [name for name, b in self.boxes.items() if b.isChecked()]}

    def _accept_if_valid(self) -> None:
        with suppress(InputError):  # the form shows it in place
            self.form.values()
            self.accept()
