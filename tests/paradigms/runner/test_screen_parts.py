import math

import pytest

from paradigms.errors import SetupError
from paradigms.runner.display import Refresh, timing_warnings
from paradigms.runner.geometry import Geometry
from paradigms.runner.keys import key_name
from paradigms.runner.lettering import visual_lines


def test_degrees_follow_the_tangent():
    geometry = Geometry((1920, 1080), 36, 57)
    assert geometry.pixels(45) == pytest.approx(57 * 36)
    assert geometry.span(11, 9)[1] == pytest.approx(57 * 36 * (math.tan(0.270526) - math.tan(0.113446)), rel=1e-4)
    with pytest.raises(SetupError, match="at 28 cm or nearer"):
        geometry.require_room(1920, 10)


def test_keys_have_one_name_on_any_layout():
    assert [key_name(key) for key in ("num_7", "۷", "num_enter", "ح", "space")] == ["7", "7", "return", "p", "space"]


def test_wrapped_persian_begins_on_the_first_line_and_numbers_keep_their_order():
    first, second = visual_lines("سال ۱۳۷۵ سال ۱۳۹۱", 20, 110)
    assert first.startswith("۱۳۷۵ ") and second.startswith("۱۳۹۱ ")
    assert "س" not in first  # joined forms have taken the letters' place


@pytest.mark.parametrize(
    ("hz", "full_screen", "said"), [(None, True, "unverified"), (30, True, "33 ms"), (60, False, "in a window")]
)
def test_doubtful_timing_is_said(hz, full_screen, said):
    [warning] = timing_warnings(Refresh(hz), full_screen)
    assert said in warning
    assert not timing_warnings(Refresh(144), True)
