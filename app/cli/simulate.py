"""`evokelab simulate`."""

import secrets
import shlex
from pathlib import Path
from typing import Annotated

import typer

from app.cli.options import ConfigOption, ParadigmArgument, SetOption, StderrProgress


def command(
    paradigm: ParadigmArgument,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The new session's folder.")],
    seed: Annotated[
        int | None,
        typer.Option("--seed", min=0, max=2**63 - 1, metavar="N", help="The same seed gives the same session."),
    ] = None,
    null: Annotated[bool, typer.Option("--null", help="Remove the effect of the conditions.")] = False,
    config: ConfigOption = None,
    overrides: SetOption = None,
) -> None:
    """Write a session of the virtual participant, at full speed and with no display."""
    from app.session.offline import simulate_session
    from app.settings import resolve

    settings = resolve(paradigm, config, overrides or [])
    seed = secrets.randbelow(2**31) if seed is None else seed
    simulate_session(paradigm, out, seed=seed, null=null, settings=settings, progress=StderrProgress())
    print(f"Simulated {paradigm} session (seed {seed}{', no effect' if null else ''}) written to {out}")
    print(f"To analyse it: evokelab analyze {shlex.quote(str(out))}")
