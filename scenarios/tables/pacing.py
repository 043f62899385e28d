"""Long loops of the readers, which show their progress and so can be stopped."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import TypeVar

from lexfront.scenarios.files.progress import blocks

_Item = TypeVar("_Item")


def paced(step: str, items: Collection[_Item], size: int = 1024) -> Iterator[_Item]:
    """The items, announced `size` at a time."""
    rest = iter(items)
    for _ in blocks(step, len(items), size):
        yield from islice(rest, size)
