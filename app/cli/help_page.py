"""A command's help, without Python's types."""

import re
from typing import Any

from typer.core import TyperCommand

_TYPE = re.compile(r" <.*>$")
_HUGE_RANGE = re.compile(r" +\[0<=x<=\d{10,}\]")


class PlainHelp(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub("[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for heading, kind in (("Arguments", "argument"), ("Options", "option")):
            records = [each.get_help_record(ctx) for each in self.get_params(ctx) if each.param_type_name == kind]
            if rows := [(_TYPE.sub("", name), _HUGE_RANGE.sub("", text)) for name, text in filter(None, records)]:
                with formatter.section(heading):
                    formatter.write_dl(rows)
