"""Around every request: its path, its id, the standard headers, one log line and the metrics."""

import logging
import random
import re
import time
from collections.abc import Collection

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import MODEL_VERSION
from app.http.logs import log_request
from app.http.metrics import Metrics
from app.http.responses import problem_response
from app.settings import Settings
from app.start_up import WarmUp
from pricing.io.problems import ServiceError

STANDARD_HEADERS = (
    (b"x-model-version", MODEL_VERSION.encode()),
    (b"x-content-type-options", b"nosniff"),
)
_REQUEST_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_RANDOM = random.Random()  # its own, since a host application may seed the shared one
_CLIENT_LEFT = 499
_OTHER_PARAMETERS = 100  # beside the dates at which to read a curve

logger = logging.getLogger(__name__)


class Gateway:
    def __init__(
        self,
        app: ASGIApp,
        *,
        settings: Settings,
        metrics: Metrics,
        warm_up: WarmUp,
        paths: Collection[str],
    ) -> None:
        self._app, self._settings, self._metrics, self._warm_up = app, settings, metrics, warm_up
        self._logs_requests = settings.log_level in ("debug", "info")
        # Under a prefix such as /cds, only a proxy that strips it can be understood.
        prefix = settings.root_path + "/"
        self._prefix_is_a_route = any(f"{path}/".startswith(prefix) for path in paths)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        self._warm_up.start()  # an application that is mounted in another has no lifespan
        started, status, method = time.perf_counter(), _CLIENT_LEFT, scope["method"]
        offered = dict(scope["headers"]).get(b"x-request-id", b"")
        request_id = offered.decode() if _REQUEST_ID.fullmatch(offered) else _new_request_id()
        scope = self._normalised(scope)

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                id_header = (b"x-request-id", request_id.encode())
                message["headers"] = [*message.get("headers", ()), id_header, *STANDARD_HEADERS]
            await send(message)

        async def refuse(code: str, detail: str) -> None:
            scope["problem_code"] = code
            await problem_response(ServiceError(code, detail))(scope, receive, send_with_headers)

        try:
            most = self._settings.max_points
            # Counted first, because FastAPI parses a query on the event loop.
            if scope["query_string"].count(b"&") < most + _OTHER_PARAMETERS:
                await self._app(scope, receive, send_with_headers)
            else:
                detail = f"The query has more than {most:,} values (PRICER_MAX_POINTS)."
                await refuse("too_large", detail)
        except ClientDisconnect:
            pass
        except Exception:
            logger.exception("request failed", extra={"request_id": request_id})
            if status == _CLIENT_LEFT:
                await refuse(
                    "internal_error",
                    f"The service failed. Its log has the cause, under request id {request_id}.",
                )

        seconds, code = time.perf_counter() - started, scope.get("problem_code")
        route = getattr(scope.get("route"), "path", "other")
        self._metrics.record(route=route, status=status, seconds=seconds, code=code)
        if self._logs_requests:
            log_request(
                request_id=request_id,
                method=method,
                route=route,
                status=status,
                code=code,
                duration_ms=round(1000 * seconds, 3),
            )

    def _normalised(self, scope: Scope) -> Scope:
        """The request as the routes know it."""
        path, root = scope["path"], scope.get("root_path", "")
        if self._settings.root_path and not root:
            root = self._settings.root_path
            if self._prefix_is_a_route or not f"{path}/".startswith(root + "/"):
                path = root + path
        # A trailing slash is ignored: a redirect would have to guess the proxy's scheme and host.
        path = root + "/" if path.rstrip("/") == root else path.rstrip("/")
        method = (
            "GET" if scope["method"] == "HEAD" else scope["method"]
        )  # the server drops the body
        return {**scope, "path": path, "root_path": root, "method": method}


def _new_request_id() -> str:
    """It is no secret, and asking the system for random bytes would hand over the interpreter."""
    return _RANDOM.randbytes(8).hex()
