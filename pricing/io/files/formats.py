"""Tells a file's format from its content, so that one which is not read can be named."""

import re
from collections.abc import Iterable
from posixpath import basename

from pricing.errors import PricingError
from pricing.wording import some_of

_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"%PDF-": "a PDF document",
    b"SQLite format 3": "an SQLite database",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a rich text document",
}
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_TELLING_PARTS = {
    "xl/workbook.bin": "an xlsb workbook",
    "content.xml": "an OpenDocument file",
    "word/document.xml": "a Word document",
    "index/document.iwa": "a Numbers document",
}
_TELLING_MARKUP = {
    "fpml": "an FpML document",
    "<interestratecurve": "ISDA's daily rate file, which holds discount rates only",
    "office:spreadsheet": "a workbook in an XML format",
    "<html": "a web page",
    "<table": "a web page",
}
_MARKUP = re.compile(r"\s*<(?:(\?xml|!)|[\w:]+[\s>])", re.IGNORECASE)
_JSON = re.compile(r'\s*(\[\s*[\[\]{]|\{\s*["}])')
_SAMPLE_LENGTH = 4096


def is_zip(data: bytes) -> bool:
    return data.startswith(_ZIP_SIGNATURES)


def is_markup(text: str) -> bool:
    """A table's title or first heading may look like a tag too, but its last row does not."""
    match = _MARKUP.match(text[:_SAMPLE_LENGTH])
    return bool(match and (match[1] or text[-_SAMPLE_LENGTH:].rstrip().endswith(">")))


def is_json(text: str) -> bool:
    return bool(_JSON.match(text[:_SAMPLE_LENGTH]))


def refuse_other_binary(data: bytes) -> None:
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise _not_read(kind)


def markup_error(text: str) -> PricingError:
    start = text[:_SAMPLE_LENGTH].lower()
    kinds = (kind for mark, kind in _TELLING_MARKUP.items() if mark in start)
    return _not_read(next(kinds, "an XML document"))


def archive_error(parts: Iterable[str]) -> PricingError:
    """For a zip that is no xlsx workbook."""
    names = [name for name in parts if not name.endswith("/")]
    for name in names:
        if kind := _TELLING_PARTS.get(name.lower()):
            return _not_read(kind)
    listed = some_of([basename(name) for name in names])
    return PricingError(
        f"This is a zip archive of {listed or 'nothing'}, not a table. "
        "Unpack it, and send one CSV or xlsx file.",
        "file",
    )


def _not_read(kind: str) -> PricingError:
    return PricingError(f"This is {kind}. Send the table as CSV or plain xlsx.", "file")
