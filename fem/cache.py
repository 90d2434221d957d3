"""Work that depends only on a mesh's connections, kept for the next model that has the same.

A search changes thicknesses far more often than its mesh. What is kept is a function of its key
alone, so results are the same to the last bit whether or not it was found.
"""

from collections.abc import Callable
from hashlib import sha256
from threading import Lock
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")


def digest(*arrays: NDArray[Any]) -> bytes:
    """Return a key that is the same for arrays of the same types, shapes and values."""
    total = sha256()
    for array in arrays:
        total.update(f"{array.dtype}{array.shape}".encode())
        total.update(np.ascontiguousarray(array).data)
    return total.digest()


class Recent(Generic[T]):
    """The values last asked for: at most `count`, whose sizes add up to at most `room`."""

    def __init__(self, count: int, room: int) -> None:
        self._count = count
        self._room = room
        self._lock = Lock()
        self._kept: dict[bytes, tuple[T, int]] = {}  # each value and its size, the oldest first

    def get(self, key: bytes, size: int, make: Callable[[], T]) -> T:
        """Return the value kept under this key, or make it and keep it if there is room."""
        with self._lock:
            entry = self._kept.pop(key, None)
        value = make() if entry is None else entry[0]
        if size <= self._room:
            with self._lock:
                self._kept[key] = (value, size)
                while self._is_overfull():
                    oldest = next(iter(self._kept))
                    del self._kept[oldest]
        return value

    def _is_overfull(self) -> bool:
        sizes = [size for _, size in self._kept.values()]
        return len(sizes) > self._count or sum(sizes) > self._room

    def __reduce__(self) -> tuple[Any, ...]:
        """Let a copy start empty."""
        return type(self), (self._count, self._room)
