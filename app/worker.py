"""A process that runs long work for the window, so that the window neither freezes nor falls with it."""

import inspect
import os
import queue
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Any

from analysis.errors import InputError
from analysis.results import plain
from app.processes import Link, Message, collect_garbage_seldom, link_to_parent


def _call(link: Link, target: str, arguments: dict[str, Any]) -> Any:
    module, _, name = target.partition(":")
    function = getattr(import_module(module), name)
    offers = {
        "progress": lambda share, doing: link.send("progress", share=float(share), doing=doing),
        "emit": lambda value: link.send("partial", value=plain(value)),
    }
    wanted = inspect.signature(function).parameters
    return function(**arguments, **{name: offer for name, offer in offers.items() if name in wanted})


def _serve(link: Link, request: Message) -> None:
    try:
        link.send("finished", value=plain(_call(link, request["function"], request["arguments"])))
    except (InputError, OSError) as error:
        link.send("failed", message=str(error))
    except Exception as error:
        traceback.print_exc()
        link.send("failed", message=f"Something went wrong inside evokelab: {error!r}", details=traceback.format_exc())


def _listen(link: Link, requests: queue.SimpleQueue[Message]) -> None:
    while True:
        for message in link.receive(None):
            if message["type"] == "closed":
                _exit_with_children()
            requests.put(message)


def _exit_with_children() -> None:
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(0)


def main() -> None:
    collect_garbage_seldom()
    link = link_to_parent()
    requests: queue.SimpleQueue[Message] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(link, requests), daemon=True).start()
    while True:
        request = requests.get()
        if request["type"] == "call":
            _serve(link, request)
        else:
            with suppress(Exception):  # the call that needs it will report the same error
                value = _call(link, request["function"], request["arguments"])
                if request["type"] == "preview":
                    link.send("previewed", value=plain(value))


if __name__ == "__main__":
    main()
