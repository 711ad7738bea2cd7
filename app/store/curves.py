"""Built curves by id. Losing one changes no answer: it is only built again."""

from threading import Lock
from typing import Protocol

from cachetools import LRUCache

from pricing.io.context import BuiltCurve


class SharedStore(Protocol):
    """Curve definitions that replicas share. Both calls may raise `StoreUnavailableError`."""

    def put(self, definitions: dict[str, object]) -> None: ...

    def get(self, curve_id: str) -> object | None: ...


class CurveStore:
    """Least recently used curves go first, past either bound. Safe across threads."""

    def __init__(self, *, entries: int, size: int, shared: SharedStore | None = None) -> None:
        self.shared = shared
        self._entries = entries
        self._curves: LRUCache[str, BuiltCurve] = LRUCache(size, getsizeof=lambda curve: curve.size)
        self._lock = Lock()
        self._hits = self._misses = self._evictions = 0

    def get(self, curve_id: str) -> BuiltCurve | None:
        with self._lock:
            curve = self._curves.get(curve_id)
            self._hits += curve is not None
            self._misses += curve is None
        return curve

    def put(self, curve: BuiltCurve) -> None:
        if curve.size > self._curves.maxsize:
            return
        with self._lock:
            held = len(self._curves) + (curve.id not in self._curves)
            self._curves[curve.id] = curve
            if len(self._curves) > self._entries:
                self._curves.popitem()
            self._evictions += held - len(self._curves)

    def take_counts(self) -> tuple[int, int, int]:
        """Hits, misses and evictions since the last time this was asked."""
        with self._lock:
            counts = self._hits, self._misses, self._evictions
            self._hits = self._misses = self._evictions = 0
        return counts
