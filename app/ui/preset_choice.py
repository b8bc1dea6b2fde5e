"""Chooses a preset with settings for the analysis."""

from pathlib import Path

from PyQt5.QtWidgets import QFileDialog

from app.presets import built_in_presets, read_preset
from app.ui.form.fields import Choice


class PresetChoice(Choice):
    """`currentData` is the preset's path, or empty for none."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preset")
        self.addItem("No preset", "")
        for name, path in built_in_presets().items():
            if not name.endswith("-demo") and any(key.startswith("analysis.") for key in read_preset(path).values):
                self.addItem(f"Preset: {name}", str(path))
        self.addItem("Preset from a file…", "")
        self.activated.connect(self._browse)

    def _browse(self, index: int) -> None:
        if index == self.count() - 1:
            if path := QFileDialog.getOpenFileName(self, "Choose a preset", "", "Presets (*.toml)")[0]:
                self.insertItem(index, f"Preset: {Path(path).stem}", path)
            self.setCurrentIndex(index if path else 0)
