"""The window's pages, in the side bar's order. Each is imported and built when it is first shown.

A page is a QWidget. If its constructor has a `workspace` parameter it is given the `Workspace`;
if it has a `shut_down` method, that is called when the window closes.
"""

from typing import NamedTuple


class Page(NamedTuple):
    section: str
    title: str
    widget: str  # module:Class


HOME = "study"
PAGES = {
    "study": Page("Study", "Sessions", "app.ui.study.page:StudyPage"),
    "setup": Page("Session", "1   Participant and task", "app.ui.setup.page:SetupPage"),
    "check": Page("Session", "2   Signal check", "app.ui.check.page:CheckPage"),
    "run": Page("Session", "3   Run", "app.ui.run.page:RunPage"),
    "results": Page("Session", "4   Results", "app.ui.results_page:ResultsPage"),
    "task-pc": Page("Tools", "Second computer", "app.ui.task_pc_page:TaskPcPage"),
}
