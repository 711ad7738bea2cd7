"""Routes for whoever runs the service."""

from typing import Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from app import MODEL_VERSION, VERSION
from app.http.auth import require_key
from pricing.io.fields import Answer
from pricing.io.problems import ServiceError

router = APIRouter(tags=["Operations"])


class Status(Answer):
    status: Literal["ok"]
    """Always `ok`: anything else is a problem document."""
    version: str
    """Of the service."""
    model_version: str
    """Rises whenever the same request would get a different number."""


_OK: Status = {"status": "ok", "version": VERSION, "model_version": MODEL_VERSION}


@router.get("/health", summary="Is the service alive?")
async def health() -> Status:
    """Answers as soon as the process listens, and while long calculations run."""
    return _OK


@router.get("/ready", summary="Is it ready for traffic?")
async def ready(request: Request) -> Status:
    """503 until the main routes' kernels are loaded. Redis being down does not make it unready."""
    warm_up = request.app.state.warm_up
    if warm_up.has_failed:
        raise ServiceError("overloaded", "The kernels failed to load. The log has the cause.")
    if not warm_up.ready.is_set():
        raise ServiceError("overloaded", "The service is still compiling its kernels.")
    return _OK


@router.get(
    "/metrics",
    summary="Prometheus metrics",
    response_class=PlainTextResponse,
    dependencies=[Depends(require_key)],
)
def metrics(request: Request) -> Response:
    """Latency by route, errors by code, and curve cache hits, summed over the workers."""
    return Response(request.app.state.metrics.exposition(), media_type=CONTENT_TYPE_PLAIN_0_0_4)
