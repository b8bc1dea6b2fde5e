import pytest

from app.session.conductor import Conductor
from app.session.connection import RecordingOptions
from app.session.plan import SessionPlan
from app.settings import resolve


@pytest.mark.live
def test_marks_of_the_signal_check_survive_going_back_but_not_another_participant(lab):
    amplifier, conductor = lab.amplifier(), Conductor(lambda event: None, lambda: None)
    conductor.warm_up = lambda: None
    lab.callback(conductor.close)

    def check(subject):
        conductor.disconnect()
        where = {"folder": lab.session_folder, "source": f"lsl:{amplifier.uid}"}
        plan = SessionPlan(paradigm="oddball", subject=subject, settings=resolve("oddball"), **where)
        conductor.connect(plan, RecordingOptions())
        assert conductor.connection

    check("p01")
    conductor.mark_channel("Cz", True)
    conductor.add_note("Thick hair", 1.0)
    check("p01")
    assert (conductor.bad_channels, conductor._early_notes) == (["Cz"], [("Thick hair", 1.0)])
    check("p02")
    assert (conductor.bad_channels, conductor._early_notes) == ([], [])
