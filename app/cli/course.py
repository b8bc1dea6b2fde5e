"""`evokelab course`."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli import options, printing


def command(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="The folder that holds the sessions.")],
    subject: Annotated[str, typer.Option(metavar="ID", help="The participant.")],
    out: options.ResultsOption,
    pdf: options.PdfOption = False,
) -> None:
    """Report one participant's course over their sessions."""
    from analysis import analyze_course

    printing.print_summary(analyze_course(study, subject, out, pdf=pdf, progress=options.StderrProgress()), out)
