from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from paradigms.errors import SetupError
from paradigms.facecar.design import FacecarSettings, answer_keys, runs
from paradigms.facecar.task import perform
from paradigms.screens import FIXATION, Picture

PICTURES = {"face": 18, "car": 18}


def play(stage, delay, **settings):
    """Press j so long after each picture."""
    chosen = FacecarSettings(**{"trials_per_condition": 4, "practice_trials": 0, "rest_s": 2} | settings)

    def answer(marker, time):
        if marker["event"] in ("stimulus", "practice") and delay:
            stage.press("j", time + delay)

    stage.on_marker = answer
    return stage.run(lambda runner: perform(runner, chosen, 2), chosen.language)


def test_the_standard_session_shows_every_picture_once_a_side_in_each_condition():
    first, second = runs(FacecarSettings(), PICTURES, 5)
    assert len({(t.cell, t.side, t.category, t.item) for t in first + second}) == len(first + second) == 288
    for run in (first, second):
        assert set(Counter((t.cell, t.side, t.category) for t in run).values()) == {9}
    assert [first, second] == runs(FacecarSettings(), PICTURES, 5) != runs(FacecarSettings(), PICTURES, 6)


@given(st.integers(1, 30), st.integers(1, 12), st.integers(2, 40), st.integers(0, 2**32))
def test_any_size_of_session_is_balanced(each, count, pictures, seed):
    dealt = runs(FacecarSettings(trials_per_condition=4 * each, runs=count), {"face": pictures, "car": 7}, seed)
    kinds = Counter((t.cell, t.side, t.category) for run in dealt for t in run)
    assert len(kinds) == 16 and set(kinds.values()) == {each}
    assert max(map(len, dealt)) - min(map(len, dealt)) <= 1
    assert all(0 <= t.gap_s <= 0.3 for run in dealt for t in run)


def test_keys_alternate_with_the_seed_unless_they_are_set():
    assert [answer_keys(FacecarSettings(), seed)["face"] for seed in range(4)] == list("jkjk")
    assert answer_keys(FacecarSettings(face_key="second"), 0) == {"face": "k", "car": "j"}


@pytest.mark.parametrize("bad", [{"keys": ["j", "J"]}, {"keys": ["p", "q"]}, {"trials_per_condition": 10}])
def test_impossible_settings_are_refused(bad):
    with pytest.raises(ValidationError):
        FacecarSettings(**bad)


@pytest.mark.parametrize("delay", [0.1, 0.18, 0.45, 30])
def test_an_answer_is_timed_from_the_flip_whenever_it_comes(rehearsal, delay):
    stage = rehearsal()
    assert play(stage, delay) == "completed"
    stimuli, answers = stage.marked("stimulus"), stage.marked("response")
    assert [answer["rt"] for answer in answers] == pytest.approx([delay] * 16, abs=1e-3)
    assert [answer["correct"] for answer in answers] == [shown["condition"] == "face" for shown in stimuli]
    for (onset, screen, _), (offset, following, _) in zip(stage.flips, stage.flips[1:], strict=False):
        if screen and isinstance(screen[0], Picture):
            assert (offset - onset, following) == (pytest.approx(0.2), FIXATION)


def test_markers_carry_each_factor_and_the_original_codes(rehearsal):
    stage = rehearsal()
    play(stage, 0.4, practice_trials=4, language="fa")
    assert len(stage.marked("practice")) == 4
    screens = {time: screen for time, screen, _ in stage.flips}
    for cue, shown in zip(stage.marked("cue")[4:], stage.marked("stimulus"), strict=True):
        cell = {("high", True): 1, ("high", False): 2, ("low", True): 3, ("low", False): 4}
        assert shown["code"] == 10 * cell[shown["coherence"], shown["cued"]] + {"left": 1, "right": 2}[shown["side"]]
        assert cue["code"] == ({"left": 74, "right": 75}[shown["side"]] if shown["cued"] else 76)
        assert shown["time"] - cue["time"] == pytest.approx(1)
        [picture] = screens[shown["time"]]
        assert (picture.width, picture.x) == (9, -11 if shown["side"] == "left" else 11)
        assert Path(picture.path).name.startswith(f"{shown['condition']}-{shown['item']}-{shown['coherence']}")
    assert [shown["block"] for shown in stage.marked("stimulus")] == [1] * 8 + [2] * 8
    assert [marker["code"] for marker in stage.marked("fixation") + stage.marked("response")] == [73] * 20 + [5] * 20


def test_every_picture_is_loaded_before_the_first_screen(rehearsal):
    stage, loaded = rehearsal(), set()

    def load(screen):
        assert not stage.markers
        loaded.update(part for part in screen if isinstance(part, Picture) and Path(part.path).is_file())

    stage.load = load
    play(stage, None, answer_limit_s=0.5, practice_trials=2)
    assert loaded == {part for _, screen, _ in stage.flips for part in screen if isinstance(part, Picture)}
    assert len(stage.marked("stimulus")) == 16 and not stage.marked("response")


def test_a_folder_that_is_no_set_of_stimuli_is_refused(rehearsal, tmp_path):
    with pytest.raises(SetupError, match="folders faces and cars"):
        play(rehearsal(), 0.4, stimulus_folder=tmp_path)
