import numpy as np
import pytest

from analysis import read_recording, simulate_eeg


def test_the_three_files_add_up_and_name_the_eye_events(evokelab, tmp_path):
    settings = ["seconds=30", "eye_movements_per_minute=40", "eye_scale=published", "amplifier_reference=average"]
    assert evokelab("simulate-eeg", "--out", "out", *(f"--set={setting}" for setting in settings))[0] == 0
    clean, eyes, mixture = (
        read_recording(tmp_path / "out" / f"{name}-raw.fif") for name in ("clean", "eyes", "mixture")
    )
    assert mixture.get_channel_types() == ["eeg"] * 32 + ["eog"] * 2
    np.testing.assert_allclose(clean.get_data() + eyes.get_data(), mixture.get_data(), atol=1e-10)
    assert set(mixture.annotations.description) == {"blink", "vertical", "horizontal"}
    blink = eyes.annotations[eyes.annotations.description == "blink"][0]
    assert eyes.get_data("Fp1", tmin=blink["onset"], tmax=blink["onset"] + 0.2).min() == pytest.approx(
        -34.4e-6, rel=0.01
    )


def test_still_eyes_give_no_eye_signal():
    simulated = simulate_eeg(seconds=10, blinks_per_minute=0, eye_movements_per_minute=0)
    assert not simulated.eyes.get_data().any()
    assert not len(simulated.mixture.annotations)


def test_the_settings_are_listed(evokelab):
    status, printed, _ = evokelab("simulate-eeg", "--settings")
    assert (status, "montage=biosemi32" in printed) == (0, True)


def test_one_tool_does_not_clear_away_another_s_files(evokelab, tmp_path):
    simulate_eeg(seconds=10, montage="Cz").save(tmp_path / "out")
    status, _, error = evokelab("fit-dipoles", "out/mixture-raw.fif", "--out", "out")
    assert (status, "holds other results" in error) == (2, True)
    assert (tmp_path / "out" / "mixture-raw.fif").exists()
