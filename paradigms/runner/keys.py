"""One name for a key, whatever the keyboard's layout."""

from paradigms.translations import latin_digits

_ON_PERSIAN_LAYOUT = dict(zip("ضصثقفغعهخحشسیبلاتنمظطزرذدپ", "qwertyuiopasdfghjklzxcvbnm", strict=True))


def key_name(reported: str) -> str:
    """The keypad counts as the main keys, and a Persian letter as the Latin one on the same key."""
    name = latin_digits(reported).removeprefix("num_")
    return "return" if name == "enter" else _ON_PERSIAN_LAYOUT.get(name, name)
