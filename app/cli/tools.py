"""What the commands of the stand-alone tools share: their settings, and tables on the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analysis.errors import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel

    from analysis.report.blocks import Table

SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a setting. --settings lists them.")
]


def list_option(model: str) -> Any:
    """`--settings`, which prints the settings of `module:Class` and ends the command."""

    def show(asked: bool) -> None:
        if asked:
            from pkgutil import resolve_name

            for name, field in resolve_name(model).model_fields.items():
                default = "" if field.default in (None, ()) else field.default
                print(f"{name}={default}\n    {field.title}. {field.description}")
            raise typer.Exit

    return typer.Option("--settings", help="List the settings, with their defaults.", callback=show, is_eager=True)


def overridden(model: type[BaseModel], overrides: Sequence[str] | None, **options: Any) -> dict[str, Any]:
    """The settings given with `--set`, and those of the command's own options that were used."""
    from analysis.settings import interpreted, unknown_setting

    values = {}
    for override in overrides or ():
        key, equals, text = override.partition("=")
        name = key.strip().lower().replace("-", "_").rpartition(".")[2]
        if not equals:
            raise InputError(f"--set {override!r} has no value. Write it as KEY=VALUE.")
        if name not in model.model_fields:
            raise unknown_setting(key, model.model_fields)
        values[name] = interpreted(text.strip(), model.model_fields[name].annotation, Path.cwd())
    return values | {name: value for name, value in options.items() if value is not None}


def print_table(table: Table) -> None:
    rows = [table.columns, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(table.title, *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows), "", sep="\n")
