"""Reading a request's body, within the limits."""

from collections.abc import AsyncGenerator

from starlette.datastructures import Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect
from starlette.types import Receive

from pricing.errors import PricingError
from pricing.io.problems import ServiceError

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
