import os

import pytest

from paradigms.errors import SetupError
from paradigms.runner.triggers import TriggerPort


def test_a_missing_port_is_refused(tmp_path):
    with pytest.raises(SetupError, match="Plug in the trigger box"):
        TriggerPort(str(tmp_path / "ttyUSB0"), 115200)


def test_only_analysed_stimuli_are_sent_and_a_pulled_plug_is_noticed():
    box, terminal = os.openpty()
    port = TriggerPort(os.ttyname(terminal), 115200)
    port.send({"event": "practice", "condition": "target"})
    port.send({"event": "stimulus", "condition": "probe"})
    assert [os.read(box, 1), os.read(box, 1)] == [b"\3", b"\0"]
    os.close(box), os.close(terminal)
    with pytest.raises(OSError):
        port.send({"event": "flash"})
    port.close()
