from PyQt5.QtCore import Qt

from app.session.events import TaskMessage
from app.session.plan import SessionPlan
from app.ui.run.evidence_panel import EvidencePanel
from app.ui.which_number_page import WhichNumberPage


def test_the_meter_is_shown_only_when_asked_for_and_follows_the_evidence(workspace, qtbot, tmp_path):
    bench, panels = workspace.bench, {}
    for asked in (False, True):
        settings = {"task": {"early_stopping": asked}}
        bench.plan = SessionPlan(paradigm="oddball", subject="p", folder=tmp_path, settings=settings)
        panels[asked] = EvidencePanel(bench)
        qtbot.addWidget(panels[asked])
    assert [panel.testAttribute(Qt.WA_WState_ExplicitShowHide) for panel in panels.values()] == [True, False]
    record = {"planned_trials": 150, "threshold": 100, "evidence": [1, 10, 100], "stopped": False}
    bench.happened.emit(TaskMessage({"type": "evidence", "record": record, "lacking": 2, "failed": False}))
    assert panels[True].curve.getData()[1].tolist() == [0, 0, 1, 2]
    assert "2 more clean target" in panels[True].reading.text()


def test_the_page_guesses_a_sessions_number(themed, qtbot, oddball_session):
    page = WhichNumberPage()
    qtbot.addWidget(page, before_close_func=WhichNumberPage.shut_down)
    page.form.set_values({"recordings": [oddball_session / "recording.xdf"]})
    with qtbot.waitSignal(page.area.job.finished, timeout=120_000) as finished:
        page.start()
    assert finished.args[0]["banner"]["word"] == "1375"
