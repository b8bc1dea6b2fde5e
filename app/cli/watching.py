"""Taking a session through the controller from a terminal."""

import signal
import sys
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import asdict

from analysis.errors import InputError
from analysis.io.channels import canonical
from app.acquisition.devices import DeviceProfile
from app.acquisition.monitor import LiveMonitor
from app.analysing import provisional_verdict, warm_up
from app.cli.options import StderrProgress
from app.session.checklist import run_checklist
from app.session.controller import RecordingOptions, SessionController
from app.session.events import (
    Alarm,
    AlarmCleared,
    Event,
    Failed,
    Finished,
    Progressed,
    State,
    StateChanged,
    TaskMessage,
    TrialsRecorded,
    Waiting,
)
from app.session.plan import SessionPlan

_CHECK_SECONDS = 3
_FIRST_SAMPLE_PATIENCE = 10
_UNATTENDED_PATIENCE = 60  # seconds for which an automatic run waits for a lost signal
_STATE_WORDS = {State.RUNNING: "Recording", State.PAUSED: "Paused"}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class Terminal:
    """Prints the controller's events. Ctrl-C aborts the session, and keeps it."""

    def __init__(self, controller: SessionController) -> None:
        self.finished: Finished | None = None
        self.interrupted = False
        self.signal_lost_at: float | None = None
        self._controller = controller
        self._progress = StderrProgress()

    def interrupt(self, *_: object) -> None:
        self.interrupted = True
        self._controller.abort()

    def listen(self, timeout: float = 0.2) -> None:
        for event in self._controller.poll(timeout):
            self._show(event)
        if self.interrupted and not self.finished and self._controller.state in (State.IDLE, State.CHECKING):
            raise ChildProcessError("Stopped before anything was recorded.")

    def _show(self, event: Event) -> None:
        match event:
            case Failed(message, bad_input):
                raise (InputError if bad_input else ChildProcessError)(message)
            case Finished():
                self.finished = event
            case TrialsRecorded(folder):
                with suppress(Exception):  # nothing may end the recording; the final analysis will say what is wrong
                    say(provisional_verdict(str(folder)))
            case TaskMessage({"text": str(text)}) if text:
                say(text)
            case Waiting(message):
                say(message)
            case StateChanged(state) if state in _STATE_WORDS:
                say(_STATE_WORDS[state])
            case Progressed(done, total, left):
                self._progress(done / max(total, 1), f"{done} of {total}, {int(left // 60)}:{int(left % 60):02} left")
            case Alarm(key, message) if key != "interrupted":  # that one is told at the end
                say(("\a" if sys.stderr.isatty() else "") + f"ALARM: {message}")
                if key == "signal":
                    self.signal_lost_at = time.monotonic()
            case AlarmCleared("signal"):
                self.signal_lost_at = None
                if self._controller.state in (State.CHECKING, State.RUNNING, State.PAUSED):
                    say("The signal is back.")


def run_session(
    plan: SessionPlan,
    options: RecordingOptions | None = None,
    override: bool = False,
    *,
    device: DeviceProfile | None = None,
    notes: Sequence[str] = (),
    bad_channels: Sequence[str] = (),
) -> Finished:
    """Connect, check, record. A failure before the recording is raised; any after it is in the result."""
    with closing(SessionController()) as controller:
        terminal = Terminal(controller)
        handlers = {number: signal.signal(number, terminal.interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            controller.connect(plan, options)
            warm_up(plan.paradigm)  # while PsychoPy loads
            while controller.state is not State.CHECKING or not (monitor := controller.monitor):
                terminal.listen()
            if device:
                controller.set_device(monitor.profile.model_copy(update=device.model_dump(exclude_unset=True)))
            _gather_signal(terminal, monitor)
            _mark_bad(terminal, controller, monitor, bad_channels)
            for note in notes:
                controller.add_note(note)
            _check_and_start(controller, plan, monitor, override)
            return _await_end(controller, terminal, plan.auto)
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)


def _gather_signal(terminal: Terminal, monitor: LiveMonitor) -> None:
    wanted = _CHECK_SECONDS * monitor.rate
    deadline = time.monotonic() + _FIRST_SAMPLE_PATIENCE
    while monitor.count < wanted and time.monotonic() < deadline:
        terminal.listen()


def _mark_bad(terminal: Terminal, controller: SessionController, monitor: LiveMonitor, labels: Sequence[str]) -> None:
    names = {name.casefold(): name for name in monitor.channels}
    for label in labels:
        if not (name := names.get(canonical(label).casefold())):
            raise InputError(f"There is no channel “{label}” to mark. Choose from: {', '.join(monitor.channels)}.")
        controller.mark_channel(name)
        while name not in controller.bad_channels:
            terminal.listen(0.02)


def _check_and_start(controller: SessionController, plan: SessionPlan, monitor: LiveMonitor, override: bool) -> None:
    checks = run_checklist(plan, monitor, marked_bad=controller.bad_channels)
    failed = [check for check in checks if check.state == "failed"]
    if failed and not override:
        findings = "".join(f"\n  {check.name}: {check.message}" for check in failed)
        if any(check.name == "Units" for check in failed):
            findings += "\nThe unit is set with --unit."
        raise InputError(f"The checks before the start failed. Mend this, or start anyway with --override:{findings}")
    for check in checks:
        if check.state != "ok":
            say(f"{'Overridden' if check.state == 'failed' else 'Warning'}: {check.name}: {check.message}")
    controller.start([asdict(check) for check in checks], overridden=bool(failed))


def _await_end(controller: SessionController, terminal: Terminal, unattended: bool) -> Finished:
    while not terminal.finished:
        terminal.listen()
        if unattended and terminal.signal_lost_at and time.monotonic() - terminal.signal_lost_at > _UNATTENDED_PATIENCE:
            say(f"The signal has been lost for {_UNATTENDED_PATIENCE} s, so this automatic run ends.")
            terminal.signal_lost_at = None
            controller.abort()
    return terminal.finished
