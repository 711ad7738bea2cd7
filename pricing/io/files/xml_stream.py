"""XML, read as a stream, with nothing that could expand or be fetched."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from pricing.supervision import checkpoint

Attributes = dict[str, str]

_CHUNK_BYTES = 2**18
_DEEPEST = 64


def walk_xml(
    stream: IO[bytes], start: Callable[[str, Attributes], object], end: Callable[[str, str], object]
) -> None:
    """Calls `start` with each tag and its attributes, and `end` with the tag and its text.

    Raises `ValueError` or `ExpatError` for a document that is unsafe or not well formed.
    """
    text: list[str] = []
    depth = opened = 0

    def on_start(tag: str, attributes: Attributes) -> None:
        nonlocal depth, opened
        depth, opened = depth + 1, opened + 1
        text.clear()
        start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2] if ":" in tag else tag, "".join(text))

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler = text.append
    parser.StartDoctypeDeclHandler = _refuse_entities
    while chunk := stream.read(_CHUNK_BYTES):
        checkpoint()
        opened = 0
        parser.Parse(chunk)
        if depth > _DEEPEST or (len(chunk) == _CHUNK_BYTES and not opened):
            raise ValueError("it nests too deep, or has too long a value")
    parser.Parse(b"", True)


def _refuse_entities(*_: object) -> None:
    raise ValueError("a document type could declare entities that expand without bound")
