"""A disk that is read-only, nearly full, or fills up. Each is a small tmpfs that only the command can see."""

import numpy as np
import pytest

from analysis import analyze, read_recording
from tests.app.lab import namespaces, report_of, stored

pytestmark = pytest.mark.live

MARKERS = ("--condition", "target=2", "--condition", "nontarget=1")


@pytest.fixture
def disk(lab):
    """Returns a wrapper for a command, which then has a disk with these mount options at `lab.folder / "disk"`."""
    unshare = namespaces("--mount")
    (place := lab.folder / "disk").mkdir()
    return lambda options: (*unshare, "sh", "-c", f'mount -t tmpfs -o {options} none "$0" && exec "$@"', place)


def test_a_disk_that_cannot_take_the_session_is_refused_before_the_start(lab, disk):
    source, out = f"lsl:{lab.amplifier().uid}", lab.folder / "disk" / "session"
    read_only = lab.run(source, out=out, wrapper=disk("ro"))
    small = lab.run(f"replay:{lab.recording_file(10)}", *MARKERS, "--override", out=out, wrapper=disk("size=2m"))
    assert read_only.status() == small.status() == 2
    assert "Read-only file system" in read_only.output
    assert "has 2 MB free" in small.output
    assert "Recording\n" not in read_only.output + small.output


def test_a_disk_that_fills_up_stops_the_session_and_leaves_it_readable(lab, disk):
    original, out = lab.recording_file(300, channels=32), lab.folder / "disk" / "session"
    options = (*MARKERS, "--speed", 50, "--override")
    # The shell outlives evokelab, to copy the session off the disk before the disk goes.
    rescue = ("sh", "-c", f'"$@"; status=$?; cp -r "{out}" "$0"; exit $status', lab.session_folder)
    run = lab.run(f"replay:{original}", *options, out=out, wrapper=(*disk("size=6m"), *rescue))
    assert run.status() == 1
    assert "No space left on device" in run.output

    assert stored(lab.session_folder)["status"] == "interrupted"
    kept = read_recording(lab.session_folder).get_data()
    assert kept.nbytes / 2 > 3_000_000
    np.testing.assert_allclose(kept, read_recording(original).get_data()[:, : kept.shape[1]], atol=1e-11)
    report = report_of(analyze(lab.session_folder), lab.folder / "results")
    assert "No space left on device" in report
    assert "despite a failed check. Disk" in report
    assert stored(lab.session_folder)["checklist"]["overridden"]
