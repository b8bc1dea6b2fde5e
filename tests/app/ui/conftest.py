import gc

import pytest

from app.rig import changing_rig

PATIENCE_MS = 120_000


@pytest.fixture
def themed(qapp):
    from app.ui import theme

    theme.apply(qapp)
    yield
    gc.collect()  # here, so that no background thread of a later test collects this one's widgets


@pytest.fixture
def study(tmp_path):
    with changing_rig() as rig:
        rig.study = tmp_path / "study"
    return rig.study


@pytest.fixture
def wait(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)


@pytest.fixture
def workspace(themed, study):
    from app.ui.workspace import Workspace

    workspace = Workspace()
    yield workspace
    workspace.bench.shut_down()


@pytest.fixture
def window(themed, study):
    from app.ui.main_window import MainWindow

    window = MainWindow()
    window.show()
    yield window
    window.shut_down()
    window.deleteLater()


@pytest.fixture
def page(window, wait):
    """Turn to a page, and return it once it is there."""

    def turn_to(name):
        window.show_page(name)
        wait(lambda: name in window.pages)
        return window.pages[name]

    return turn_to
