"""Options that several commands share, and progress on stderr."""

import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from analysis.errors import InputError

ParadigmArgument = Annotated[str, typer.Argument(metavar="PARADIGM", help="oddball, gkt, facecar or imagery.")]
ParadigmOption = Annotated[
    str | None, typer.Option("--paradigm", help="oddball, gkt, facecar or imagery. Our own sessions know theirs.")
]
ConfigOption = Annotated[
    Path | None, typer.Option("--config", metavar="FILE.toml", help="A preset file, or the name of a built-in one.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting. `evokelab settings PARADIGM` lists them."),
]
ConditionOption = Annotated[
    list[str] | None,
    typer.Option("--condition", metavar="NAME=MARKER[,MARKER]", help="The markers of a condition, by text or number."),
]
MethodOption = Annotated[
    list[str] | None, typer.Option("--method", metavar="NAME|all", help="A method to run beside the default.")
]
ResultsOption = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the results go.")]
PdfOption = Annotated[bool, typer.Option("--pdf", help="Write the report as PDF too.")]


def parse_conditions(texts: Sequence[str] | None) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = {}
    for text in texts or ():
        name, _, listed = text.partition("=")
        markers = [marker.strip() for marker in listed.split(",") if marker.strip()]
        if not name.strip() or not markers:
            raise InputError(f"--condition {text!r} lacks a name or a marker. Write it like target=2 or nontarget=1,3.")
        conditions.setdefault(name.strip().lower(), []).extend(markers)
    return conditions


def print_summary(results: dict[str, Any], out: Path) -> None:
    """From the results.json of a cohort or a course."""
    from analysis.report.blocks import SIMULATED

    lines = [
        SIMULATED if results["provenance"]["simulated"] else "",
        results["headline"],
        results["certainty"],
        *(f"Warning: {warning}" for warning in results.get("warnings", [])),
        *(f"Left out, {failure['subject']}: {failure['reason']}" for failure in results["failed"]),
        f"Report: {out / 'report.html'}",
    ]
    print("\n".join(filter(None, lines)))


class StderrProgress:
    """A `Progress` that prints a line at most once a second, and nothing for work that ends within the first."""

    def __init__(self) -> None:
        self._printed = time.monotonic()

    def __call__(self, share: float, doing: str) -> None:
        if time.monotonic() - self._printed >= 1:
            self._printed = time.monotonic()
            print(f"{share:4.0%}  {doing}", file=sys.stderr, flush=True)
