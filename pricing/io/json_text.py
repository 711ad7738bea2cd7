"""JSON text as Python values."""

import codecs
import json
import re

import jiter

from pricing.io.problems import ServiceError

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}",:'))
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_STRING = re.compile(rb'"[^"]*"')
# "{}," is 3 bytes of text and 72 of memory. No sound body is that dense throughout, so the limit
# in bytes also limits the counts. The shortest quote, with its comma, is about 32 bytes.
_BYTES_PER_OBJECT, _BYTES_PER_VALUE = 32, 10
_INNERMOST = re.compile(rb"\[:*\]")
_MOST_KEYS = 200_000  # in one object, where each is new text to store and to check for a twin
_ALWAYS_PARSED = 250_000  # objects or values, however low the limit in bytes


def parse_json(body: bytes, *, max_nesting: int, max_bytes: int | None = None) -> object:
    """NaN is let through for the schema to refuse by name. A key given twice is refused here.

    `max_bytes` is the limit that the body came under, which bounds its objects and values too.
    """
    try:
        body = _as_utf8(body)
        structure = _structure(body)
        if max_bytes is not None:
            _check_counts(structure, max_bytes)
        if _nests_deeper(structure, max_nesting):
            detail = f"The JSON nests more than {max_nesting} levels deep (PRICER_MAX_NESTING)."
            raise ServiceError("too_large", detail)
        if _has_huge_object(structure, max_nesting):
            raise ServiceError("too_large", f"An object has more than {_MOST_KEYS:,} keys.")
        del structure
        return jiter.from_json(body, allow_inf_nan=True, catch_duplicate_keys=True)
    except ValueError as error:
        detail = f"The body is not valid JSON: {str(error)[:200]}."
        raise ServiceError(
            "malformed_json", detail if body else "The body is empty; send JSON."
        ) from None


def _as_utf8(body: bytes) -> bytes:
    """JSON starts with an ASCII character, so UTF-16 and UTF-32 show even without their mark."""
    encoding = json.detect_encoding(body)
    if encoding.startswith("utf-8"):
        return body.removeprefix(codecs.BOM_UTF8)
    return body.decode(encoding).encode()


def _structure(body: bytes) -> bytes:
    """The brackets, commas and colons that are outside strings."""
    if b"\\" in body:
        body = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    structure = body.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    return _STRING.sub(b"", structure) if b'"' in structure else structure


def _check_counts(structure: bytes, max_bytes: int) -> None:
    objects = structure.count(b"{")
    values = objects + structure.count(b"[") + structure.count(b",")
    for count, what, size in (
        (objects, "objects", _BYTES_PER_OBJECT),
        (values, "values", _BYTES_PER_VALUE),
    ):
        most = max(max_bytes // size, _ALWAYS_PARSED)
        if count > most:
            raise ServiceError(
                "too_large",
                f"The JSON holds {count:,} {what}; the limit is {most:,}, one for each {size} "
                "bytes that the body may have. Split the request.",
            )


def _nests_deeper(structure: bytes, most: int) -> bool:
    brackets = structure.translate(_ONE_KIND_OF_BRACKET, b",:")
    if b"[" * (most + 1) in brackets:
        return True
    for _ in range(most):
        if b"[]" not in brackets:
            return False
        brackets = brackets.replace(b"[]", b"")  # each pass takes off the innermost level
    return b"[]" in brackets


def _has_huge_object(structure: bytes, levels: int) -> bool:
    """With the values inside an object taken off, its keys are an unbroken run of colons."""
    keys = structure.translate(_ONE_KIND_OF_BRACKET, b",")
    for _ in range(levels):
        if keys.count(b":") <= _MOST_KEYS:
            break
        if b":" * (_MOST_KEYS + 1) in keys:
            return True
        keys = _INNERMOST.sub(b"", keys)
    return False
