"""`evokelab settings`."""

import textwrap

from app.cli import options


def command(paradigm: options.ParadigmArgument) -> None:
    """List a paradigm's settings, as a preset file with the defaults and their help."""
    from pydantic_core import to_jsonable_python

    from app.presets import PRESET_FORMAT, toml_line
    from app.settings import SESSION_GROUPS, models

    groups = models(paradigm, (*SESSION_GROUPS, "file", *["cohort"] * (paradigm == "imagery")))
    print(toml_line("format", PRESET_FORMAT), toml_line("paradigm", paradigm), sep="\n")
    for group, settings in groups.items():
        print(f"\n[{group}]")
        for name, field in settings.model_fields.items():
            print(
                textwrap.fill(f"{field.title}. {field.description}", 100, initial_indent="# ", subsequent_indent="# ")
            )
            print(toml_line(name, to_jsonable_python(field.get_default(call_default_factory=True))))
