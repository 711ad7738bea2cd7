"""From a text file's bytes to its text."""

import codecs
import re
from typing import NamedTuple

import charset_normalizer

from pricing.errors import PricingError

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp950"]
_NOT_CHARACTER_SETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}
_NOT_LATIN = re.compile(rb"[\x80-\xff]{4}")
_SAMPLE_BYTES = 65_536
# Korean and simplified Chinese use the same pairs of bytes, and a detector confuses short samples.
# Hangul fills rows B0 to C8 of its table, while everyday Chinese characters run on to row D7.
_EVERYDAY_LETTERS = (
    ("cp949", re.compile(rb"[\xb0-\xc8][\xa1-\xfe]"), 0.95),
    ("gb18030", re.compile(rb"[\xb0-\xd7][\xa1-\xfe]"), 0.9),
)
_PAIR = re.compile(rb"[\x80-\xff].?", re.DOTALL)
_PUNCTUATION = re.compile(rb"[\xa1-\xa3][\xa1-\xfe]")


class Decoded(NamedTuple):
    text: str
    encoding: str
    is_assumed: bool = False


def decode(data: bytes, declared: str | None) -> Decoded:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding := marked or (declared and _known(declared)) or _unmarked_utf16(data):
        try:
            # The round trip drops the mark, and refuses halves of surrogate pairs.
            return Decoded(data.decode(encoding).encode().decode("utf-8-sig"), encoding)
        except (UnicodeError, LookupError):
            field = "encoding" if declared and not marked else "file"
            detail = f"The file is not valid {encoding} text. Save it again as CSV UTF-8."
            raise PricingError(detail, field) from None
    try:
        return Decoded(data.decode(), "utf-8")
    except UnicodeDecodeError:
        encoding = _code_page(data)
        return Decoded(data.decode(encoding, "replace"), encoding, is_assumed=True)


def _known(name: str) -> str:
    try:
        if (encoding := codecs.lookup(name).name) not in _NOT_CHARACTER_SETS:
            return encoding
    except (LookupError, ValueError):
        pass
    raise PricingError(f"{name!r} is not an encoding. Try utf-8 or cp1252.", "encoding")


def _unmarked_utf16(data: bytes) -> str | None:
    """A table is mostly ASCII, so in UTF-16 most characters have one zero byte."""
    for half, encoding in ((data[1:400:2], "utf-16-le"), (data[:400:2], "utf-16-be")):
        if half.count(0) > len(half) / 2:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    """A few accents are too little for a detector, which is asked only about other scripts."""
    as_utf8 = data.decode(errors="replace")
    invalid = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 4 * invalid:
        return "utf-8"  # with a stray byte or two
    first = _NOT_LATIN.search(data)
    if first is None:
        return "cp1252"
    start = max(first.start() - 100, 0)
    words = re.findall(rb"[\x40-\xff]+", data[start : start + _SAMPLE_BYTES])
    sample = b" ".join(word for word in words if not word.isascii())
    pairs = [pair for pair in _PAIR.findall(sample) if not _PUNCTUATION.fullmatch(pair)]
    for encoding, letter, least_share in _EVERYDAY_LETTERS:
        if sum(bool(letter.fullmatch(pair)) for pair in pairs) > least_share * len(pairs):
            return encoding
    match = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else "cp1252"
