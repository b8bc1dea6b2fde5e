"""Qt aborts when its X11 plugin lacks a library, and does not say which. Loading the plugin first does."""

import ctypes
import os
from importlib import import_module
from pathlib import Path


def load_x11_plugin() -> None:
    """Raises OSError with the library's name. Does nothing on other systems, or if another platform is asked for."""
    info = import_module("PyQt5.QtCore").QLibraryInfo
    plugin = Path(info.location(info.PluginsPath)) / "platforms" / "libqxcb.so"
    if plugin.exists() and os.environ.get("QT_QPA_PLATFORM", "xcb") == "xcb":
        ctypes.CDLL(str(plugin))
