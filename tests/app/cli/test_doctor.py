import os
import shutil
import subprocess
import sys

import pytest

from app.doctor.remedies import remedy
from tests.app.lab import EVOKELAB

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the libraries are named as on Linux")


@pytest.fixture
def without_libraries(tmp_path):
    """Runs evokelab where empty files take the place of liblsl, GLU, PortAudio and one of Qt's libraries."""
    for name in ("liblsl.so", "libGLU.so.1", "libportaudio.so.2", "libxcb-icccm.so.4"):
        (tmp_path / name).touch()
    environment = {**os.environ, "LD_LIBRARY_PATH": str(tmp_path), "PYLSL_LIB": str(tmp_path / "liblsl.so")}
    return lambda *arguments: subprocess.run([*EVOKELAB, *arguments], env=environment, capture_output=True, text=True)


def test_the_doctor_names_each_missing_library_and_its_fix(without_libraries):
    done = without_libraries("doctor")
    assert done.returncode == 1
    assert "Traceback" not in done.stdout + done.stderr
    for fix in ("--force-reinstall pylsl", "install libxcb-icccm4", "install libglu1-mesa", "install libportaudio2"):
        assert fix in done.stdout
    assert "Not working: LSL, Qt, OpenGL, Sound. Recordings can be analysed all the same." in done.stdout


def test_analysis_works_without_any_of_them(without_libraries, oddball_session, tmp_path):
    (tmp_path / "libGL.so.1").touch()
    session = shutil.copytree(oddball_session, tmp_path / "session")
    done = without_libraries("analyze", session)
    assert done.returncode == 0, done.stderr
    assert (session / "analysis" / "report.html").exists()


def test_the_window_points_to_the_doctor_instead_of_aborting(without_libraries, display):
    done = without_libraries()
    assert done.returncode == 2
    assert "libxcb-icccm.so.4" in done.stderr
    assert "evokelab doctor" in done.stderr


@pytest.mark.parametrize(
    ("library", "package"),
    [("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"), ("libdbus-1.so.3", "libdbus-1-3"), ("libSM.so.6", "libsm6")],
)
def test_a_library_leads_to_its_package(library, package):
    assert remedy(f"{library}: cannot open shared object file", "").endswith(f"apt-get install {package}")
