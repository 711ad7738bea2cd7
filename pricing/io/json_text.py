"""JSON text as Python values."""

import codecs
import re

import jiter

from pricing.io.problems import ServiceError

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_STRING = re.compile(rb'"[^"]*"')


def parse_json(body: bytes, *, max_nesting: int) -> object:
    """NaN is let through for the schema to refuse by name. A key given twice is refused here."""
    if _nests_deeper(body, max_nesting):
        raise ServiceError(
            "too_large", f"The JSON nests more than {max_nesting} levels deep (PRICER_MAX_NESTING)."
        )
    try:
        return jiter.from_json(
            body.removeprefix(codecs.BOM_UTF8), allow_inf_nan=True, catch_duplicate_keys=True
        )
    except ValueError as error:
        detail = f"The body is not valid JSON: {str(error)[:200]}."
        raise ServiceError(
            "malformed_json", detail if body else "The body is empty; send JSON."
        ) from None


def _nests_deeper(body: bytes, most: int) -> bool:
    if b"\\" in body:
        body = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    brackets = body.translate(_ONE_KIND_OF_BRACKET, _NOT_STRUCTURE).replace(b'""', b"")
    if b'"' in brackets:
        brackets = _STRING.sub(b"", brackets)
    if b"[" * (most + 1) in brackets:
        return True
    for _ in range(most):
        if b"[]" not in brackets:
            return False
        brackets = brackets.replace(b"[]", b"")  # each pass takes off the innermost level
    return b"[]" in brackets
