from contextlib import closing

import pytest

from app.acquisition.devices import DeviceProfile
from app.acquisition.monitor import LiveMonitor
from app.acquisition.streams import find_own_stream
from tests.app.lab import until

pytestmark = pytest.mark.live


def watch(lab, **design):
    monitor = lab.enter_context(closing(LiveMonitor(find_own_stream(lab.amplifier(**design).uid, by="uid"))))
    until(lambda: monitor.count > 1.5 * monitor.rate)
    return monitor


def size(monitor):
    return monitor.latest(1).values[:, :4].std()


def test_an_undeclared_unit_is_found_from_the_amplitudes(lab):
    monitor = watch(lab, unit="", microvolts_per_unit=1e6)
    until(lambda: monitor.unit == "V")
    assert not monitor.unit_problem()
    assert size(monitor) == pytest.approx(8, rel=0.1)


def test_counts_declared_as_microvolts_are_questioned_and_can_be_given_a_size(lab):
    monitor = watch(lab, microvolts_per_unit=0.001)
    assert "not plausible" in until(monitor.unit_problem)
    monitor.set_profile(DeviceProfile(unit="counts"))
    assert not monitor.unit_problem()
    monitor.set_profile(DeviceProfile(unit="counts", microvolts_per_count=0.001))
    assert not monitor.unit_problem()
    assert size(monitor) == pytest.approx(8, rel=0.1)
    assert monitor.latest(1).values[:, 4].std() == pytest.approx(250 / 12**0.5, rel=0.01), "a counter is not scaled"
