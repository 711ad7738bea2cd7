"""Reading a request's body, within the limits."""

import asyncio
import io
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from fastapi import Request
from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from app.settings import Settings
from pricing.errors import PricingError
from pricing.io.problems import ServiceError

_UNCOUNTED_BYTES = 2**16  # so that small requests are still read when large ones fill the room
_MOST_FORM_PARTS = 100
_SEND_A_FORM = "Send multipart/form-data, as curl -F does."


class Bodies:
    """Reads bodies, and bounds the bytes that all of them hold at once."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        largest = max(settings.max_body_bytes, settings.max_book_bytes)
        self._room = max(settings.max_buffered_bytes, largest)

    @asynccontextmanager
    async def read(self, request: Request, setting: str) -> AsyncIterator[bytes]:
        """Stops at the limit that `setting` names, whether or not a length was declared."""
        limit = getattr(self._settings, setting)
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > limit:
            raise body_too_large("The body", setting, limit)
        body, counted = io.BytesIO(), 0
        try:
            async for chunk in self._chunks(request):
                body.write(chunk)
                if body.tell() > limit:
                    raise body_too_large("The body", setting, limit)
                if body.tell() > _UNCOUNTED_BYTES:
                    self._take_room(body.tell() - counted)
                    counted = body.tell()
            yield body.getvalue()
        finally:
            body.close()  # an error's traceback may keep this frame
            self._room += counted

    def _take_room(self, size: int) -> None:
        if size > self._room:
            raise ServiceError(
                "overloaded",
                "The service is holding as many large bodies as it may "
                "(PRICER_MAX_BUFFERED_BYTES). Try again shortly.",
            )
        self._room -= size

    async def _chunks(self, request: Request) -> AsyncIterator[bytes]:
        pause, whole = self._settings.read_timeout_seconds, self._settings.job_deadline_seconds
        now, chunks = asyncio.get_running_loop().time, request.stream()
        deadline = now() + max(pause, whole)  # or a byte now and then could hold room for ever
        try:
            while True:
                async with asyncio.timeout_at(min(now() + pause, deadline)):
                    chunk = await anext(chunks, None)
                if chunk is None:
                    return
                yield chunk
        except TimeoutError:
            raise ServiceError(
                "request_timeout",
                f"The body stalled for {pause:g} seconds (PRICER_READ_TIMEOUT_SECONDS), or took "
                f"over {max(pause, whole):g} in all. Send it again.",
            ) from None


def body_too_large(what: str, setting: str, limit: int) -> ServiceError:
    return ServiceError(
        "too_large", f"{what} is over the limit of {limit:,} bytes (PRICER_{setting.upper()})."
    )


def parse_form(body: bytes, content_type: str) -> list[tuple[str, str | bytes]]:
    """A multipart form's fields, with each upload as its bytes. Nothing is written to disk."""
    media_type, options = parse_options_header(content_type)
    if media_type.lower() != b"multipart/form-data":
        raise PricingError(f"This route takes a file. {_SEND_A_FORM}")
    charset = options.get(b"charset", b"utf-8").decode("latin-1")
    fields: list[tuple[str, str | bytes]] = []

    def text(data: bytes | None) -> str:
        with suppress(UnicodeError, LookupError):
            return (data or b"").decode(charset)
        return (data or b"").decode("latin-1")

    def add(name: bytes | None, value: str | bytes) -> None:
        if len(fields) == _MOST_FORM_PARTS:
            raise FormParserError
        fields.append((text(name), value))

    def on_field(field: Field) -> None:
        add(field.field_name, text(field.value))

    def on_file(file: File) -> None:
        file.file_object.seek(0)
        add(file.field_name, file.file_object.read())
        file.file_object.truncate(0)  # the parser is a reference cycle, and is freed late

    try:
        parser = FormParser(
            "multipart/form-data",
            on_field,
            on_file,
            boundary=options.get(b"boundary"),
            config={"MAX_MEMORY_FILE_SIZE": len(body) + 1},
        )
        parser.write(body)
        parser.finalize()
        return fields.copy()
    except ValueError:
        raise PricingError(f"The form cannot be read. {_SEND_A_FORM}") from None
    finally:
        fields.clear()
