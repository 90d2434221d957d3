"""Work that depends only on a mesh's connections, kept for the next model that has the same.

A search changes thicknesses far more often than its mesh. What is kept is a function of its key alone, so results are
the same to the last bit whether or not it was found.
"""

from collections.abc import Callable
from hashlib import sha256
from threading import Lock
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")


def digest(*arrays: NDArray[Any]) -> bytes:
    total = sha256()
    for array in arrays:
        total.update(f"{array.dtype}{array.shape}".encode())
        total.update(np.ascontiguousarray(array).data)
    return total.digest()


class Recent(Generic[T]):
    """The values last asked for: at most `count` of them, and as many as fit into `room`, in the unit of `size`."""

    def __init__(self, count: int, room: int) -> None:
        self._count, self._room, self._lock = count, room, Lock()
        self._kept: dict[bytes, tuple[T, int]] = {}

    def get(self, key: bytes, size: int, make: Callable[[], T]) -> T:
        with self._lock:
            entry = self._kept.pop(key, None)
        entry = entry or (make(), size)
        if size <= self._room:
            with self._lock:
                self._kept[key] = entry
                while (
                    len(self._kept) > self._count
                    or sum(size for _, size in self._kept.values()) > self._room
                ):
                    del self._kept[next(iter(self._kept))]
        return entry[0]

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy starts empty."""
        return type(self), (self._count, self._room)
