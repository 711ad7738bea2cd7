"""The application factory."""

import logging
import threading
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache

from fastapi import FastAPI, Request, Response
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from app.calculator import add_calculator
from app.http.auth import Keys
from app.http.gateway import Gateway
from app.http.jobs import Jobs
from app.http.metrics import Metrics
from app.http.replies import problem_reply
from app.http.routing import Shortcut
from app.openapi import TITLE, describe
from app.routes import operations
from app.routes.bonds import routes as bond_routes
from app.routes.calibration import routes as calibration_routes
from app.routes.cds import routes as cds_routes
from app.routes.curves import routes as curve_routes
from app.routes.files import routes as file_routes
from app.routes.index_swaption import routes as index_routes
from app.routes.portfolio import routes as portfolio_routes
from app.routes.swaption import routes as swaption_routes
from app.settings import Settings
from app.store.curves import CurveStore
from pricing.io.problems import ServiceError
from pricing.warm_up import warm_up

_ROUTES = (
    *curve_routes,
    *cds_routes,
    *swaption_routes,
    *index_routes,
    *calibration_routes,
    *bond_routes,
    *portfolio_routes,
    *file_routes,
)

logger = logging.getLogger(__name__)


def create_app(
    settings: Settings | None = None, *, on_ready: Callable[[], None] | None = None
) -> FastAPI:
    settings = settings or Settings()
    store = open_store(settings)
    jobs, metrics = Jobs(settings, store), Metrics(store)

    def warm() -> None:
        started = time.perf_counter()
        logger.info("loading kernels; the very first start compiles them, which takes longer")
        warm_up()
        if on_ready is not None:
            on_ready()
        jobs.kernels_ready.set()
        logger.info("ready after %.1f s", time.perf_counter() - started)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        threading.Thread(target=warm, name="warm-up", daemon=True).start()
        yield

    app = FastAPIOffline(
        title=TITLE,
        redoc_url=None,
        routes=[*_ROUTES, *operations.router.routes],
        lifespan=lifespan,
        exception_handlers={HTTPException: _refuse, ServiceError: _refuse},
        # FastAPI would otherwise look for an OpenTelemetry provider on every request.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        swagger_ui_parameters={"defaultModelsExpandDepth": 0, "validatorUrl": None},
    )
    add_calculator(app)
    app.state.jobs, app.state.metrics, app.state.keys = jobs, metrics, Keys(settings.api_keys)
    app.openapi = cache(lambda: describe(app))  # type: ignore[method-assign]
    app.add_middleware(Shortcut, routes=_ROUTES)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "X-API-Key", "X-Request-ID"],
            expose_headers=["Retry-After", "X-Model-Version", "X-Request-ID"],
        )
    logs_requests = settings.log_level in ("debug", "info")
    app.add_middleware(Gateway, metrics=metrics, logs_requests=logs_requests)
    return app


def open_store(settings: Settings) -> CurveStore:
    shared = None
    if settings.redis_url is not None:
        from app.store.redis import RedisStore  # an optional dependency

        shared = RedisStore(
            settings.redis_url.get_secret_value(),
            ttl_seconds=settings.redis_ttl_seconds,
            timeout_seconds=settings.redis_timeout_seconds,
        )
    return CurveStore(entries=settings.cache_entries, size=settings.cache_bytes, shared=shared)


async def _refuse(request: Request, error: Exception) -> Response:
    """Problem documents for what is refused outside the pricing routes."""
    headers = dict(error.headers or {}) if isinstance(error, HTTPException) else {}
    if isinstance(error, HTTPException) and error.status_code == 405:
        detail = f"This route takes {headers.get('Allow', 'GET')}."
        error = ServiceError("method_not_allowed", detail)
    elif not isinstance(error, ServiceError):
        error = ServiceError("not_found", "There is no such route. /docs lists them all.")
    reply = problem_reply(error)
    request.scope["problem_code"] = reply.code
    headers |= {name.decode(): value.decode() for name, value in reply.headers}
    return Response(reply.body, reply.status, headers, reply.media_type)
