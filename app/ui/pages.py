"""The window's pages, in the side bar's order. Each is imported and built when it is first shown.

A page is a QWidget. If its constructor has a `workspace` parameter it is given the `Workspace`;
if it has a `shut_down` method, that is called when the window closes.
"""

from typing import NamedTuple


class Page(NamedTuple):
    section: str
    title: str
    widget: str  # module:Class
    part_of: str = ""  # the page that leads to it, if it has no place of its own in the side bar


HOME = "study"
PAGES = {
    "study": Page("Study", "Sessions", "app.ui.study.page:StudyPage"),
    "course": Page("Study", "Course", "app.ui.study.course_page:CoursePage", part_of="study"),
    "cohort": Page("Study", "Cohort", "app.ui.cohort_pages:CohortPage"),
    "prediction": Page("Study", "Prediction", "app.ui.cohort_pages:PredictionPage"),
    "setup": Page("Session", "1   Participant and task", "app.ui.setup.page:SetupPage"),
    "check": Page("Session", "2   Signal check", "app.ui.check.page:CheckPage"),
    "run": Page("Session", "3   Run", "app.ui.run.page:RunPage"),
    "results": Page("Session", "4   Results", "app.ui.results_page:ResultsPage"),
    "timing": Page("Rig", "Timing test", "app.ui.timing.page:TimingPage"),
    "doctor": Page("Rig", "Check installation", "app.ui.doctor_page:DoctorPage"),
    "simulation": Page("Tools", "Simulate a study", "app.ui.cohort_pages:SimulationPage"),
    "which-number": Page("Tools", "Which number?", "app.ui.which_number_page:WhichNumberPage"),
    "simulate-eeg": Page("Tools", "Simulate EEG", "app.ui.eye_pages:SimulateEegPage"),
    "fit-dipoles": Page("Tools", "Fit dipoles", "app.ui.eye_pages:DipoleFitPage"),
    "ocular-benchmark": Page("Tools", "Eye artefacts", "app.ui.eye_pages:OcularBenchmarkPage"),
    "task-pc": Page("Rig", "Second computer", "app.ui.task_pc_page:TaskPcPage"),
}
