"""Around every request: its id, the standard headers, one log line and the metrics."""

import logging
import re
import secrets
import time

from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app import MODEL_VERSION
from app.http.logs import log_request
from app.http.metrics import Metrics
from app.http.responses import problem_response
from app.settings import Settings
from app.start_up import WarmUp
from pricing.io.problems import ServiceError

_REQUEST_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_HEADERS = ((b"x-model-version", MODEL_VERSION.encode()), (b"x-content-type-options", b"nosniff"))
_CLIENT_LEFT = 499

logger = logging.getLogger(__name__)


class Gateway:
    def __init__(
        self, app: ASGIApp, *, settings: Settings, metrics: Metrics, warm_up: WarmUp
    ) -> None:
        self.app, self.metrics, self.warm_up = app, metrics, warm_up
        self.logs_requests = settings.log_level in ("debug", "info")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        self.warm_up.start()  # an application that is mounted in another has no lifespan
        started, status = time.perf_counter(), _CLIENT_LEFT
        offered = dict(scope["headers"]).get(b"x-request-id", b"")
        request_id = offered.decode() if _REQUEST_ID.fullmatch(offered) else secrets.token_hex(8)

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                own = (b"x-request-id", request_id.encode())
                message["headers"] = [*message.get("headers", ()), own, *_HEADERS]
            await send(message)

        try:
            await self.app(scope, receive, send_with_headers)
        except ClientDisconnect:
            pass
        except Exception:
            logger.exception("request failed", extra={"request_id": request_id})
            if status == _CLIENT_LEFT:
                detail = (
                    f"The service failed. Its log has the cause, under request id {request_id}."
                )
                scope["problem_code"] = "internal_error"
                response = problem_response(ServiceError("internal_error", detail))
                await response(scope, receive, send_with_headers)

        seconds, code = time.perf_counter() - started, scope.get("problem_code")
        route = getattr(scope.get("route"), "path", "other")
        self.metrics.record(route=route, status=status, seconds=seconds, code=code)
        if self.logs_requests:
            log_request(
                request_id=request_id,
                method=scope["method"],
                route=route,
                status=status,
                code=code,
                duration_ms=round(1000 * seconds, 3),
            )
