"""The process that serves a source. It is sent `serve`, answers `serving`, and runs until its link closes."""

from importlib import import_module

from app.acquisition.child import run_child
from app.acquisition.sources.spec import parse_source
from app.processes import Link, Message


def serve(link: Link, order: Message) -> None:
    kind, argument = parse_source(order["source"])
    import_module(f"app.acquisition.sources.{kind}").serve(link, argument, order)


if __name__ == "__main__":
    run_child(serve)
