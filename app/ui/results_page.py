"""The last step of a session: the analysis panel."""

from app.ui import theme
from app.ui.results.panel import ResultsPanel


class ResultsPage(ResultsPanel):
    def __init__(self) -> None:
        super().__init__()
        self.setContentsMargins(theme.MARGIN, theme.MARGIN - 4, theme.MARGIN, theme.MARGIN - 4)
