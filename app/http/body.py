"""Reading a request's body, within the limits."""

import codecs
import re
from collections.abc import AsyncGenerator

import jiter
from starlette.datastructures import Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect
from starlette.types import Receive

from app.problems import ServiceError
from pricing.errors import PricingError

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_STRING = re.compile(rb'"[^"]*"')
_MOST_FORM_FIELDS = 50


async def read_body(receive: Receive, declared: bytes | None, *, limit: int, setting: str) -> bytes:
    """Stops at the limit whether or not a length was declared."""
    size = int(declared) if declared and declared.isdigit() else 0
    chunks, received = [], 0
    while max(size, received) <= limit:
        message = await receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        chunks.append(message.get("body", b""))
        received += len(chunks[-1])
        if not message.get("more_body") and received <= limit:
            return b"".join(chunks)
    raise ServiceError("too_large", f"The body is over the limit of {limit:,} bytes ({setting}).")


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


async def parse_form(body: bytes, headers: Headers) -> dict[str, str | bytes]:
    """A multipart form, with each upload as its bytes. Nothing is written to disk."""

    async def stream() -> AsyncGenerator[bytes, None]:
        yield body

    cure = "Send multipart/form-data, as curl -F does."
    if not headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise PricingError(f"This route takes a file. {cure}")
    parser = MultiPartParser(
        headers,
        stream(),
        max_files=_MOST_FORM_FIELDS,
        max_fields=_MOST_FORM_FIELDS,
        max_part_size=len(body),
    )
    parser.spool_max_size = len(body) + 1
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError, LookupError):
        raise PricingError(f"The form cannot be read. {cure}") from None
    fields: dict[str, str | bytes] = {}
    for name, value in form.multi_items():
        if name in fields:
            raise PricingError(f"{name[:60]} is given twice. Keep one.", name)
        fields[name] = await value.read() if isinstance(value, UploadFile) else value
    await form.close()
    return fields
