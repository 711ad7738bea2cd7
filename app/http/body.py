"""Reading a request's body, within the limits."""

from contextlib import suppress

from fastapi import Request
from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from pricing.errors import PricingError
from pricing.io.problems import ServiceError

_MOST_FORM_PARTS = 100
_SEND_A_FORM = "Send multipart/form-data, as curl -F does."


async def read_body(request: Request, setting: str) -> bytes:
    """Stops at the limit that `setting` names, whether or not a length was declared."""
    limit = getattr(request.app.state.settings, setting)
    declared = request.headers.get("content-length", "")
    if not declared.isdecimal() or int(declared) <= limit:
        chunks, size = [], 0
        async for chunk in request.stream():
            chunks.append(chunk)
            size += len(chunk)
            if size > limit:
                break
        else:
            return b"".join(chunks)
    raise ServiceError(
        "too_large", f"The body is over the limit of {limit:,} bytes (PRICER_{setting.upper()})."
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
