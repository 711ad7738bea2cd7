"""uvicorn's HTTP/1.1 protocol, with what it lacks for ordinary clients and stalled ones.

- An offer to upgrade, which Java's HttpClient makes by default, is declined and the body is kept.
- A URL may be longer than the parser's 64 KiB, and the head as a whole has a limit.
- A peer that stalls outside a request, or stops reading its answer, is dropped.
- Bad HTTP gets a problem document.

The base class is not a documented interface, so pyproject.toml caps uvicorn's version.
"""

import asyncio
from http import HTTPStatus
from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from app.http.gateway import STANDARD_HEADERS
from app.http.responses import problem_response
from app.settings import Settings
from pricing.io.problems import ServiceError

_HEAD_BYTES = 2**16
_BYTES_PER_DATE = 24  # "&dates=2026-12-18", with room for escapes
_MOST_HEADERS = 200


class Protocol(HttpToolsProtocol):
    def __init__(self, *arguments: Any, settings: Settings, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._timeout = settings.read_timeout_seconds
        self._most_head_bytes = _HEAD_BYTES + _BYTES_PER_DATE * settings.max_points
        self._head_bytes: int | None = None  # so far, while a head is arriving
        self._head_to_repeat = b""
        self._is_refused = False
        self._read_timer: asyncio.TimerHandle | None = None
        self._write_timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._expect_request()

    def connection_lost(self, exc: Exception | None) -> None:
        self._cancel_read_timer()
        self._unset_keepalive_if_required()
        if self._write_timer is not None:
            self._write_timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if self._is_refused:
            return
        self._unset_keepalive_if_required()
        try:
            self._parse(data)
        except httptools.HttpParserError as error:
            reason = error.__context__  # what a callback raised
            invalid = ServiceError("malformed_json", "The request is not valid HTTP.")
            self._refuse(reason if isinstance(reason, ServiceError) else invalid)
            return
        if self._head_bytes is not None:
            # The parser gathers a header by itself, and would do so without end.
            self._head_bytes += len(data)
            if self._head_bytes > 2 * self._most_head_bytes:
                self._refuse(self._head_too_large())
        if self.cycle is None or self.cycle.response_complete:
            self._expect_request()

    def _parse(self, data: bytes) -> None:
        """After an offer to upgrade the parser skips the body, so a new one reads it all again."""
        while data:
            try:
                self.parser.feed_data(data)
                return
            except httptools.HttpParserUpgrade as upgrade:
                data, self._head_to_repeat = self._head_to_repeat + data[upgrade.args[0] :], b""
                self.parser = httptools.HttpRequestParser(self)
                self.parser.set_dangerous_leniencies(lenient_data_after_close=True)

    def on_message_begin(self) -> None:
        super().on_message_begin()
        self._head_bytes = 0

    def on_header(self, name: bytes, value: bytes) -> None:
        if len(self.headers) == _MOST_HEADERS:
            raise ServiceError("too_large", f"There are more than {_MOST_HEADERS} headers.")
        super().on_header(name, value)

    def on_headers_complete(self) -> None:
        method = self.parser.get_method()
        if method == b"CONNECT":
            raise ServiceError("method_not_allowed", "Routes take GET or POST.")
        size = len(self.url) + sum(len(name) + len(value) for name, value in self.headers)
        if size > self._most_head_bytes:
            raise self._head_too_large()
        if self.parser.should_upgrade():
            lines = [b"%b %b HTTP/%b" % (method, self.url, self.parser.get_http_version().encode())]
            lines += [b"%b: %b" % header for header in self.headers if header[0] != b"upgrade"]
            self._head_to_repeat = b"\r\n".join([*lines, b"", b""])
            return
        self._head_bytes = None
        self._cancel_read_timer()  # from here on, the application times the body
        self.url, _, query = self.url.partition(b"?")
        super().on_headers_complete()
        self.scope["query_string"] = query.partition(b"#")[0]

    def on_message_complete(self) -> None:
        if not self._head_to_repeat:
            super().on_message_complete()

    def pause_writing(self) -> None:
        super().pause_writing()
        if self._write_timer is not None:
            self._write_timer.cancel()
        self._watch_reader(unsent_before=None)

    def _watch_reader(self, unsent_before: int | None) -> None:
        unsent = self.transport.get_write_buffer_size()
        if unsent == unsent_before:
            self.transport.abort()
        elif unsent:
            self._write_timer = self.loop.call_later(self._timeout, self._watch_reader, unsent)

    def _expect_request(self) -> None:
        if self._read_timer is None:
            self._read_timer = self.loop.call_later(self._timeout, self._time_out)

    def _cancel_read_timer(self) -> None:
        if self._read_timer is not None:
            self._read_timer.cancel()
            self._read_timer = None

    def _time_out(self) -> None:
        if self._head_bytes is not None and not self._is_refused:
            detail = (
                f"The headers did not arrive within {self._timeout:g} seconds "
                "(PRICER_READ_TIMEOUT_SECONDS)."
            )
            self._refuse(ServiceError("request_timeout", detail))
        self.transport.close()

    def _head_too_large(self) -> ServiceError:
        return ServiceError(
            "too_large",
            f"The URL and headers are over the limit of {self._most_head_bytes:,} bytes, which "
            "has room for as many dates as PRICER_MAX_POINTS allows.",
        )

    def _refuse(self, error: ServiceError) -> None:
        """Reads on for a while: closing on unread data would reset, and lose the answer."""
        self._is_refused = True
        if self.cycle is not None and not self.cycle.response_complete:
            self.cycle.disconnected = True
            self.cycle.message_event.set()
        response = problem_response(error)
        status = HTTPStatus(response.status_code)
        headers = {**dict(response.raw_headers), **dict(STANDARD_HEADERS), b"connection": b"close"}
        lines = [b"HTTP/1.1 %d %b" % (status, status.phrase.encode())]
        lines += [b"%b: %b" % header for header in headers.items()]
        self.transport.write(b"\r\n".join([*lines, b"", response.body]))
        self.transport.write_eof()
        self._expect_request()

    def shutdown(self) -> None:
        if self._is_refused:
            self.transport.close()
        else:
            super().shutdown()
