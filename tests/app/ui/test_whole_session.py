"""The main job through the real window, with real PsychoPy and LSL."""

import json

import pytest
import pyxdf
from PyQt5.QtCore import Qt

from paradigms.oddball import OddballSettings

PRESET = """
format = 1
paradigm = "oddball"

[task]
repeats = 14
stimulus_s = 0.4
blank_s = 0.3
practice_trials = 0

[simulator]
blinks_per_minute = 0
eye_movements_per_minute = 0
p300_uv = 60
p300_ms = 460
p300_jitter_ms = 0
"""


@pytest.mark.live
@pytest.mark.timeout(300)
def test_an_oddball_session_goes_from_the_form_to_a_verdict(window, page, wait, qtbot, study, tmp_path):
    (tmp_path / "short.toml").write_text(PRESET)
    setup = page("setup")
    wait(lambda: setup.settings.ready)
    qtbot.keyClicks(setup.subject, "P01")
    setup.load_preset(tmp_path / "short.toml")
    qtbot.mouseClick(setup.proceed, Qt.LeftButton)

    wait(lambda: "check" in window.pages and window.pages["check"].start.isEnabled())
    qtbot.mouseClick(window.pages["check"].start, Qt.LeftButton)

    wait(lambda: "run" in window.pages and window.pages["run"].bar.value() >= 35)
    wait(lambda: "results" in window.pages and window.pages["results"].results)
    panel = window.pages["results"]
    assert panel.isVisible()
    results = panel.results
    assert results["verdict"]["outcome"] == "detected"
    assert results["provenance"]["simulated"]
    peak = results["methods"]["default"]["peak"]
    assert peak["channel"] == "Pz"
    assert peak["latency_ms"] == pytest.approx(460, abs=30)

    (session,) = (study / "P01").iterdir()
    wait((session / "analysis" / "report.html").exists)
    streams, _ = pyxdf.load_xdf(session / "recording.xdf")
    (markers,) = (stream for stream in streams if stream["info"]["type"] == ["Markers"])
    events = [json.loads(text) for (text,) in markers["time_series"]]
    trials = [event["trial"] for event in events if event["event"] == "stimulus"]
    assert trials == list(range(1, 14 * len(OddballSettings().numbers) + 1))
    assert json.loads((session / "session.json").read_text())["status"] == "complete"
