"""How large an Arrow file is once unpacked, which pyarrow only tells by unpacking it.

The format's headers are FlatBuffers. The numbers of their fields are from its Message.fbs and
File.fbs. A damaged header raises `struct.error`.
"""

import struct
from collections.abc import Iterator
from typing import Any

BYTES_OF_A_VALUE = 8
"""At least, in memory, however few it takes in a file."""

_HEADER_OF_A_MESSAGE, _DATA_OF_A_DICTIONARY = 2, 1
_NODES, _BUFFERS, _COMPRESSION = 1, 2, 3
_DICTIONARIES, _BATCHES = 2, 3
_AFTER_THE_FOOTER = 10  # its length, and the signature


def batch_offsets(file: bytes) -> list[int]:
    """Where each batch and dictionary starts."""
    stop = len(file) - _AFTER_THE_FOOTER
    (length,) = struct.unpack_from("<I", file, stop)
    footer = _FlatBuffer(file[max(stop - length, 0) : stop])
    vectors = (footer.field(footer.root, index) for index in (_DICTIONARIES, _BATCHES))
    return [start for vector in vectors for start, _, _ in footer.structs(vector, "<qqq")]


def unpacked_size(message: Any) -> int:
    header = _FlatBuffer(message.metadata.to_pybytes())
    batch = header.field(header.root, _HEADER_OF_A_MESSAGE)
    if message.type == "dictionary":
        batch = header.field(batch, _DATA_OF_A_DICTIONARY)
    nodes = header.structs(header.field(batch, _NODES), "<qq")
    is_compressed = header.field(batch, _COMPRESSION)
    sizes = (  # a compressed buffer starts with its full length
        max(struct.unpack_from("<q", message.body, start)[0], size) if is_compressed else size
        for start, size in header.structs(header.field(batch, _BUFFERS), "<qq")
        if size > 0
    )
    return max(BYTES_OF_A_VALUE * sum(max(length, 0) for length, _ in nodes), sum(sizes))


class _FlatBuffer:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self.root = self._number("I", 0)

    def field(self, table: int, index: int) -> int:
        """Where a field that is a table or a vector starts, or 0 if it is absent."""
        offsets, entry = table - self._number("i", table), 4 + 2 * index
        offset = self._number("H", offsets + entry) if entry < self._number("H", offsets) else 0
        return offset and table + offset + self._number("I", table + offset)

    def structs(self, vector: int, layout: str) -> Iterator[tuple[Any, ...]]:
        size = vector and struct.calcsize(layout) * self._number("I", vector)
        return struct.iter_unpack(layout, self._data[vector + 4 : vector + 4 + size])

    def _number(self, code: str, at: int) -> int:
        return int(struct.unpack_from(f"<{code}", self._data, at)[0])
