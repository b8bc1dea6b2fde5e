"""The task's computer in a two-PC rig. It shows the task of one session after another, as the recorder's asks.

As a child process it is sent `serve`, answers `code` and then `status`, and runs until its link closes.
"""

import socket
from collections.abc import Callable
from contextlib import closing
from typing import NoReturn

from app.acquisition import lsl
from app.acquisition.child import run_child
from app.processes import Child, Link, Message
from app.session.pairing import own_code
from app.session.peer import Checkpoint
from app.session.remote import TASK_SIDE, RemoteLink

_STEP = 0.01


def serve_tasks(code: str, say: Callable[[str], None], checkpoint: Checkpoint = lambda: None) -> NoReturn:
    """Runs until `checkpoint` or a signal raises."""
    lsl.use_lab_network()
    while True:
        with closing(RemoteLink(code, TASK_SIDE)) as link, closing(Child("app.session.task_process")) as task:
            say("Waiting for the recorder's computer.")
            while not link.connect(checkpoint):
                checkpoint()
            _relay(link, task, say, checkpoint)


def _relay(link: RemoteLink, task: Child, say: Callable[[str], None], checkpoint: Checkpoint) -> None:
    states = {"resumed": f"Showing the task for {link.host}.", "paused": "The task is paused."}
    say(states["resumed"])
    paused = False  # by the recorder's computer
    while True:
        checkpoint()
        for message in link.receive(_STEP):
            kind = message.pop("type")
            if kind == "closed":
                return
            if kind in ("pause", "resume"):
                paused = kind == "pause"
            if kind != "link":
                task.send(kind, **message)
            elif not paused:  # no trial may be shown while nobody is known to record it
                task.send("resume" if message["up"] else "pause")
        for message in task.receive():
            if message["type"] == "ready":
                message["monitor"]["computer"] = socket.gethostname()
            elif message["type"] in states:
                say(states[message["type"]])
            elif message["type"] == "closed":
                message["last_words"] = list(task.last_words())[-20:]
            link.send(message.pop("type"), **message)


def _serve_for_window(parent: Link, order: Message) -> None:
    def checkpoint() -> None:
        if parent.receive():
            raise KeyboardInterrupt

    code = own_code(order["renew"])
    parent.send("code", code=code)
    try:
        serve_tasks(code, lambda text: parent.send("status", text=text), checkpoint)
    except KeyboardInterrupt:
        return


if __name__ == "__main__":
    run_child(_serve_for_window)
