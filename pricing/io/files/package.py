"""The XML parts of an xlsx file, read as a stream and within the limits."""

import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from xml.parsers import expat

from pricing.errors import PricingError
from pricing.io.context import Context
from pricing.io.problems import TooLargeError
from pricing.supervision import checkpoint

Attributes = dict[str, str]

_SECONDS_PER_BYTE = 0.3e-6
_CHUNK_BYTES = 2**18
_DEEPEST = 64
_MOST_ELEMENTS = 200_000  # in a part that describes the workbook, as against a sheet
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, expat.ExpatError),
    *(ArithmeticError, EOFError, LookupError, OSError, RuntimeError, ValueError),
)


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except PricingError:
        raise
    except _DAMAGE:
        detail = "The workbook is damaged, or is not an xlsx file. Save it again as xlsx or CSV."
        raise PricingError(detail, "file") from None


class Package:
    def __init__(self, data: bytes, context: Context) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        parts = self._archive.infolist()
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
        # A size that lies does no harm: zipfile inflates no further than it says.
        size, most = sum(part.file_size for part in parts), context.most("max_unpacked_bytes")
        if size > most:
            raise TooLargeError(
                f"The workbook unpacks to {size:,} bytes; the limit is {most:,} "
                "(PRICER_MAX_UNPACKED_BYTES). Save the one sheet as CSV.",
                "file",
            )
        if any(part.compress_type > zipfile.ZIP_DEFLATED for part in parts):
            raise ValueError("other methods inflate without bound, and Excel writes none")
        context.spend(size * _SECONDS_PER_BYTE)

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, tag, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def elements(self, part: str) -> list[tuple[str, str, Attributes]]:
        """The parent's tag, the tag and the attributes of each element of a small part."""
        found: list[tuple[str, str, Attributes]] = []
        parents = [""]

        def start(tag: str, attributes: Attributes) -> None:
            if len(found) > _MOST_ELEMENTS:
                raise ValueError("too many elements")
            found.append((parents[-1], tag, attributes))
            parents.append(tag)

        self.walk(part, start, lambda _tag, _text: parents.pop())
        return found

    def walk(
        self,
        part: str,
        start: Callable[[str, Attributes], object],
        end: Callable[[str, str], object],
    ) -> None:
        """Calls `start` with each tag and its attributes, and `end` with the tag and its text."""
        entry = self._parts[part.lower()]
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
        with self._archive.open(entry) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                checkpoint()
                opened = 0
                parser.Parse(chunk)
                if depth > _DEEPEST or (len(chunk) == _CHUNK_BYTES and not opened):
                    raise ValueError("no spreadsheet nests so deep, or has so long a value")
        parser.Parse(b"", True)


def _refuse_entities(*_: object) -> None:
    raise ValueError("a document type could declare entities that expand without bound")
