"""What a form asks of an editor, and which settings have an editor of their own."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any

from PyQt5.QtCore import pyqtSignal
from PyQt5.QtWidgets import QWidget

# By the module that defines the settings model: an Editor that takes no arguments. It heads the form.
OWN_EDITORS: dict[str, str] = {
    "paradigms.oddball": "app.ui.form.oddball_numbers:OddballNumbers",
    "paradigms.gkt.settings": "app.ui.form.gkt_items:GktItems",
}


class Editor(QWidget):
    """Edits the settings named in `fields`, and emits `changed`. The form validates them and shows the errors."""

    changed = pyqtSignal()
    fields: tuple[str, ...] = ()

    def values(self) -> dict[str, Any]:
        """What is typed, valid or not. May raise InputError."""
        raise NotImplementedError

    def set_values(self, values: Mapping[str, Any]) -> None:
        """`values` has every setting that has a value, as JSON data."""
        raise NotImplementedError


def own_editor(model: type) -> Editor | None:
    name = OWN_EDITORS.get(model.__module__)
    editor: type[Editor] | None = resolve_name(name) if name else None
    known = getattr(model, "model_fields", {})
    return editor() if editor and all(field in known for field in editor.fields) else None
