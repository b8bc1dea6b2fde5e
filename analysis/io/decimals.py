"""Rows of plain decimal numbers, read as integers and then scaled: much faster than parsing floats, and as exact."""

import numpy as np

_BLOCK_BYTES = 1 << 16  # so that the work stays in the processor's cache
_MOST_DIGITS = 15  # a float holds any such integer exactly, so the one division rounds as a parser would
_POWERS = 10.0 ** np.arange(_MOST_DIGITS + 1)


def read_decimals(text: bytes, separator: str, columns: int) -> np.ndarray | None:
    """Rows × columns, or None unless every cell is like `-12.345` and every row is full."""
    blocks, start = [], 0
    while start < len(text):
        stop = text.find(b"\n", start + _BLOCK_BYTES) + 1 or len(text)
        block = _read_block(text[start:stop].removesuffix(b"\n") + b"\n", separator.encode(), columns)
        if block is None:
            return None
        blocks.append(block)
        start = stop
    return np.concatenate(blocks) if blocks else None


def _read_block(text: bytes, separator: bytes, columns: int) -> np.ndarray | None:
    if text.translate(None, b"0123456789-.\n" + separator):
        return None
    letters = np.frombuffer(text, np.uint8)
    signs = np.flatnonzero((letters == separator[0]) | (letters == ord("\n")) | (letters == ord(".")))
    is_point = letters[signs] == ord(".")
    points = np.flatnonzero(is_point)
    places = signs[points]
    if is_point[points + 1].any() or (letters[places + 1] == ord("-")).any():
        return None
    decimals = np.zeros(len(signs) - len(points), np.intp)
    decimals[points - np.arange(len(points))] = signs[points + 1] - places - 1
    try:
        whole = np.loadtxt(text.translate(None, b".").decode().split("\n"), np.int64, None, separator.decode(), ndmin=2)
    except ValueError:
        return None
    regular = whole.shape[1] == columns and whole.size == len(decimals)
    if not regular or decimals.max() > _MOST_DIGITS or np.abs(whole).max() >= _POWERS[-1]:
        return None
    return whole / _POWERS[decimals].reshape(whole.shape)
