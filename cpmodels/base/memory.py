"""A pause in Python's garbage collection."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# After this many new objects, it pays to spare them the collections of young objects too.
MANY_OBJECTS = 500_000


@contextmanager
def without_collecting() -> Iterator[None]:
    """For work that makes millions of objects and no cycles. The collector would keep visiting them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            if gc.get_count()[0] > MANY_OBJECTS and gc.get_freeze_count() == 0:
                # This moves every object to the oldest generation without visiting it.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
