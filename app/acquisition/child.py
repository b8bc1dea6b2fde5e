"""What the recorder and the source processes have in common."""

import os
import sys
import traceback
from collections.abc import Callable
from typing import NoReturn

from analysis.errors import InputError
from app.processes import Link, Message, link_to_parent


def run_child(work: Callable[[Link, Message], None]) -> NoReturn:
    """Wait for the parent's order, do it, and report any failure to the parent."""
    link = link_to_parent()
    try:
        orders = link.receive(None)
        if all(order["type"] not in ("closed", "stop") for order in orders):
            work(link, orders[0])
    except InputError as error:
        link.send("error", message=str(error), bad_input=True)
    except Exception as error:
        traceback.print_exc()
        link.send("error", message=f"{type(error).__name__}: {error}", bad_input=False)
    sys.stderr.flush()
    os._exit(0)  # liblsl can block while its threads are torn down, and nothing may be left behind
