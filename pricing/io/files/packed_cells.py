"""A workbook's cells, held in little memory: it may have millions."""

import sys
from array import array
from collections.abc import Iterator, Sequence
from datetime import date
from operator import eq
from typing import Any

from pricing.io.context import Context
from pricing.io.files.cells import Cell, Quantity, Unit

_MOST_RECENT_TEXTS = 100_000


class TextBudget:
    """A text takes 50 bytes more in memory than in the file, and up to four for each letter."""

    def __init__(self, context: Context) -> None:
        self._context, self._used = context, 0
        self._recent: dict[str, str] = {}

    def keep(self, text: str) -> str:
        """The text, or an equal one that is held already."""
        if text not in self._recent:
            self._used += sys.getsizeof(text)
            what = "bytes of text in the workbook so far"
            self._context.limit(self._used, "max_unpacked_bytes", what, "file")
            if len(self._recent) == _MOST_RECENT_TEXTS:
                self._recent.clear()
        return self._recent.setdefault(text, text)


class PackedCells:
    """Rows, end to end, in 16 bytes a cell. A number as an object takes six times that."""

    def __init__(self) -> None:
        self._sizes = array("d")
        self._others: list[str | date | Unit | None] = []
        """Each cell that is no number, or else the number's unit."""

    def __len__(self) -> int:
        return len(self._others)

    def __getitem__(self, index: int) -> Cell:
        other = self._others[index]
        if other is None or isinstance(other, Unit):
            return Quantity(self._sizes[index], other)
        return other

    def append(self, cell: Cell) -> None:
        size, other = cell if isinstance(cell, Quantity) else (0.0, cell)
        self._sizes.append(size)
        self._others.append(other)

    def since(self, start: int) -> Sequence[Cell]:
        """The cells that have been added from this index on."""
        return _Span(self, start, len(self) - start)


class _Span(Sequence[Cell]):
    __slots__ = ("_cells", "_length", "_start")

    def __init__(self, cells: PackedCells, start: int, length: int) -> None:
        self._cells, self._start, self._length = cells, start, length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        found = self._indices()[index]
        if isinstance(found, range):
            return [self._cells[each] for each in found]
        return self._cells[found]

    def __iter__(self) -> Iterator[Cell]:
        return map(self._cells.__getitem__, self._indices())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(other) == len(self) and all(map(eq, self, other))

    def _indices(self) -> range:
        return range(self._start, self._start + self._length)
