"""gzip, for request bodies and for large answers."""

import io
import zlib

from starlette.datastructures import Headers
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from app.call import Call
from app.http.body import body_too_large
from app.http.responses import preference
from pricing.io.problems import ServiceError

_SMALLEST_COMPRESSED_BYTES = 4096
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_OR_ZLIB = zlib.MAX_WBITS | 32
_PIECE_BYTES = 1024  # which unpacks to 1 MiB at most
_UNPACKED = ("gzip", "x-gzip", "deflate")
_UNSUPPORTED = ("br", "zstd", "compress")


class CompressAnswers:
    """Starlette's middleware, which alone would take `gzip;q=0` for a request to compress."""

    def __init__(self, app: ASGIApp) -> None:
        self._plain = app
        self._gzip = GZipMiddleware(app, _SMALLEST_COMPRESSED_BYTES, compresslevel=1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        accepted = Headers(scope=scope).get("accept-encoding") if scope["type"] == "http" else ""
        wanted = accepted and preference(accepted, "gzip")[0] > 0
        await (self._gzip if wanted else self._plain)(scope, receive, send)


def unpacked(body: bytes, headers: Headers, call: Call, setting: str) -> bytes:
    """The body without its content encoding, within the limit that `setting` names."""
    encoding = headers.get("content-encoding", "").strip().lower()
    if encoding in _UNSUPPORTED:
        raise ServiceError("malformed_json", f"A body in {encoding} cannot be read. Use gzip.")
    if encoding not in _UNPACKED and not body.startswith(_GZIP_MAGIC):
        return body
    output, stream = io.BytesIO(), zlib.decompressobj(_GZIP_OR_ZLIB)
    try:
        for start in range(0, len(body), _PIECE_BYTES):
            piece = body[start : start + _PIECE_BYTES]
            while piece:
                if stream.eof:  # a gzip file may be several streams, end to end
                    stream = zlib.decompressobj(_GZIP_OR_ZLIB)
                call.spend_on_bytes(output.write(stream.decompress(piece)))
                piece = stream.unused_data
            if output.tell() > call.most(setting):
                raise body_too_large("The unpacked body", setting, call.most(setting))
        if not stream.eof:
            raise zlib.error
    except zlib.error:
        raise ServiceError(
            "malformed_json", "The body is not gzip, or is cut short. Check Content-Encoding."
        ) from None
    return output.getvalue()
