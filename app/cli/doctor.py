"""`evokelab doctor`."""

import textwrap

import typer

from app.cli.options import StderrProgress

_INDENT = " " * 19


def command() -> None:
    """Check the installation, and say how to mend what is missing."""
    from app.doctor.examination import conclusion, examine

    findings = examine(StderrProgress())
    for finding in findings:
        state = finding.state.upper() if finding.state == "failed" else finding.state
        head = f"{state:9}{finding.part:10}"
        print(textwrap.fill(finding.words, 100, initial_indent=head, subsequent_indent=_INDENT, break_on_hyphens=False))
        if finding.fix:
            print(f"{_INDENT}Fix: {finding.fix}")  # on one line, so that a command can be copied
    print(f"\n{conclusion(findings)}")
    raise typer.Exit(1 if any(finding.state == "failed" for finding in findings) else 0)
