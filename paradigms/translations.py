"""The participant's text. Each file of assets/translations has a table per language, with the same keys."""

import tomllib
from functools import cache
from importlib.resources import files

_PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
_LATIN_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩", "0123456789" * 2)


def latin_digits(text: str) -> str:
    """Replace Persian and Arabic digits with 0 to 9."""
    return text.translate(_LATIN_DIGITS)


def local_digits(text: str, language: str) -> str:
    return text.translate(_PERSIAN_DIGITS) if language == "fa" else text


@cache
def _load(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((files("assets") / "translations" / f"{name}.toml").read_text(encoding="utf-8"))


class Words:
    """`Words("oddball", "fa")("count", number=7)` fills in one entry of oddball.toml, or else of common.toml."""

    def __init__(self, name: str, language: str) -> None:
        self._language = language
        self._entries = _load("common")[language] | _load(name)[language]

    def __call__(self, entry: str, /, **values: object) -> str:
        shown = {
            name: local_digits(str(value), self._language) if isinstance(value, int) else value
            for name, value in values.items()
        }
        return self._entries[entry].strip().format(**shown)
