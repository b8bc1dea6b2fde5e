import json
import shutil
import subprocess
import sys

import mne
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

MUSE = ("--paradigm", "oddball", "--condition", "target=2", "--condition", "nontarget=1")


@pytest.fixture
def muse_run(real_data):
    return min((real_data / "muse-p300/subject1/session1").iterdir())


def test_a_session_needs_no_options_and_gets_every_file(evokelab, oddball_session, tmp_path):
    session = shutil.copytree(oddball_session, tmp_path / "session")
    status, printed, _ = evokelab("analyze", session, "--pdf")
    out = session / "analysis"
    results = json.loads((out / "results.json").read_text())
    trials = pd.read_csv(out / "trials.tsv", sep="\t")

    assert status == 0
    assert "Verdict: detected" in printed and "SIMULATED" in printed
    assert results["conditions"]["target"]["presented"] == 30
    assert results["methods"]["default"]["peak"]["latency_ms"] == pytest.approx(400, abs=30)
    assert len(trials) == 150
    auc = roc_auc_score(trials["condition"] == "target", trials["score"])
    assert auc == pytest.approx(results["methods"]["default"]["auc"], abs=1e-3)
    assert len(mne.read_epochs(out / "session-epo.fif", verbose="error")) == trials["kept"].sum()
    assert {e.comment for e in mne.read_evokeds(out / "session-ave.fif", verbose="error")} == {"target", "nontarget"}
    page = (out / "report.html").read_text(encoding="utf-8")
    assert page.count("research tool") == 1 and "SIMULATED" in page and 'src="http' not in page
    assert (out / "report.pdf").read_bytes().startswith(b"%PDF")


def test_analysing_again_clears_only_its_own_files(evokelab, muse_run, tmp_path):
    evokelab("analyze", muse_run, *MUSE, "--out", "out", "--pdf")
    (tmp_path / "out/mine.tsv").write_text("keep")
    status, printed, _ = evokelab("analyze", muse_run, *MUSE, "--out", "out", "--set", "reject_uv=10")
    assert status == 0 and "inconclusive" in printed
    assert not (tmp_path / "out/report.pdf").exists()
    assert (tmp_path / "out/mine.tsv").read_text() == "keep"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--paradigm", "oddball", "--condition", "target=7", "--condition", "nontarget=1"), "'2' (32×)"),
        (("--paradigm", "oddball", "--condition", "target=2"), "nontarget has no markers"),
        (("--paradigm", "oddball", "--condition", "target=2", "--condition", "nontarget=2"), "both"),
        (("--paradigm", "oddball", "--condition", "rare=2"), "target, nontarget"),
        (("--paradigm", "oddball", "--condition", "target"), "target=2"),
        (("--paradigm", "odball"), "Choose one of: oddball"),
        ((), "--paradigm"),
        ((*MUSE, "--method", "magic"), "default"),
        ((*MUSE, "--set", "alpha=5"), "alpha cannot be '5'"),
        ((*MUSE, "--set", "alhpa=0.01"), "Did you mean analysis.alpha?"),
        ((*MUSE, "--config", "nowhere.toml"), "no preset file"),
        ((*MUSE, "--out", "/dev/null/results"), "not a writable folder"),
    ],
)
def test_a_bad_option_gets_one_message(evokelab, muse_run, tmp_path, options, cause):
    status, printed, message = evokelab("analyze", muse_run, *options)
    assert (status, printed) == (2, "")
    assert cause in message and message.count("evokelab:") == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a.vhdr", "a.fif", "a.csv", "a.xdf", "a.docx"])
@pytest.mark.parametrize("content", [None, b"", b"Dear colleague,\n\x00\x01\xff"])
def test_a_bad_file_gets_one_message(evokelab, tmp_path, name, content):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    status, _, message = evokelab("analyze", name, *MUSE)
    assert status == 2 and name in message


def test_a_copy_of_a_run_is_refused(evokelab, muse_run, tmp_path):
    status, _, message = evokelab("analyze", muse_run, shutil.copy(muse_run, tmp_path / "copy.csv.gz"), *MUSE)
    assert status == 2 and "same run" in message


def test_guessed_conditions_are_declared(evokelab, muse_run):
    status, printed, _ = evokelab("analyze", muse_run, "--paradigm", "oddball")
    assert status == 0 and "takes '2' as target" in printed


def test_help_imports_nothing_heavy():
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from app.cli import main; main()"
    printed = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, text=True).stdout.split()
    assert "analyze" in printed
    assert not {"numpy", "mne", "PyQt5", "pylsl", "psychopy", "pandas", "pydantic"} & set(printed)
