import json

import numpy as np
import pytest


@pytest.fixture
def table(tmp_path):
    values = np.column_stack([np.random.default_rng(0).normal(0, 15, (1000, 2)), np.arange(1000) % 100 == 50])
    np.savetxt(path := tmp_path / "plain.csv", values, "%.3f", ",")
    return path


LACKING = ["--set", "rate=200", "--set", "channels=fz,EOG", "--set", "file.units=uV", "--set", "marker_column=3"]


def test_info_describes_a_session(evokelab, oddball_session):
    status, out, _ = evokelab("info", oddball_session)
    assert status == 0 and "SIMULATED" in out and "30 × 'stimulus/target'" in out


def test_info_takes_what_a_plain_file_lacks(evokelab, table):
    status, _, err = evokelab("info", table)
    assert status == 2 and "file.rate" in err
    facts = json.loads(evokelab("info", table, "--json", *LACKING)[1])
    assert (facts["rate"], facts["seconds"], facts["stored_unit"]) == (200, 5, "uV")
    assert (facts["channels"], facts["markers"]) == ({"Fz": "eeg", "EOG": "eog"}, {"1": 10})
    assert json.loads(evokelab("info", table, "--json", *LACKING[:2], "--set", "marker_column=off")[1])["markers"] == {}


def test_export_converts_a_plain_file(evokelab, table, tmp_path):
    status, out, _ = evokelab("export", table, "--out", "new", "--format", "EDF", "--subject", "sub-P7", *LACKING)
    assert status == 0 and "sub-P7_task-unknown" in out
    assert json.loads(evokelab("info", tmp_path / "new", "--json")[1])["markers"] == {"1": 10}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--format", "xlsx"], "'brainvision'"),
        (["--subject", "../x"], "Latin letters and digits"),
        (["--format", "tables"], "Give --paradigm"),
        (["--paradigm", "oddball", "--condition", "target=9", "--condition", "nontarget=1"], "No marker matches '9'"),
        (["--out", "plain.csv"], "not a writable folder"),
    ],
)
def test_bad_input_to_export(evokelab, table, tmp_path, arguments, message):
    status, _, err = evokelab("export", table, "--out", "new", *LACKING, *arguments)
    assert status == 2 and message in err and not (tmp_path / "new").exists()
