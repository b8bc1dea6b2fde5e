"""Random orders of stimuli."""

import random
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def without_repeats(items: Sequence[T], times: int, rng: random.Random) -> list[T]:
    """Each of two or more distinct items `times` times, in random order, never twice in a row."""
    left = Counter(dict.fromkeys(items, times))
    order: list[T] = []
    for remaining in range(len(items) * times, 0, -1):
        allowed = [item for item in items if left[item] and item not in order[-1:]]
        # An item that holds more than half of what remains must come now, or it would have to repeat later.
        allowed = [item for item in allowed if 2 * left[item] > remaining] or allowed
        [item] = rng.choices(allowed, [left[item] for item in allowed])
        left[item] -= 1
        order.append(item)
    return order
