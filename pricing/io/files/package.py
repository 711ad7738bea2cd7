"""The parts of a zip, such as an xlsx workbook, read as a stream and within the limits."""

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
from pricing.io.files.xml_stream import Attributes, walk_xml
from pricing.io.problems import TooLargeError

_SECONDS_PER_BYTE = 0.3e-6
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
        detail = "The file is damaged. Download it again, or save it again as xlsx or CSV."
        raise PricingError(detail, "file") from None


class Package:
    def __init__(self, data: bytes, context: Context) -> None:
        with refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            parts = self._archive.infolist()
            if any(part.compress_type > zipfile.ZIP_DEFLATED for part in parts):
                raise ValueError("other methods inflate without bound, and Excel writes none")
        self.names = [part.filename for part in parts]
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
        # A size that lies does no harm: zipfile inflates no further than it says.
        size, most = sum(part.file_size for part in parts), context.most("max_unpacked_bytes")
        if size > most:
            raise TooLargeError(
                f"The file unpacks to {size:,} bytes; the limit is {most:,}"
                f"{context.setting_note('max_unpacked_bytes')}. Save the one sheet as CSV.",
                "file",
            )
        self.cost = size * _SECONDS_PER_BYTE
        """Of reading its parts, for the caller to declare."""

    @property
    def is_office_document(self) -> bool:
        """In the XML form, which xlsb workbooks are not."""
        return "_rels/.rels" in self._parts and "xl/workbook.bin" not in self._parts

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
        with self._archive.open(self._parts[part.lower()]) as stream:
            walk_xml(stream, start, end)
