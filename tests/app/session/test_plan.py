from app.session.plan import SessionPlan


def seed_for(subject, **given):
    return SessionPlan(paradigm="facecar", subject=subject, folder="session", settings={}, **given).seed


def test_numbered_subjects_alternate_unless_a_seed_is_given():
    assert [seed_for(f"P{number:02}") % 2 for number in range(1, 21)] == [1, 0] * 10
    assert seed_for("P01", seed=4) == 4


def test_a_replay_is_known_however_its_kind_is_typed():
    plan = SessionPlan(paradigm="oddball", subject="P", folder="f", source=" Replay:My File.vhdr", settings={})
    assert (plan.is_replay, plan.source) == (True, "replay:My File.vhdr")
