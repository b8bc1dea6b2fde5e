"""Loops compiled by numba, and kept on disk where that is possible."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])
# Sums may be reordered, so that they can use vector instructions; infinities and NaN keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy", "nogil": True}


def compiled(function: F) -> F:
    """Numba caches beside the source or else in the user's cache folder. If both are read-only, it compiles anew."""
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)


@intrinsic
def count_bits(_typing: Any, word: Any = None) -> Any:
    """Inside a compiled function: the ones in an integer, by the processor's own instruction."""
    return word(word), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])
