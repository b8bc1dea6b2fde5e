import numpy as np
import pytest

from analysis.feedback.meter import Artefact
from analysis.feedback.trainer import Rules, Trainer


def trained(sign=1, adapting=False, sham=False):
    """With a baseline whose logarithm is standard normal."""
    trainer = Trainer(Rules(sign, 0.6, 30, 3, 5, sham), adapting, seed=0)
    for value in np.random.default_rng(0).lognormal(size=2000):
        trainer.rest("open", np.array([value, 1, 1]), 0.1)
    assert trainer.calibrate("open")
    return trainer


def feed(trainer, shift=0, count=2000):
    values = np.random.default_rng(1).lognormal(shift, size=count)
    return [trainer.train("open", np.array([value, 1, 1]), 0.1) for value in values]


def share(readings):
    return np.mean([reading.reward > 0 for reading in readings])


@pytest.mark.parametrize("sign", [1, -1])
def test_the_threshold_rewards_the_chosen_share_of_the_baseline(sign):
    readings = feed(trained(sign))
    assert np.log(readings[0].threshold) == pytest.approx(-sign * 0.253, abs=0.06)
    assert share(readings) == pytest.approx(0.6, abs=0.04)
    assert share(feed(trained(sign), shift=sign)) == pytest.approx(0.895, abs=0.03)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_adapting_threshold_follows_until_it_is_moved_by_hand(sign):
    trainer = trained(sign, adapting=True)
    readings = feed(trainer, shift=sign, count=3000)
    assert share(readings[1500:]) == pytest.approx(0.6, abs=0.03)
    trainer.harden(2)
    [threshold] = {reading.threshold for reading in feed(trainer)}
    assert threshold == pytest.approx(readings[-1].threshold * 2.0**sign, rel=0.01)


def test_a_sham_rewards_as_often_but_regardless_of_the_measure():
    readings = feed(trained(sham=True), shift=3)
    assert share(readings) == pytest.approx(0.6, abs=0.06)
    assert abs(np.corrcoef([(np.log(one.value), one.reward) for one in readings], rowvar=False)[0, 1]) < 0.06


@pytest.mark.parametrize("sham", [False, True])
@pytest.mark.parametrize(
    ("row", "artefact"),
    [([99, 1, 4], Artefact.BLINK), ([99, 6, 1], Artefact.MUSCLE), ([np.nan] * 3, Artefact.NO_SIGNAL)],
)
def test_an_artefact_earns_nothing_and_moves_no_threshold(sham, row, artefact):
    trainer = trained(adapting=True, sham=sham)
    readings = [trainer.train("open", np.array(row), 0.1) for _ in range(50)]
    assert {(one.reward, one.artefact, one.threshold) for one in readings} == {(0, artefact, readings[0].threshold)}


def test_each_state_of_the_eyes_needs_enough_baseline_of_its_own():
    trainer = trained()
    assert not trainer.calibrate("closed")
    trainer.rest("closed", np.ones(3), 60)
    assert not trainer.calibrate("closed")
