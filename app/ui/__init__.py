"""The window. PyQt5 is imported here, before pyqtgraph, which would otherwise pick PyQt6."""

import PyQt5.QtCore  # noqa: F401
